#include "gp/processes.h"

#include <string.h>

enum {
    /* The outputs that are trained one by one: all of them up to here, and beyond it those that the
     * shared covariance suits least. */
    MOST_SEPARATE = 10
};

/* In deviations of an output: an error that training it by itself need not improve on. */
static const double GOOD_ERROR = 0.003;
/* The error of an output that has a threshold counts so many times. */
static const double THRESHOLD_WEIGHT = 10;

typedef enum {
    OUTSIDE,
    SHARING,
    SEPARATE /* a column of the regression that has a process of its own */
} membership;

struct tr_shared_fit {
    tr_kriging regression;
    membership *members; /* for each output */
    tr_shared_fit *next;
};

static void free_pool(tr_shared_fit *pool) {
    if (pool != NULL) {
        tr_kriging_clear(&pool->regression);
        free(pool->members);
        free(pool);
    }
}

tr_status tr_processes_create(size_t count, tr_processes *set) {
    *set = (tr_processes){.count = count, .each = TR_NEW(tr_process, count)};
    return set->each == NULL ? TR_FAIL_MEMORY() : TR_OK;
}

void tr_processes_clear(tr_processes *set) {
    for (size_t output = 0; set->each != NULL && output < set->count; output++) {
        tr_process_clear(&set->each[output]);
    }
    while (set->pools != NULL) {
        tr_shared_fit *next = set->pools->next;
        free_pool(set->pools);
        set->pools = next;
    }
    free(set->each);
}

static bool shares(const tr_process *process, const tr_shared_fit *pool) {
    return process->surface.shared == &pool->regression;
}

/* A pool that no output outside this update depends on, so that it may change; or a new one. */
static tr_status find_pool(tr_processes *set, const tr_responses *responses,
                           tr_shared_fit **found) {
    for (tr_shared_fit *pool = set->pools; pool != NULL; pool = pool->next) {
        size_t output = 0;
        while (output < set->count &&
               (responses[output].count > 0 || !shares(&set->each[output], pool))) {
            output++;
        }
        if (output == set->count) {
            *found = pool;
            return TR_OK;
        }
    }
    *found = TR_NEW(tr_shared_fit, 1);
    if (*found == NULL) {
        return TR_FAIL_MEMORY();
    }
    **found = (tr_shared_fit){.members = TR_NEW(membership, set->count), .next = set->pools};
    if ((*found)->members == NULL) {
        free(*found);
        return TR_FAIL_MEMORY();
    }
    set->pools = *found;
    return TR_OK;
}

/* One update of many outputs. */
typedef struct {
    tr_processes *set;
    const tr_responses *responses;
    tr_shared_fit *pool;
    size_t runs, columns;
    double *y, *errors;     /* outputs x runs; outputs */
    tr_gp_warp *logarithms; /* outputs */
} pooling;

/* Ties at the ends of the range need bounds, and sites differ from one output to the next. */
static bool can_share(const tr_responses *responses, double *workspace) {
    const tr_ties ties = tr_ties_find(responses, workspace);
    return responses->length == 0 && !ties.constant && !ties.coarse &&
           (tr_steps_are_rounded(&ties.steps) ||
            (isinf(ties.steps.lowest) && isinf(ties.steps.highest)));
}

/* An output that was trained by itself in a smaller update stays so. */
static void gather_columns(pooling *p) {
    for (size_t output = 0; output < p->set->count; output++) {
        const tr_responses *r = &p->responses[output];
        membership *member = &p->pool->members[output];
        double *y = p->y + p->columns * p->runs;
        const bool apart = *member == OUTSIDE && p->set->each[output].surface.own.trained_count > 0;
        if (r->count != p->runs || apart || !can_share(r, y)) {
            *member = OUTSIDE;
            continue;
        }
        *member = *member == OUTSIDE ? SHARING : *member;
        memcpy(y, r->y, p->runs * sizeof *y);
        p->logarithms[p->columns++] =
            tr_warp_logarithm(p->runs, y, r->lowest_threshold, r->highest_threshold);
    }
}

static void choose_separate(const pooling *p) {
    membership *members = p->pool->members;
    for (size_t output = 0, column = 0; output < p->set->count; output++) {
        p->errors[output] = 0;
        if (members[output] != OUTSIDE) {
            tr_surface trial = {0};
            tr_surface_share(&trial, &p->pool->regression, column++);
            members[output] = SHARING;
            p->errors[output] =
                tr_surface_error(&trial, &trial.warp) *
                (isnan(p->responses[output].lowest_threshold) ? 1 : THRESHOLD_WEIGHT);
        }
    }
    for (size_t chosen = 0; chosen < MOST_SEPARATE; chosen++) {
        size_t worst = 0;
        for (size_t output = 1; output < p->set->count; output++) {
            worst = p->errors[output] > p->errors[worst] ? output : worst;
        }
        members[worst] = p->errors[worst] > GOOD_ERROR ? SEPARATE : members[worst];
        p->errors[worst] = 0;
    }
}

