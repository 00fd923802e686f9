/* What the processes together believe of a quantity on which an event is put: an output, on the
 * scale of its forecasts, or a limit-state function of the outputs. */
#ifndef TR_ADAPTIVE_EMULATOR_H
#define TR_ADAPTIVE_EMULATOR_H

#include "adaptive/runs.h"
#include "gp/processes.h"

/* The regions of space that classifiers learn from the runs' outcomes. */
typedef enum {
    TR_REGION_COLLAPSE,
    TR_REGION_NO_RESULT,
    TR_REGION_COUNT
} tr_region;

typedef struct {
    tr_runs runs;
    tr_atlas atlas;
    tr_processes outputs;
    tr_process classifiers[TR_REGION_COUNT];
    bool has_region[TR_REGION_COUNT]; /* some run lies in it */
} tr_emulator;

/* As in tr_learner_add_case. */
typedef struct {
    size_t dimension;
    tr_case_map map;
    void *context;
    tr_limit_states limit_states; /* all zero if there are none */
} tr_case;

typedef struct {
    const tr_emulator *emulator;
    tr_case domain;
    size_t index; /* as in tr_event */
    tr_gp_level level;
    double *slopes; /* outputs: see tr_limit_state_find_slopes */
} tr_quantity;

typedef struct {
    size_t count;
    const double *u;       /* in the case's space */
    const double *model_u; /* the same points in the learner's */
    const double *noise;   /* standard normal: a row for each noisy output; or NULL for none */
    bool centres_only;     /* a limit state's rise and fall are left at 0, which is far quicker */
} tr_points;

typedef struct {
    double centre;     /* NaN where a limit state has no value */
    double rise, fall; /* one standard deviation upwards, and downwards */
    struct {
        double excess, deviation; /* the point is in the region if the excess is above 0 */
    } regions[TR_REGION_COUNT];
} tr_forecast;

typedef struct {
    tr_scratch process, outputs, mapped;
} tr_emulator_scratch;

void tr_emulator_scratch_clear(tr_emulator_scratch *scratch);

/* The rows of loadings: one for each output, and then one for each region. */
static inline size_t tr_emulator_sources(const tr_emulator *emulator) {
    return emulator->runs.outputs + TR_REGION_COUNT;
}

/* u: the case's dimension x count; model_u: inputs x count. */
tr_status tr_case_to_model(const tr_case *domain, size_t inputs, size_t count, const double *u,
                           double *model_u);

static inline bool tr_quantity_is_output(const tr_quantity *quantity) {
    return quantity->index < quantity->emulator->runs.outputs;
}

/* Whether the case's space is the learner's, so that a run has a value of the quantity. */
static inline bool tr_quantity_has_run_values(const tr_quantity *quantity) {
    return tr_quantity_is_output(quantity) ||
           (quantity->domain.map == NULL &&
            quantity->domain.dimension == quantity->emulator->runs.inputs);
}

/* Of its output, or of all the outputs together. A limit state's `noise` is the largest one. */
tr_process_traits tr_quantity_describe(const tr_quantity *quantity);
/* The case's variables, and then one for each noisy output behind the quantity. */
size_t tr_quantity_dimension(const tr_quantity *quantity);
/* A value of the quantity, on the scale of its forecasts. */
double tr_quantity_scale(const tr_quantity *quantity, double value);

/* Maps u (the case's dimension x count, and if `noisy` the noise's rows) into the scratch. */
tr_status tr_quantity_locate(const tr_quantity *quantity, size_t count, const double *u, bool noisy,
                             tr_emulator_scratch *scratch, tr_points *points);

/* Safe in any thread that has its own scratch. */
tr_status tr_quantity_forecast(const tr_quantity *quantity, const tr_points *points,
                               tr_emulator_scratch *scratch, tr_forecast *forecasts);

/* Sets only the forecasts' regions. */
tr_status tr_emulator_forecast_regions(const tr_emulator *emulator, size_t count,
                                       const double *model_u, tr_emulator_scratch *scratch,
                                       tr_forecast *forecasts);

/* Each output's signed share in the quantity's error, of length 1 at each point, or 0 where it has
 * no error. loadings: outputs x count. */
tr_status tr_quantity_loadings(const tr_quantity *quantity, const tr_points *points,
                               tr_emulator_scratch *scratch, double *loadings);

/* The lower triangle of the correlations (count x count) of errors that have these loadings
 * (sources x count). levels: one for each output. `noises` (count), if not NULL, gets the variance
 * of the model's noise over that of the error. */
tr_status tr_emulator_correlate(const tr_emulator *emulator, size_t count, const double *model_u,
                                const double *loadings, const tr_gp_level *levels,
                                tr_emulator_scratch *scratch, double *correlations, double *noises);

#endif
