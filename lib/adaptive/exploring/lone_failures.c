#include "adaptive/exploring/lone_failures.h"

#include "adaptive/exploring/inward_search.h"
#include "adaptive/review.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum {
    /* With so many likely failures in its region, the surrogate can't take a run for remote. */
    ENOUGH_COMPANIONS = 4,
    POINTS_BETWEEN = 4,
    /* A search takes about a move for each input, and so many more. */
    FURTHER_MOVES = 4,
    RUNS_PER_LATE_MOVE = 8,
    /* These bound the work where runs are very many. */
    MOST_COMPARED = 96,
    MOST_FOLLOWED = 32
};

/* A likely failure is at most this far beyond the index, and this likely in the other directions.
 * A search that has come so near the index has done its work. */
static const double BEYOND_INDEX = 0.3;
static const double LIKELY = 0.9;
/* A search can't raise an input, so the region may come to this share of the distance found.
 */
static const double TILTED = 0.7;
/* In reaches: the error that makes a run unforeseen, and how far the way between two runs of one
 * region may dip to the safe side, as it does where the boundary is curved. */
static const double UNFORESEEN = 0.25;
static const double DIP = 0.1;
static const double NOISE_DIP = 2; /* in deviations of the noise */
/* Twins are erratic if they differ by more deviations of the noise. */
static const double ERRATIC = 6;

typedef struct {
    tr_event_set *set;
    const tr_event_state *state;
    const tr_batch *batch;
    const tr_runs *runs;
    tr_inward_space space;
    double others;                /* how far out a likely failure lies in the other directions */
    double *excesses, *predicted; /* of the runs */
    tr_side *sides;               /* of the batch's known points */
    double *effects;              /* inputs */
    double *block;                /* inputs x (inputs + 1, or POINTS_BETWEEN) */
    tr_forecast *forecasts;       /* as many */
    bool *erratic;
} review;

static bool is_beyond(const review *r, size_t run, double level) {
    const tr_run *each = &r->runs->each[run];
    return each->outcome == TR_RUN_RESULT ? r->excesses[run] >= level : !each->by_chance;
}

/* The excess that bounds a run's region. Short of the threshold, it is halfway from the prediction.
 */
static double level_of(const review *r, size_t run) {
    return is_beyond(r, run, 0) ? 0 : (r->excesses[run] + r->predicted[run]) / 2;
}

/* The run's distance from the centre, over that of a likely failure at this index. */
static double remoteness(const review *r, size_t run, double index) {
    return tr_inward_radius(&r->space, tr_runs_point(r->runs, run)) /
           hypot(fmax(0, index) + BEYOND_INDEX, r->others);
}

/* One on the safe side can only take failures away. */
static bool has_new_branch(const review *r) {
    return r->state->sign > 0 ? r->state->traits.new_greatest : r->state->traits.new_least;
}

static bool is_between(const review *r, size_t start, size_t known) {
    return tr_inward_is_between(&r->space, tr_runs_point(r->runs, start),
                                tr_batch_known_point(r->batch, known));
}

/* The error of a single surface grows with the square of the distance, even on a smooth model. A
 * safe run counts too, if the surrogate has taken it for a sign of another mode. */
static bool is_unforeseen(const review *r, size_t run) {
    const tr_process_traits *traits = &r->state->traits;
    const double growth = traits->bounded ? 1 : remoteness(r, run, r->state->coarse_index);
    const double least_error = UNFORESEEN * growth * growth * r->state->reach;
    if (!is_beyond(r, run, 0)) {
        return has_new_branch(r) && r->runs->each[run].fitted &&
               r->excesses[run] > r->predicted[run] + least_error;
    }
    if (r->runs->each[run].outcome != TR_RUN_RESULT) {
        return !r->runs->each[run].foreseen;
    }
    return isnan(r->predicted[run]) ? traits->bounded
                                    : r->predicted[run] < fmin(0, r->excesses[run] - least_error);
}

static bool is_in_region(const review *r, double level, const tr_forecast *f) {
    double deviation = 0;
    bool inside = tr_event_state_excess(r->state, f, &deviation) >
                  level - DIP * r->state->reach - NOISE_DIP * r->state->traits.noise;
    for (tr_region region = 0; region < TR_REGION_COUNT; region++) {
        inside |= f->regions[region].excess > -f->regions[region].deviation;
    }
    return inside;
}

static tr_status are_joined(const review *r, size_t run, size_t other, bool *joined) {
    const double *from = tr_runs_point(r->runs, run);
    const double *to = tr_runs_point(r->runs, other);
    for (size_t i = 0; i < r->runs->inputs; i++) {
        for (size_t k = 0; k < POINTS_BETWEEN; k++) {
            r->block[i * POINTS_BETWEEN + k] =
                from[i] + (to[i] - from[i]) * (double)(k + 1) / (POINTS_BETWEEN + 1);
        }
    }
    const tr_status status =
        tr_review_forecast(r->set, r->state, POINTS_BETWEEN, r->block, r->forecasts);
    *joined = status == TR_OK;
    for (size_t k = 0; k < POINTS_BETWEEN && *joined; k++) {
        *joined = is_in_region(r, level_of(r, run), &r->forecasts[k]);
    }
    return status;
}

