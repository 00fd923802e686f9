#include "adaptive/exploring/inward_search.h"

#include <math.h>
#include <string.h>

enum {
    /* Many inputs are set to their medians in so many groups, and then in ever smaller ones. */
    FIRST_GROUPS = 8,
    /* A region that depends on very many inputs would take a run for each. */
    MOST_MOVES = 28,
    MOST_SCATTERED = 10
};

/* The shares of its distance to which a point is drawn in, and the least distance. */
static const double SHARES[] = {0.5, 0.7, 0.85};
static const double LEAST_RADIUS = 2;
/* Of the distance: a run this near to a drawn-in point has settled it. */
static const double SAME_SHARE = 0.06;
/* Of the distance too: a run this near to the expected boundary is a scattered one. */
static const double EDGE_WIDTH = 0.01;
/* In deviations: values that are the same but for a solver's format, and one too small to matter.
 */
static const double SAME_VALUE = 0.05;
static const double SMALL_VALUE = 0.5;
static const double SMALL_EFFECT = 0.02;
/* In deviations. Without it, dropping an idle input would repeat a result, as a clamp does. */
static const double JITTER = 0.004;

typedef struct {
    const tr_inward_space *space;
    const tr_batch *batch;
    const tr_inward_start *from;
    const double *start;
    const double *best; /* the point inside the region that is nearest to the centre */
    size_t count;
    size_t *moves; /* the known points between the start and the centre */
} search;

tr_status tr_inward_space_place(const tr_event_state *state, double *storage,
                                tr_inward_space *space) {
    const tr_runs *runs = &state->quantity.emulator->runs;
    const tr_case *domain = &state->quantity.domain;
    *space = (tr_inward_space){runs->inputs, storage, storage + runs->inputs};
    double *origin = TR_NEW(double, domain->dimension);
    if (origin == NULL) {
        return TR_FAIL_MEMORY();
    }
    const tr_status status = tr_case_to_model(domain, runs->inputs, 1, origin, storage);
    free(origin);
    if (status == TR_OK) {
        tr_runs_snap(runs, 1, space->centre);
    }
    for (size_t i = 0; i < runs->inputs; i++) {
        space->scales[i] = tr_event_state_deviation(state, i);
    }
    return status;
}

static double offset(const tr_inward_space *space, const double *point, size_t i) {
    return (point[i] - space->centre[i]) / space->scales[i];
}

static double distance(const tr_inward_space *space, const double *a, const double *b) {
    double square = 0;
    for (size_t i = 0; i < space->inputs; i++) {
        square += pow((a[i] - b[i]) / space->scales[i], 2);
    }
    return sqrt(square);
}

double tr_inward_radius(const tr_inward_space *space, const double *point) {
    return distance(space, point, space->centre);
}

bool tr_inward_is_between(const tr_inward_space *space, const double *start, const double *point) {
    for (size_t i = 0; i < space->inputs; i++) {
        const double end = offset(space, start, i);
        const double value = offset(space, point, i);
        if (value < fmin(0, end) - SAME_VALUE || value > fmax(0, end) + SAME_VALUE) {
            return false;
        }
    }
    return true;
}

static const double *move_point(const search *s, size_t k) {
    return tr_batch_known_point(s->batch, s->moves[k]);
}

static tr_side move_side(const search *s, size_t k) {
    return s->from->sides[s->moves[k]];
}

/* A point that is still running counts as outside, so that the next move is the one after it. */
static bool speaks_against(const search *s, size_t k) {
    return move_side(s, k) == TR_SIDE_OUTSIDE || move_side(s, k) == TR_SIDE_PENDING;
}

static bool is_at_centre(const search *s, const double *point, size_t i) {
    return fabs(offset(s->space, point, i)) < SAME_VALUE;
}

static void draw_in(const search *s, double share, double *point) {
    for (size_t i = 0; i < s->space->inputs; i++) {
        point[i] = s->space->centre[i] + share * (s->best[i] - s->space->centre[i]);
    }
    tr_runs_snap(s->batch->runs, 1, point);
}

