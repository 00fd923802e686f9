/* Explorers fill a ball by the maximin rule of Johnson, Moore and Ylvisaker (1990), "Minimax and
 * maximin distance designs", one point at a time. */
#include "adaptive/exploring/space_filling.h"

#include <cblas.h>
#include <math.h>
#include <tailrank/design.h>

enum {
    /* The first design has a few more points than a plane needs. With many inputs it stops short of
     * that, since runs near the thresholds teach the slopes as well. */
    SPARE_POINTS = 3,
    SMALLEST_DESIGN = 8,
    LARGE_DESIGN = 20,
    INPUTS_PER_FURTHER_POINT = 5,
    /* Inputs with few values may have no new point left. */
    MOST_REPEATS_SKIPPED = 1000,
    TRIALS = 256,
    PICKS_PER_DRAW = 16,
    /* Steps through the cases, so that a few points span a long sweep. */
    CASE_STRIDE = 7919
};

/* A region this much farther out than the known ones adds little to the probability. */
static const double BEYOND = 0.7;
/* The index that is explored for when there is no event, and the most: that of 1e-9. */
static const double LEAST_INDEX = 2;
static const double MOST_INDEX = 6;

size_t tr_first_design_size(size_t inputs) {
    return tr_larger(SMALLEST_DESIGN, tr_smaller(inputs + SPARE_POINTS,
                                                 LARGE_DESIGN + inputs / INPUTS_PER_FURTHER_POINT));
}

/* The case whose turn it is, cut down to the variables that reach the model. */
static tr_case case_in_turn(const tr_event_set *set, size_t turn) {
    const tr_case *domain =
        set->case_count == 0 ? NULL : &set->cases[turn * CASE_STRIDE % set->case_count];
    return domain != NULL && domain->map != NULL
               ? *domain
               : (tr_case){.dimension = set->emulator->runs.inputs};
}

static size_t largest_dimension(const tr_event_set *set) {
    size_t dimension = case_in_turn(set, 0).dimension;
    for (size_t turn = 1; turn < set->case_count; turn++) {
        dimension = tr_larger(dimension, case_in_turn(set, turn).dimension);
    }
    return dimension;
}

static tr_status write_design_point(tr_filler *filler, const tr_event_set *set, tr_stream stream,
                                    size_t index, double *point) {
    const size_t inputs = set->emulator->runs.inputs;
    const size_t size = tr_first_design_size(inputs);
    const size_t dimension = largest_dimension(set);
    tr_status status = tr_scratch_reserve(&filler->points, dimension * (size + 1));
    double *design = filler->points.values;
    if (status == TR_OK && (filler->picks++ == 0 || index % size == 0)) {
        status = tr_design_generate(TR_DESIGN_LHS, tr_stream_branch(stream, index / size),
                                    dimension, 1, &size, design);
    }
    if (status != TR_OK) {
        return status;
    }
    const tr_case domain = case_in_turn(set, index);
    double *u = design + dimension * size;
    tr_copy_point(dimension, design + index % size, size, u, 1);
    cblas_dscal((int)dimension, tr_weighted_sample_width(dimension), u, 1);
    return tr_case_to_model(&domain, inputs, 1, u, point);
}

tr_status tr_filler_add_design_point(tr_filler *filler, const tr_event_set *set, tr_stream stream,
                                     size_t *drawn, tr_batch *batch) {
    for (size_t skipped = 0; skipped < MOST_REPEATS_SKIPPED; skipped++) {
        const tr_status status =
            write_design_point(filler, set, stream, (*drawn)++, tr_batch_next(batch));
        if (status != TR_OK || tr_batch_offer(batch)) {
            return status;
        }
    }
    batch->count++;
    return TR_OK;
}

/* A failure point lies at the index along one direction, and anywhere along the others. */
static double exploring_radius(const tr_event_set *set, size_t dimension) {
    double index = LEAST_INDEX;
    for (size_t e = 0; e < set->count; e++) {
        index = fmax(index, set->states[e].coarse_index);
    }
    return hypot(fmin(index, MOST_INDEX) + BEYOND, sqrt((double)dimension - 1));
}

/* The model's inputs are uniform in a ball. trials: inputs x TRIALS; u: dimension x TRIALS. */
static tr_status draw_trials(const tr_event_set *set, const tr_case *domain, tr_stream stream,
                             double *u, double *trials) {
    const int dimension = (int)domain->dimension;
    const double radius = exploring_radius(set, domain->dimension);
    double fractions[TRIALS];
    tr_random_normal(stream, domain->dimension, 0, TRIALS, u);
    tr_random_uniform(stream, 1, 0, TRIALS, fractions);
    for (size_t k = 0; k < TRIALS; k++) {
        const double length = radius * pow(fractions[k], 1 / (double)dimension);
        cblas_dscal(dimension, length / cblas_dnrm2(dimension, u + k, TRIALS), u + k, TRIALS);
    }
    const tr_status status =
        tr_case_to_model(domain, set->emulator->runs.inputs, TRIALS, u, trials);
    if (status == TR_OK) {
        tr_runs_snap(&set->emulator->runs, TRIALS, trials);
    }
    return status;
}

static void keep_away(size_t inputs, const double *point, const double *trials, double *gaps) {
    double squares[TRIALS] = {0};
    for (size_t i = 0; i < inputs; i++) {
        for (size_t k = 0; k < TRIALS; k++) {
            const double difference = trials[i * TRIALS + k] - point[i];
            squares[k] += difference * difference;
        }
    }
    for (size_t k = 0; k < TRIALS; k++) {
        gaps[k] = squares[k] < gaps[k] ? squares[k] : gaps[k];
    }
}

tr_status tr_filler_add_explorer(tr_filler *filler, const tr_event_set *set, tr_stream stream,
                                 tr_batch *batch) {
    const tr_runs *runs = batch->runs;
    tr_status status =
        tr_scratch_reserve(&filler->points, (1 + runs->inputs + largest_dimension(set)) * TRIALS);
    if (status != TR_OK) {
        return status;
    }
    double *gaps = filler->points.values;
    double *trials = gaps + TRIALS;
    if (filler->picks++ % PICKS_PER_DRAW == 0) {
        const tr_case domain = case_in_turn(set, runs->count + batch->count);
        status = draw_trials(set, &domain, tr_stream_branch(stream, batch->count),
                             trials + runs->inputs * TRIALS, trials);
        for (size_t k = 0; k < TRIALS; k++) {
            gaps[k] = INFINITY;
        }
        for (size_t k = 0; k < tr_batch_known(batch) && status == TR_OK; k++) {
            keep_away(runs->inputs, tr_batch_known_point(batch, k), trials, gaps);
        }
    }
    for (size_t tried = 1; status == TR_OK; tried++) {
        const size_t farthest = cblas_idamax(TRIALS, gaps, 1);
        tr_copy_point(runs->inputs, trials + farthest, TRIALS, tr_batch_next(batch), 1);
        gaps[farthest] = 0;
        if (tr_batch_is_new(batch, tr_batch_next(batch), 1) || tried == TRIALS) {
            keep_away(runs->inputs, tr_batch_point(batch, batch->count++), trials, gaps);
            break;
        }
    }
    return status;
}