/* The search's own moves are no company, as they say nothing of the inputs that it dropped. */
static tr_status check_lone(const review *r, size_t run, double index, bool *lone) {
    size_t companions = 0;
    size_t compared = 0;
    tr_status status = TR_OK;
    for (size_t other = r->runs->count; other-- > 0 && status == TR_OK &&
                                        companions < ENOUGH_COMPANIONS &&
                                        compared < MOST_COMPARED;) {
        if (is_beyond(r, other, 0) && remoteness(r, other, index) <= 1 &&
            !is_between(r, run, other)) {
            bool joined = false;
            status = are_joined(r, run, other, &joined);
            companions += joined;
            compared++;
        }
    }
    *lone = companions < ENOUGH_COMPANIONS;
    return status;
}

/* What each input of the run adds to the excess by itself, in reaches. */
static tr_status measure_effects(const review *r, size_t run) {
    const size_t inputs = r->runs->inputs;
    const size_t count = inputs + 1;
    for (size_t i = 0; i < inputs; i++) {
        for (size_t k = 0; k < count; k++) {
            r->block[i * count + k] = k == i ? tr_runs_point(r->runs, run)[i] : r->space.centre[i];
        }
    }
    const tr_status status = tr_review_forecast(r->set, r->state, count, r->block, r->forecasts);
    for (size_t i = 0; i < inputs && status == TR_OK; i++) {
        const double rise = r->forecasts[i].centre - r->forecasts[inputs].centre;
        r->effects[i] = isfinite(rise) ? r->state->sign * rise / r->state->reach : 0;
    }
    return status;
}

/* A failure that no move has repeated may have come by chance. Its twin lies just beyond it. */
static bool repeat(const review *r, size_t run, double *next) {
    const double *point = tr_runs_point(r->runs, run);
    const size_t inputs = r->runs->inputs;
    if (r->runs->each[run].outcome != TR_RUN_RESULT || r->state->traits.discrete) {
        return false;
    }
    const size_t twin = tr_batch_find_twin(r->batch, run);
    if (twin < tr_batch_known(r->batch)) {
        const double least = fmax(UNFORESEEN * r->state->reach, ERRATIC * r->state->traits.noise);
        *r->erratic |=
            twin < r->runs->count && r->excesses[twin] < fmin(0, r->excesses[run] - least);
        return false;
    }
    const double step =
        TR_TWIN_DISTANCE / sqrt(tr_squared_distance(inputs, point, 1, r->space.centre));
    for (size_t i = 0; i < inputs; i++) {
        next[i] = point[i] + step * (point[i] - r->space.centre[i]);
    }
    tr_runs_snap(r->runs, 1, next);
    return tr_batch_is_new(r->batch, next, 1);
}

static void find_sides(const review *r, double level) {
    for (size_t k = 0; k < tr_batch_known(r->batch); k++) {
        r->sides[k] = k >= r->runs->count          ? TR_SIDE_PENDING
                      : r->runs->each[k].by_chance ? TR_SIDE_UNTOLD
                      : is_beyond(r, k, level)     ? TR_SIDE_INSIDE
                                                   : TR_SIDE_OUTSIDE;
    }
}

/* A branch's own values give its tilt. Where runs tell only a side, an input that the search had at
 * its median may bring the region in from any distance. */
static bool needs_tilt(const review *r, size_t run, bool may_matter) {
    const tr_process_traits *traits = &r->state->traits;
    return r->runs->each[run].outcome != TR_RUN_RESULT || traits->by_level || traits->discrete ||
           (may_matter && !traits->branches);
}

static tr_status follow(const review *r, size_t run, double *next, bool *found) {
    const bool failed = is_beyond(r, run, 0);
    const double level = level_of(r, run);
    const tr_inward_start start = {run, r->sides, failed, r->effects,
                                   1 + level / r->state->reach - DIP};
    find_sides(r, level);
    const double *best = tr_inward_best(&r->space, r->runs, &start);
    const double radius = tr_inward_radius(&r->space, best);
    const double index = r->state->coarse_index;
    const bool may_matter = failed && TILTED * radius < index + BEYOND_INDEX;
    bool lone = false;
    tr_status status =
        check_lone(r, run, may_matter ? fmax(index, TR_INWARD_EDGE * radius) : index, &lone);
    /* A new branch needs runs of its own, wherever it lies. */
    if (status == TR_OK && (has_new_branch(r) || (lone && radius > index + BEYOND_INDEX))) {
        status = measure_effects(r, run);
        status =
            status == TR_OK ? tr_inward_move(&r->space, r->batch, &start, next, found) : status;
    }
    if (status == TR_OK && lone && !*found && failed && needs_tilt(r, run, may_matter)) {
        *found = tr_inward_scatter(&r->space, r->batch, run, best, next);
    }
    if (status == TR_OK && !*found && failed && best == tr_runs_point(r->runs, run) &&
        (lone || r->state->traits.noise > 0)) {
        *found = repeat(r, run, next);
    }
    return status;
}