/* Takes the least share above all those that fell outside. `waits` is set if one is running. */
static bool find_drawn_in(const search *s, double *next, bool *waits) {
    const double radius = tr_inward_radius(s->space, s->best);
    double least = 0;
    bool settled = false;
    for (size_t at = sizeof SHARES / sizeof *SHARES; at-- > 0 && !settled;) {
        draw_in(s, SHARES[at], next);
        settled = SHARES[at] * radius < LEAST_RADIUS;
        for (size_t k = 0; k < s->count; k++) {
            if (distance(s->space, next, move_point(s, k)) < SAME_SHARE * radius) {
                settled |= speaks_against(s, k);
                *waits |= move_side(s, k) == TR_SIDE_PENDING;
            }
        }
        least = !settled && tr_batch_is_new(s->batch, next, 1) ? SHARES[at] : least;
    }
    draw_in(s, least, next);
    return least > 0;
}

/* The best point, less the inputs that other moves of the same size could do without. Moves that
 * ran side by side then add up. */
static void drop_needless(const search *s, double *point) {
    const size_t inputs = s->space->inputs;
    memcpy(point, s->best, inputs * sizeof *point);
    for (size_t k = 0; k < s->count; k++) {
        const double *other = move_point(s, k);
        bool same_size = move_side(s, k) == TR_SIDE_INSIDE;
        for (size_t i = 0; i < inputs && same_size; i++) {
            same_size = is_at_centre(s, other, i) || is_at_centre(s, s->best, i) ||
                        fabs(other[i] - s->best[i]) < SAME_VALUE * s->space->scales[i];
        }
        for (size_t i = 0; i < inputs && same_size; i++) {
            point[i] = is_at_centre(s, other, i) ? s->space->centre[i] : point[i];
        }
    }
}

/* Whether a move that lies farther out in every input has fallen outside. */
static bool is_ruled_out(const search *s, const double *point) {
    for (size_t k = 0; k < s->count; k++) {
        if (speaks_against(s, k) && tr_inward_is_between(s->space, move_point(s, k), point)) {
            return true;
        }
    }
    return false;
}

static double known_effect(const search *s, const double *point) {
    double sum = 0;
    for (size_t i = 0; i < s->space->inputs; i++) {
        if (!is_at_centre(s, s->start, i)) {
            sum += s->from->effects[i] * offset(s->space, point, i) / offset(s->space, s->start, i);
        }
    }
    return sum;
}

static bool is_known(const search *s, const double *point) {
    for (size_t k = 0; k < s->count; k++) {
        if (move_side(s, k) != TR_SIDE_UNTOLD &&
            distance(s->space, point, move_point(s, k)) < SMALL_VALUE / 2) {
            return true;
        }
    }
    return false;
}

static bool is_worth_a_run(const search *s, const double *point) {
    return tr_inward_radius(s->space, point) >= LEAST_RADIUS && !is_ruled_out(s, point) &&
           known_effect(s, point) <=
               fmax(s->from->most_effect, known_effect(s, s->best) + SMALL_EFFECT) &&
           !is_known(s, point) && tr_batch_is_new(s->batch, point, 1);
}

/* base: inputs. */
static bool find_dropped(const search *s, double *base, double *next) {
    const size_t inputs = s->space->inputs;
    drop_needless(s, base);
    for (size_t groups = FIRST_GROUPS; groups == FIRST_GROUPS || groups < 2 * inputs; groups *= 2) {
        for (size_t group = 0; group < groups; group++) {
            memcpy(next, base, inputs * sizeof *next);
            for (size_t i = group; i < inputs; i += groups) {
                next[i] = s->space->centre[i];
            }
            if (distance(s->space, next, base) > SMALL_VALUE && is_worth_a_run(s, next)) {
                return true;
            }
        }
    }
    memcpy(next, base, inputs * sizeof *next);
    return distance(s->space, base, s->best) > SMALL_VALUE && is_worth_a_run(s, next);
}

static bool has_dropped(const search *s) {
    for (size_t i = 0; i < s->space->inputs; i++) {
        if (is_at_centre(s, s->best, i) && fabs(offset(s->space, s->start, i)) > SMALL_VALUE) {
            return true;
        }
    }
    return false;
}

