/* A search's memory, its model runs and its finite differences. */
#include "reliability/form_search.h"

#include <math.h>

#include "core/error.h"
#include "core/memory.h"
#include "reliability/probes.h"

/* The first differences, taken before the noise is known, and the range of the later ones. */
static const double FIRST_STEP = 0.05;
static const double SHORTEST_STEP = 1e-5;
static const double LONGEST_STEP = 0.5;
/* Above this noise, forward differences are too rough at any step. */
static const double CENTRAL_NOISE = 5e-5;

size_t tr_search_capacity(size_t inputs) {
    const size_t room_for_probes = 32;
    return 2 * inputs + room_for_probes;
}

tr_status tr_search_open(const tr_model *model, const tr_event *event,
                         const tr_form_options *options, tr_search *search) {
    const size_t inputs = model->inputs;
    const size_t capacity = tr_search_capacity(inputs);
    *search = (tr_search){.options = *options, .inputs = inputs};
    const tr_status status =
        tr_limit_state_open(model, event, capacity, options->max_runs, &search->limit);
    if (status != TR_OK) {
        return status;
    }
    double **vectors[] = {&search->u,      &search->gradient,  &search->alpha,
                          &search->trial,  &search->direction, &search->old_gradient,
                          &search->product};
    const size_t vector_count = sizeof vectors / sizeof *vectors;
    search->values = TR_NEW(double, capacity);
    search->block = TR_NEW_BLOCK(capacity + inputs + TR_MAX_PLANES + vector_count, inputs);
    if (!search->values || !search->block) {
        return TR_FAIL_MEMORY();
    }
    search->inverse_hessian = search->block + capacity * inputs;
    search->planes = search->inverse_hessian + inputs * inputs;
    for (size_t v = 0; v < vector_count; v++) {
        *vectors[v] = search->planes + (TR_MAX_PLANES + v) * inputs;
    }
    return TR_OK;
}

void tr_search_close(const tr_search *search) {
    tr_limit_state_close(&search->limit);
    free(search->values);
    free(search->block);
}

static void evaluate(tr_search *search, size_t count, const double *u, double *g) {
    search->spent =
        search->spent || search->status != TR_OK || !tr_limit_state_affords(&search->limit, count);
    if (!search->spent) {
        search->status = tr_limit_state_evaluate(&search->limit, count, u, g);
    }
    for (size_t k = 0; k < count; k++) {
        g[k] = search->spent || search->status != TR_OK ? (double)NAN : g[k];
        search->crossed = search->crossed || g[k] <= 0;
    }
}

void tr_search_evaluate(tr_search *search, size_t count) {
    evaluate(search, count, search->block, search->values);
}

double tr_search_value(tr_search *search, const double *point) {
    double g = NAN;
    evaluate(search, 1, point, &g);
    return g;
}

/* Points `first` onwards of a block of `count`: u, moved along each axis in turn. */
static void place_steps(const tr_search *search, size_t count, size_t first, double step) {
    for (size_t i = 0; i < search->inputs; i++) {
        double *row = &search->block[i * count + first];
        for (size_t k = 0; k < search->inputs; k++) {
            row[k] = search->u[i] + (k == i ? step : 0);
        }
    }
}

/* The values from `first` on are the steps ahead and then, if `central`, the steps behind. A failed
 * run leaves the difference on the other side, which costs one more run if it is not there. */
static bool take_differences(tr_search *search, double step, size_t first, bool central) {
    const double *ahead = &search->values[first];
    search->slope = 0;
    for (size_t i = 0; i < search->inputs; i++) {
        double back = central ? ahead[search->inputs + i] : (double)NAN;
        if (!central && !isfinite(ahead[i]) && isfinite(search->g + search->slope)) {
            tr_block_get(search->inputs, 1, search->u, 0, search->trial);
            search->trial[i] -= step;
            back = tr_search_value(search, search->trial);
        }
        const double forward = (ahead[i] - search->g) / step;
        const double backward = (search->g - back) / step;
        search->gradient[i] = !isfinite(backward)  ? forward
                              : !isfinite(forward) ? backward
                                                   : (forward + backward) / 2;
        search->slope = hypot(search->slope, search->gradient[i]);
    }
    return isnormal(search->slope);
}

/* Each step balances the noise against the bias of the differences, for gentle curvature. */
static void choose_step(tr_search *search) {
    const double best = search->central ? 2 * cbrt(search->noise) : 4 * sqrt(search->noise);
    search->step = search->options.step > 0 ? search->options.step
                                            : fmin(fmax(best, SHORTEST_STEP), LONGEST_STEP);
}

static void turn_safe_side_up(tr_search *search, size_t count) {
    size_t known = 0;
    while (known + 1 < count && isnan(search->values[known])) {
        known++;
    }
    search->limit.sign = search->values[known] < 0 ? -1 : 1;
    search->crossed = false;
    for (size_t k = 0; k < count; k++) {
        search->values[k] *= search->limit.sign;
        search->crossed = search->crossed || search->values[k] <= 0;
    }
}

/* Starting from the far end of the line breaks any symmetry, which would leave no gradient at the
 * origin, or lead the search to a saddle point. */
bool tr_search_begin(tr_search *search, bool orient) {
    const size_t count = TR_LINE_POINTS + search->inputs;
    const double step = search->options.step > 0 ? search->options.step : FIRST_STEP;
    tr_probe_line(search->inputs, search->u, count, search->block);
    tr_block_get(search->inputs, count, search->block, TR_LINE_POINTS - 1, search->u);
    place_steps(search, count, TR_LINE_POINTS, step);
    tr_search_evaluate(search, count);
    if (orient) {
        turn_safe_side_up(search, count);
    }
    search->g = search->values[TR_LINE_POINTS - 1];
    const bool sloped = take_differences(search, step, TR_LINE_POINTS, false);
    search->noise = tr_probe_noise(search->values, search->slope);
    search->central = search->noise > CENTRAL_NOISE;
    choose_step(search);
    return sloped || (isfinite(search->g) && tr_search_differentiate(search));
}

bool tr_search_differentiate(tr_search *search) {
    const size_t count = (search->central ? 2 : 1) * search->inputs;
    place_steps(search, count, 0, search->step);
    if (search->central) {
        place_steps(search, count, search->inputs, -search->step);
    }
    tr_search_evaluate(search, count);
    return take_differences(search, search->step, 0, search->central);
}

void tr_search_coarsen(tr_search *search) {
    search->noise = fmax(search->noise, CENTRAL_NOISE);
    search->central = true;
    choose_step(search);
}

double tr_search_reach(const tr_search *search) {
    return fmax(search->options.tolerance, 4 * search->noise);
}