/* The moves from one run are themselves far out and unforeseen, but start no search of their own,
 * unless they are the first to fail. */
static bool is_move(const review *r, size_t run, size_t count, const size_t *followed) {
    for (size_t k = 0; k < count; k++) {
        if ((is_beyond(r, followed[k], 0) || !is_beyond(r, run, 0)) &&
            is_between(r, followed[k], run)) {
            return true;
        }
    }
    return false;
}

/* A model that is still one surface after a search has many modes, or is rough, and further runs
 * serve the estimate better. Other models get a second search, and then a share of the runs. */
static size_t allowed_moves(const review *r) {
    const size_t one_search = r->runs->inputs + FURTHER_MOVES;
    return tr_event_state_has_edges(r->state) ? 2 * one_search + r->runs->count / RUNS_PER_LATE_MOVE
                                              : one_search / 2;
}

static tr_status search_runs(const review *r, double *next, bool *found) {
    size_t followed[MOST_FOLLOWED];
    size_t count = 0;
    size_t moves = 0;
    tr_status status = TR_OK;
    for (size_t run = 0;
         run < r->runs->count && count < MOST_FOLLOWED && status == TR_OK && !*found; run++) {
        if (!is_unforeseen(r, run) ||
            (remoteness(r, run, r->state->coarse_index) <= 1 && !has_new_branch(r)) ||
            !tr_event_state_reaches(r->state, tr_runs_point(r->runs, run)) ||
            is_move(r, run, count, followed)) {
            continue;
        }
        if (moves >= allowed_moves(r)) {
            break;
        }
        followed[count++] = run;
        status = follow(r, run, next, found);
        for (size_t later = run + 1; later < r->runs->count; later++) {
            moves += is_between(r, run, later);
        }
    }
    return status;
}

/* next: inputs, or NULL. Only the farthest event of a group has moves. */
static tr_status find_move(tr_event_set *set, const tr_event_state *state, const tr_batch *batch,
                           double *next, bool *found, bool *erratic) {
    const tr_runs *runs = batch->runs;
    const size_t inputs = runs->inputs;
    const size_t points = tr_larger(inputs + 1, POINTS_BETWEEN);
    *found = false;
    if (state->survival || !tr_event_set_is_farthest(set, state)) {
        return TR_OK;
    }
    double *storage = TR_NEW(double, 2 * runs->count + inputs * (points + 4));
    review r = {.set = set,
                .state = state,
                .batch = batch,
                .runs = runs,
                .others = inputs > 1 ? sqrt(gsl_cdf_chisq_Pinv(LIKELY, (double)inputs - 1)) : 0,
                .sides = TR_NEW(tr_side, tr_batch_known(batch)),
                .forecasts = TR_NEW(tr_forecast, points)};
    tr_status status = TR_OK;
    if (storage == NULL || r.sides == NULL || r.forecasts == NULL) {
        status = TR_FAIL_MEMORY();
    } else {
        double *rest = storage;
        r.erratic = erratic;
        r.excesses = tr_carve(&rest, runs->count);
        r.predicted = tr_carve(&rest, runs->count);
        r.block = tr_carve(&rest, inputs * points);
        r.effects = tr_carve(&rest, inputs);
        double *spare = tr_carve(&rest, inputs);
        status = tr_inward_space_place(state, rest, &r.space);
        status = status == TR_OK ? tr_review_excesses(set, state, r.excesses) : status;
        status = status == TR_OK ? tr_review_predicted_excesses(set, state, r.predicted) : status;
        status = status == TR_OK ? search_runs(&r, next == NULL ? spare : next, found) : status;
    }
    free(r.forecasts);
    free(r.sides);
    free(storage);
    return status;
}

tr_status tr_lone_failures_assess(tr_event_set *set) {
    const tr_batch empty = {.runs = &set->emulator->runs};
    tr_status status = TR_OK;
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        bool found = false;
        bool erratic = false;
        if (tr_event_set_is_farthest(set, &set->states[e])) {
            status = find_move(set, &set->states[e], &empty, NULL, &found, &erratic);
            for (size_t other = 0; other < set->count; other++) {
                if (tr_events_share_samples(&set->states[e], &set->states[other])) {
                    set->states[other].lone_failure = found;
                    set->states[other].erratic = erratic;
                }
            }
        }
    }
    return status;
}

tr_status tr_lone_failures_propose(tr_event_set *set, const tr_event_state *state, tr_batch *batch,
                                   bool *added) {
    bool erratic = false;
    const tr_status status = find_move(set, state, batch, tr_batch_next(batch), added, &erratic);
    *added = status == TR_OK && *added && tr_batch_offer(batch);
    return status;
}
