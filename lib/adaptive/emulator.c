#include "adaptive/emulator.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* A limit state is probed this many deviations to each side of each output: far enough to meet a
 * branch of a minimum that is not the lowest at the centre. */
static const double PROBE = 2;
/* The work of a covariance's roots and exponentials, and of drawing and mapping one variable. */
static const double SHAPE_COST = 60;
static const double VARIABLE_COST = 300;

void tr_emulator_scratch_clear(tr_emulator_scratch *scratch) {
    free(scratch->process.values);
    free(scratch->outputs.values);
}

static bool is_output(const tr_emulator *emulator, size_t quantity) {
    return quantity < emulator->runs->outputs;
}

double tr_emulator_scale(const tr_emulator *emulator, size_t quantity, double value) {
    return is_output(emulator, quantity)
               ? tr_warp_apply(&emulator->processes[quantity].hypothesis.warp, value)
               : value;
}

bool tr_emulator_is_flat(const tr_emulator *emulator, size_t quantity) {
    for (size_t output = 0; output < emulator->runs->outputs; output++) {
        if ((output == quantity || !is_output(emulator, quantity)) &&
            !emulator->processes[output].constant) {
            return false;
        }
    }
    return true;
}

double tr_emulator_cost(const tr_emulator *emulator, size_t quantity) {
    const tr_runs *runs = emulator->runs;
    const bool single = is_output(emulator, quantity);
    const double rows = (double)emulator->processes[single ? quantity : 0].anchors.rows;
    const double process =
        rows * (rows / 2 + (TR_GP_DEGREE + 1) * (double)runs->inputs + SHAPE_COST);
    const double mapping = VARIABLE_COST * (double)runs->dimension;
    return single ? process + mapping : (double)runs->outputs * (process + 3 * mapping);
}

/* A limit state's values while its outputs are moved one at a time. */
typedef struct {
    const tr_emulator *emulator;
    size_t function, count;
    const double *u;
    double *y, *g, *means, *deviations;
} probe;

/* The function's values, with one output `steps` deviations from its mean. */
static tr_status probe_at(const probe *p, size_t output, double steps, const double **values) {
    const tr_limit_states *states = p->emulator->limit_states;
    const tr_gp_warp *warp = &p->emulator->processes[output].hypothesis.warp;
    for (size_t k = output * p->count; k < (output + 1) * p->count; k++) {
        p->y[k] = tr_warp_invert(warp, p->means[k] + steps * p->deviations[k]);
    }
    if (values == NULL) {
        return TR_OK;
    }
    *values = p->g + p->function * p->count;
    return states->evaluate(states->context, p->count, p->u, p->y, p->g);
}

static tr_status start_probe(const tr_emulator *emulator, size_t quantity, size_t count,
                             const double *u, tr_emulator_scratch *scratch, probe *p) {
    const size_t outputs = emulator->runs->outputs;
    tr_status status = tr_scratch_reserve(
        &scratch->outputs, (3 * outputs + emulator->limit_states->functions) * count);
    if (status != TR_OK) {
        return status;
    }
    double *rest = scratch->outputs.values;
    *p = (probe){.emulator = emulator, .function = quantity - outputs, .count = count, .u = u};
    p->y = tr_carve(&rest, outputs * count);
    p->means = tr_carve(&rest, outputs * count);
    p->deviations = tr_carve(&rest, outputs * count);
    p->g = rest;
    for (size_t output = 0; output < outputs && status == TR_OK; output++) {
        status = tr_process_predict(&emulator->processes[output], count, u, &scratch->process,
                                    p->means + output * count, p->deviations + output * count);
        status = status == TR_OK ? probe_at(p, output, 0, NULL) : status;
    }
    return status;
}

/* Adds the squares of the changes that one output's error makes. */
static tr_status add_spread(const probe *p, size_t output, tr_forecast forecast) {
    for (int side = -1; side <= 1; side += 2) {
        const double *values = NULL;
        const tr_status status = probe_at(p, output, side * PROBE, &values);
        if (status != TR_OK) {
            return status;
        }
        for (size_t k = 0; k < p->count; k++) {
            const double change = (values[k] - forecast.centres[k]) / PROBE;
            if (isfinite(change)) {
                double *spread = change > 0 ? forecast.rises + k : forecast.falls + k;
                *spread = hypot(*spread, change);
            }
        }
    }
    return probe_at(p, output, 0, NULL);
}