static tr_status fit_pool(pooling *p, const tr_atlas *atlas, const double *u) {
    tr_kriging *regression = &p->pool->regression;
    gather_columns(p);
    if (p->columns <= MOST_SEPARATE) {
        memset(p->pool->members, 0, p->set->count * sizeof *p->pool->members);
        return TR_OK;
    }
    const tr_observations observations = {.inputs = atlas->spaces[0].inputs,
                                          .count = p->runs,
                                          .u = u,
                                          .columns = p->columns,
                                          .y = p->y,
                                          .logarithms = p->logarithms};
    const bool review = tr_kriging_is_review_due(regression->reviewed_count, p->runs);
    const tr_status status = tr_kriging_update(regression, atlas, &observations, true);
    if (status == TR_OK && review) {
        choose_separate(p);
    }
    return status;
}

static tr_status share(tr_processes *set, const tr_atlas *atlas, const double *u,
                       const tr_responses *responses, size_t runs, tr_shared_fit *pool) {
    pooling p = {.set = set,
                 .responses = responses,
                 .pool = pool,
                 .runs = runs,
                 .y = TR_NEW_BLOCK(set->count, runs),
                 .errors = TR_NEW(double, set->count),
                 .logarithms = TR_NEW(tr_gp_warp, set->count)};
    tr_status status =
        p.y == NULL || p.errors == NULL || p.logarithms == NULL ? TR_FAIL_MEMORY() : TR_OK;
    status = status == TR_OK ? fit_pool(&p, atlas, u) : status;
    for (size_t output = 0, column = 0; output < set->count && status == TR_OK; output++) {
        tr_process *process = &set->each[output];
        if (pool->members[output] == SHARING) {
            const tr_calibration calibration = process->surface.calibration;
            tr_process_clear(process);
            tr_surface_share(&process->surface, &pool->regression, column);
            process->surface.calibration = calibration;
        }
        column += pool->members[output] != OUTSIDE ? 1 : 0;
    }
    free(p.y);
    free(p.errors);
    free(p.logarithms);
    return status;
}

tr_status tr_processes_update(tr_processes *set, const tr_atlas *atlas, const double *u,
                              const tr_responses *responses) {
    size_t outputs = 0;
    size_t runs = 0;
    for (size_t output = 0; output < set->count; output++) {
        outputs += responses[output].count > 0 ? 1 : 0;
        runs = tr_larger(runs, responses[output].count);
    }
    tr_shared_fit *pool = NULL;
    tr_status status = TR_OK;
    if (outputs > MOST_SEPARATE) {
        status = find_pool(set, responses, &pool);
        status = status == TR_OK ? share(set, atlas, u, responses, runs, pool) : status;
    }
    for (size_t output = 0; output < set->count && status == TR_OK; output++) {
        if (responses[output].count > 0 && (pool == NULL || pool->members[output] != SHARING)) {
            status = tr_process_update(&set->each[output], atlas, u, &responses[output]);
        }
    }
    return status;
}

static tr_status forecast_pool(const tr_processes *set, const tr_shared_fit *pool, size_t count,
                               const double *u, tr_scratch *scratch, double *means,
                               double *deviations) {
    const tr_kriging *regression = &pool->regression;
    const size_t columns = regression->observations.columns;
    const tr_status status = tr_scratch_reserve(
        scratch, (columns + 1) * count + tr_kriging_prediction_size(regression, count));
    if (status != TR_OK || columns == 0) {
        return status;
    }
    double *workspace = scratch->values;
    double *z = tr_carve(&workspace, columns * count);
    double *common = tr_carve(&workspace, count);
    tr_kriging_predict(regression, (tr_prediction){0, columns, true}, count, u, workspace, z,
                       common);
    for (size_t output = 0; output < set->count; output++) {
        const tr_surface *surface = &set->each[output].surface;
        if (shares(&set->each[output], pool)) {
            const double widening = tr_surface_widening(surface);
            memcpy(means + output * count, z + surface->column * count, count * sizeof *z);
            for (size_t k = 0; k < count; k++) {
                deviations[output * count + k] = widening * common[k];
            }
        }
    }
    return TR_OK;
}

tr_status tr_processes_forecast(const tr_processes *set, size_t count, const double *u,
                                tr_scratch *scratch, double *means, double *deviations) {
    const tr_query query = {.count = count, .u = u, .level = {.y = NAN}};
    tr_status status = TR_OK;
    for (const tr_shared_fit *pool = set->pools; pool != NULL && status == TR_OK;
         pool = pool->next) {
        status = forecast_pool(set, pool, count, u, scratch, means, deviations);
    }
    for (size_t output = 0; output < set->count && status == TR_OK; output++) {
        if (set->each[output].surface.shared == NULL) {
            status = tr_process_forecast(&set->each[output], &query, scratch,
                                         means + output * count, deviations + output * count);
        }
    }
    return status;
}
