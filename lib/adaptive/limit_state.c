#include "adaptive/limit_state.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum {
    MOST_MOVED_SINGLY = 10
};

/* Outputs are moved this many deviations to each side: far enough to meet a branch of a minimum
 * that is not the lowest at the centre. */
static const double STEP = 2;
/* In spreads: at this distance from a jump, the limit state has come back by the whole jump. */
static const double JUMP_REACH = 3;
/* In ranges of the output: a move so large that its branch of a minimum becomes the lowest. */
static const double SLOPE_STEP = 30;

typedef struct {
    const tr_quantity *quantity;
    const tr_points *points;
    size_t outputs;
    size_t moves; /* one for each output, or one for all */
    double *y, *g, *means, *deviations, *spare;
} moving_outputs;

static const double *function_row(const tr_quantity *quantity, size_t count, const double *g) {
    return g + (quantity->index - quantity->emulator->runs.outputs) * count;
}

tr_status tr_limit_state_values(const tr_quantity *quantity, size_t count, const double *u,
                                const double *y, tr_emulator_scratch *scratch, double *values) {
    const tr_limit_states *states = &quantity->domain.limit_states;
    tr_status status = tr_scratch_reserve(&scratch->process, states->functions * count);
    double *g = scratch->process.values;
    status = status == TR_OK ? states->evaluate(states->context, count, u, y, g) : status;
    if (status == TR_OK) {
        memcpy(values, function_row(quantity, count, g), count * sizeof *values);
    }
    return status;
}

tr_status tr_limit_state_find_slopes(const tr_quantity *quantity, tr_emulator_scratch *scratch) {
    const tr_runs *runs = &quantity->emulator->runs;
    const size_t count = 2 * runs->outputs;
    if (runs->outputs <= MOST_MOVED_SINGLY) {
        return TR_OK;
    }
    const size_t size = (quantity->domain.dimension + runs->outputs + 1) * count;
    tr_status status = tr_scratch_reserve(&scratch->outputs, size);
    if (status != TR_OK) {
        return status;
    }
    double *y = memset(scratch->outputs.values, 0, size * sizeof *y);
    double *values = y + runs->outputs * count;
    for (size_t output = 0; output < runs->outputs; output++) {
        double sum = 0;
        double lowest = INFINITY;
        double highest = -INFINITY;
        for (size_t run = 0; run < runs->count; run++) {
            const double value = tr_runs_outputs(runs, run)[output];
            sum += isnan(value) ? 0 : value;
            lowest = fmin(lowest, value);
            highest = fmax(highest, value);
        }
        const double mean = sum / (double)runs->results;
        for (size_t k = 0; k < count; k++) {
            y[output * count + k] = mean;
        }
        /* An output that keeps its sign may be a divisor, so it keeps its sign here too. */
        const double step = SLOPE_STEP * (highest - lowest);
        y[output * (count + 2)] = highest < 0 ? highest / SLOPE_STEP : mean + step;
        y[output * (count + 2) + 1] = lowest > 0 ? lowest / SLOPE_STEP : mean - step;
    }
    status = tr_limit_state_values(quantity, count, values + count, y, scratch, values);
    for (size_t output = 0; output < runs->outputs && status == TR_OK; output++) {
        quantity->slopes[output] = values[2 * output] < values[2 * output + 1] ? -1 : 1;
    }
    return status;
}

/* Puts the outputs of one move `steps` deviations from their means. */
static void place(const moving_outputs *m, size_t move, double steps) {
    const size_t count = m->points->count;
    const bool together = m->moves < m->outputs;
    for (size_t output = move; output < (together ? m->outputs : move + 1); output++) {
        const tr_process *process = &m->quantity->emulator->outputs.each[output];
        const double signed_steps = together ? steps * m->quantity->slopes[output] : steps;
        for (size_t k = output * count; k < (output + 1) * count; k++) {
            m->y[k] = tr_process_value(process, m->means[k] + signed_steps * m->deviations[k]);
        }
    }
}

static tr_status evaluate(const moving_outputs *m, const double **values) {
    const tr_limit_states *states = &m->quantity->domain.limit_states;
    *values = function_row(m->quantity, m->points->count, m->g);
    return states->evaluate(states->context, m->points->count, m->points->u, m->y, m->g);
}

static tr_status start_moving(const tr_quantity *quantity, const tr_points *points,
                              tr_emulator_scratch *scratch, moving_outputs *m) {
    const tr_processes *processes = &quantity->emulator->outputs;
    const size_t outputs = processes->count;
    const size_t count = points->count;
    tr_status status = tr_scratch_reserve(
        &scratch->outputs, (3 * outputs + 2 + quantity->domain.limit_states.functions) * count);
    if (status != TR_OK) {
        return status;
    }
    double *rest = scratch->outputs.values;
    *m = (moving_outputs){.quantity = quantity,
                          .points = points,
                          .outputs = outputs,
                          .moves = outputs <= MOST_MOVED_SINGLY ? outputs : 1};
    m->y = tr_carve(&rest, outputs * count);
    m->means = tr_carve(&rest, outputs * count);
    m->deviations = tr_carve(&rest, outputs * count);
    m->spare = tr_carve(&rest, 2 * count);
    m->g = rest;
    status = tr_processes_forecast(processes, count, points->model_u, &scratch->process, m->means,
                                   m->deviations);
    tr_query query = {
        .count = count, .u = points->model_u, .level = {.y = NAN}, .noise = points->noise};
    for (size_t output = 0; output < outputs && query.noise != NULL && status == TR_OK; output++) {
        if (tr_process_describe(&processes->each[output]).noise > 0) {
            status = tr_process_forecast(&processes->each[output], &query, &scratch->process,
                                         m->means + output * count, m->deviations + output * count);
            query.noise += count;
        }
    }
    for (size_t move = 0; move < m->moves && status == TR_OK; move++) {
        place(m, move, 0);
    }
    return status;
}