tr_status tr_emulator_forecast(const tr_emulator *emulator, size_t quantity, size_t count,
                               const double *u, tr_emulator_scratch *scratch,
                               tr_forecast forecast) {
    const size_t bytes = count * sizeof(double);
    if (is_output(emulator, quantity)) {
        const tr_status status =
            tr_process_predict(&emulator->processes[quantity], count, u, &scratch->process,
                               forecast.centres, forecast.rises);
        memcpy(forecast.falls, forecast.rises, bytes);
        return status;
    }
    probe p;
    const double *values = NULL;
    tr_status status = start_probe(emulator, quantity, count, u, scratch, &p);
    status = status == TR_OK ? probe_at(&p, 0, 0, &values) : status;
    if (status == TR_OK) {
        memcpy(forecast.centres, values, bytes);
        memset(forecast.rises, 0, bytes);
        memset(forecast.falls, 0, bytes);
    }
    for (size_t output = 0; output < emulator->runs->outputs && status == TR_OK; output++) {
        status = add_spread(&p, output, forecast);
    }
    return status;
}

tr_status tr_emulator_observe(const tr_emulator *emulator, size_t quantity,
                              tr_emulator_scratch *scratch, double **values) {
    const tr_runs *runs = emulator->runs;
    const tr_limit_states *states = is_output(emulator, quantity) ? NULL : emulator->limit_states;
    const size_t count = tr_runs_usable(runs);
    const size_t rows = runs->dimension + runs->outputs + (states == NULL ? 0 : states->functions);
    const tr_status status = tr_scratch_reserve(&scratch->outputs, rows * count);
    if (status != TR_OK) {
        return status;
    }
    double *u = scratch->outputs.values;
    double *y = u + runs->dimension * count;
    tr_runs_gather(runs, u, y);
    *values = y + quantity * count;
    if (states != NULL) {
        return states->evaluate(states->context, count, u, y, y + runs->outputs * count);
    }
    for (size_t k = quantity * count; k < (quantity + 1) * count; k++) {
        y[k] = tr_emulator_scale(emulator, quantity, y[k]);
    }
    return TR_OK;
}

static tr_status add_slopes(const probe *p, size_t output, double *slopes) {
    for (int side = -1; side <= 1; side += 2) {
        const double *values = NULL;
        const tr_status status = probe_at(p, output, side * PROBE, &values);
        if (status != TR_OK) {
            return status;
        }
        cblas_daxpy((int)p->count, side, values, 1, slopes, 1);
    }
    return probe_at(p, output, 0, NULL);
}

tr_status tr_emulator_loadings(const tr_emulator *emulator, size_t quantity, size_t count,
                               const double *u, tr_emulator_scratch *scratch, double *loadings) {
    const size_t outputs = emulator->runs->outputs;
    for (size_t k = 0; k < outputs * count; k++) {
        loadings[k] = k / count == quantity;
    }
    if (is_output(emulator, quantity)) {
        return TR_OK;
    }
    probe p;
    tr_status status = start_probe(emulator, quantity, count, u, scratch, &p);
    for (size_t output = 0; output < outputs && status == TR_OK; output++) {
        status = add_slopes(&p, output, loadings + output * count);
    }
    for (size_t k = 0; k < count; k++) {
        const double length = cblas_dnrm2((int)outputs, loadings + k, (int)count);
        for (size_t output = 0; output < outputs; output++) {
            double *loading = loadings + output * count + k;
            *loading = length > 0 && isfinite(length) ? *loading / length : 0;
        }
    }
    return status;
}

tr_status tr_emulator_correlate(const tr_emulator *emulator, size_t count, const double *u,
                                const double *loadings, tr_emulator_scratch *scratch,
                                double *correlations) {
    tr_status status = TR_OK;
    memset(correlations, 0, count * count * sizeof *correlations);
    for (size_t output = 0; output < emulator->runs->outputs && status == TR_OK; output++) {
        if (cblas_dasum((int)count, loadings + output * count, 1) > 0) {
            status =
                tr_process_correlate(&emulator->processes[output], count, u,
                                     loadings + output * count, &scratch->process, correlations);
        }
    }
    for (size_t k = 0; k < count; k++) {
        correlations[k * (count + 1)] = 1;
    }
    return status;
}
