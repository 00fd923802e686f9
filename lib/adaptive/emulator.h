/* What the processes together believe of a quantity on which an event is put: an output, on its
 * warped scale, or a limit-state function of the outputs. Quantities are numbered as in tr_event.
 */
#ifndef TR_ADAPTIVE_EMULATOR_H
#define TR_ADAPTIVE_EMULATOR_H

#include "adaptive/runs.h"
#include "gp/process.h"

/* Borrows all that it points to. */
typedef struct {
    const tr_runs *runs;
    const tr_process *processes;         /* one for each output */
    const tr_limit_states *limit_states; /* or NULL */
} tr_emulator;

/* Arrays with a value for each point. A centre is NaN where a limit state has no value. */
typedef struct {
    double *centres;
    double *rises, *falls; /* one standard deviation upwards, and downwards */
} tr_forecast;

typedef struct {
    tr_scratch process, outputs;
} tr_emulator_scratch;

void tr_emulator_scratch_clear(tr_emulator_scratch *scratch);

/* A value of the quantity, on the scale of its forecasts. */
double tr_emulator_scale(const tr_emulator *emulator, size_t quantity, double value);

/* Whether every run gave the same values of the outputs behind the quantity. */
bool tr_emulator_is_flat(const tr_emulator *emulator, size_t quantity);

/* Roughly the multiplications in the forecast at one point. */
double tr_emulator_cost(const tr_emulator *emulator, size_t quantity);

/* u: dimension x count. Safe in any thread that has its own scratch. */
tr_status tr_emulator_forecast(const tr_emulator *emulator, size_t quantity, size_t count,
                               const double *u, tr_emulator_scratch *scratch, tr_forecast forecast);

/* The quantity at each usable run, on the scale of its forecasts; it lives in the scratch. */
tr_status tr_emulator_observe(const tr_emulator *emulator, size_t quantity,
                              tr_emulator_scratch *scratch, double **values);

/* Each output's signed share in the quantity's error, of length 1 at each point, or 0 where it has
 * no error. loadings: outputs x count. */
tr_status tr_emulator_loadings(const tr_emulator *emulator, size_t quantity, size_t count,
                               const double *u, tr_emulator_scratch *scratch, double *loadings);

/* The lower triangle of the correlations (count x count) of errors that have these loadings. */
tr_status tr_emulator_correlate(const tr_emulator *emulator, size_t count, const double *u,
                                const double *loadings, tr_emulator_scratch *scratch,
                                double *correlations);

#endif