/* Inputs are dropped only near the region's edge: deep inside, even one that matters can go. */
static bool find_next(const search *s, double *base, double *next) {
    bool waits = false;
    if (!s->from->draws_in) {
        return find_dropped(s, base, next);
    }
    if (!has_dropped(s) && find_drawn_in(s, next, &waits)) {
        return true;
    }
    return !waits && (find_dropped(s, base, next) || find_drawn_in(s, next, &waits));
}

static void jitter(const search *s, double *spare, double *next) {
    tr_random_uniform(tr_stream_from_seed(0), s->space->inputs, tr_batch_known(s->batch), 1, spare);
    for (size_t i = 0; i < s->space->inputs; i++) {
        next[i] += JITTER * s->space->scales[i] * (2 * spare[i] - 1);
    }
}

const double *tr_inward_best(const tr_inward_space *space, const tr_runs *runs,
                             const tr_inward_start *start) {
    const double *first = tr_runs_point(runs, start->run);
    const double *best = first;
    for (size_t run = 0; run < runs->count; run++) {
        const double *other = tr_runs_point(runs, run);
        if (start->sides[run] == TR_SIDE_INSIDE && tr_inward_is_between(space, first, other) &&
            tr_inward_radius(space, other) < tr_inward_radius(space, best)) {
            best = other;
        }
    }
    return best;
}

tr_status tr_inward_move(const tr_inward_space *space, const tr_batch *batch,
                         const tr_inward_start *start, double *next, bool *found) {
    const double *point = tr_runs_point(batch->runs, start->run);
    search s = {.space = space,
                .batch = batch,
                .from = start,
                .start = point,
                .best = tr_inward_best(space, batch->runs, start),
                .moves = TR_NEW(size_t, tr_batch_known(batch))};
    double *base = TR_NEW(double, space->inputs);
    const tr_status status = s.moves == NULL || base == NULL ? TR_FAIL_MEMORY() : TR_OK;
    size_t later = 0;
    for (size_t k = 0; k < tr_batch_known(batch) && status == TR_OK; k++) {
        const double *other = tr_batch_known_point(batch, k);
        if (tr_inward_is_between(space, point, other)) {
            s.moves[s.count++] = k;
            later += k > start->run;
        }
    }
    *found = status == TR_OK && later < MOST_MOVES && find_next(&s, base, next);
    if (*found) {
        jitter(&s, base, next);
    }
    free(base);
    free(s.moves);
    return status;
}

/* How far a point lies along the way from the centre to `best`, as a share of that. */
static double share_along(const tr_inward_space *space, const double *best, const double *point) {
    double sum = 0;
    for (size_t i = 0; i < space->inputs; i++) {
        sum += (best[i] - space->centre[i]) * (point[i] - space->centre[i]) /
               (space->scales[i] * space->scales[i]);
    }
    return sum / pow(tr_inward_radius(space, best), 2);
}

bool tr_inward_scatter(const tr_inward_space *space, const tr_batch *batch, size_t run,
                       const double *best, double *next) {
    size_t scattered = 0;
    for (size_t k = run + 1; k < tr_batch_known(batch); k++) {
        if (k >= batch->runs->count && tr_inward_is_between(space, tr_runs_point(batch->runs, run),
                                                            tr_batch_known_point(batch, k))) {
            return false;
        }
        scattered += fabs(share_along(space, best, tr_batch_known_point(batch, k)) -
                          TR_INWARD_EDGE) < EDGE_WIDTH;
    }
    const size_t inputs = space->inputs;
    tr_random_normal(tr_stream_branch(tr_stream_from_seed(0), run), inputs, scattered / 2, 1, next);
    for (size_t i = 0; i < inputs; i++) {
        next[i] = space->centre[i] + (scattered % 2 == 0 ? 1 : -1) * space->scales[i] * next[i];
    }
    const double shift = TR_INWARD_EDGE - share_along(space, best, next);
    for (size_t i = 0; i < inputs; i++) {
        next[i] += shift * (best[i] - space->centre[i]);
    }
    tr_runs_snap(batch->runs, 1, next);
    return scattered < tr_smaller(MOST_SCATTERED, 2 * (inputs - 1)) &&
           fabs(share_along(space, best, next) - TR_INWARD_EDGE) < EDGE_WIDTH &&
           tr_batch_is_new(batch, next, 1);
}