/* Adds the squares of the changes that one move makes. */
static tr_status add_spread(const moving_outputs *m, size_t move, tr_forecast *forecasts) {
    for (int side = -1; side <= 1; side += 2) {
        const double *values = NULL;
        place(m, move, side * STEP);
        const tr_status status = evaluate(m, &values);
        if (status != TR_OK) {
            return status;
        }
        for (size_t k = 0; k < m->points->count; k++) {
            const double change = (values[k] - forecasts[k].centre) / STEP;
            if (isfinite(change)) {
                double *spread = change > 0 ? &forecasts[k].rise : &forecasts[k].fall;
                *spread = hypot(*spread, change);
            }
        }
    }
    if (move + 1 < m->moves) {
        place(m, move, 0);
    }
    return TR_OK;
}

/* Where an output jumps, so does the limit state, and nothing would lead a sample to the jump. So
 * it is made to pass through its threshold there, with the certainty that the boundary has. */
static tr_status lead_to_jump(const moving_outputs *m, size_t output, tr_scratch *scratch,
                              tr_forecast *forecasts) {
    const size_t count = m->points->count;
    const tr_far_side far = {m->spare, m->spare + count, m->y + output * count};
    const double *values = NULL;
    tr_status status = tr_process_far_side(&m->quantity->emulator->outputs.each[output], count,
                                           m->points->model_u, scratch, far);
    status = status == TR_OK ? evaluate(m, &values) : status;
    for (size_t k = 0; k < count && status == TR_OK; k++) {
        tr_forecast *f = &forecasts[k];
        const double sign = f->centre > m->quantity->level.y ? 1 : -1;
        const double own = sign * (f->centre - m->quantity->level.y);
        const double beyond = sign * (values[k] - m->quantity->level.y);
        const double unit = fabs(own - beyond) / JUMP_REACH;
        const double margin = fmin(own, fmax(unit * far.distances[k], beyond));
        const double by_jump = beyond < 0 ? margin * far.deviations[k] / far.distances[k] : 0;
        if (own > 0 && isfinite(beyond)) {
            f->rise = f->fall = fmax(by_jump, (sign > 0 ? f->fall : f->rise) * margin / own);
            f->centre = m->quantity->level.y + sign * margin;
        }
    }
    place(m, m->moves < m->outputs ? 0 : output, 0);
    return status;
}

tr_status tr_limit_state_forecast(const tr_quantity *quantity, const tr_points *points,
                                  tr_emulator_scratch *scratch, tr_forecast *forecasts) {
    moving_outputs m = {0};
    const double *values = NULL;
    tr_status status = start_moving(quantity, points, scratch, &m);
    status = status == TR_OK ? evaluate(&m, &values) : status;
    for (size_t k = 0; k < points->count && status == TR_OK; k++) {
        forecasts[k] = (tr_forecast){.centre = values[k]};
    }
    for (size_t move = 0; move < m.moves && !points->centres_only && status == TR_OK; move++) {
        status = add_spread(&m, move, forecasts);
    }
    for (size_t output = 0; output < m.outputs && !points->centres_only && status == TR_OK;
         output++) {
        const tr_process_traits traits =
            tr_process_describe(&quantity->emulator->outputs.each[output]);
        if (traits.by_level || traits.discrete) {
            place(&m, m.moves - 1, 0);
            status = lead_to_jump(&m, output, &scratch->process, forecasts);
        }
    }
    return status;
}

tr_status tr_limit_state_loadings(const tr_quantity *quantity, const tr_points *points,
                                  tr_emulator_scratch *scratch, double *loadings) {
    const size_t count = points->count;
    moving_outputs m = {0};
    tr_status status = start_moving(quantity, points, scratch, &m);
    for (size_t move = 0; move < m.moves && status == TR_OK; move++) {
        for (int side = -1; side <= 1 && status == TR_OK; side += 2) {
            const double *values = NULL;
            place(&m, move, side * STEP);
            status = evaluate(&m, &values);
            cblas_daxpy((int)count, side, values, 1, loadings + move * count, 1);
        }
        place(&m, move, 0);
    }
    for (size_t k = 0; k < count && status == TR_OK; k++) {
        const double length = cblas_dnrm2((int)m.moves, loadings + k, (int)count);
        for (size_t move = 0; move < m.moves; move++) {
            double *loading = loadings + move * count + k;
            *loading = length > 0 && isfinite(length) ? *loading / length : 0;
        }
    }
    return status;
}
