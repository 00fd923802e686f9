#include "importance/boundary.h"

#include "core/scratch.h"
#include "reliability/form_search.h"

#include <math.h>
#include <string.h>

enum {
    BRACKET_STEPS = 16,
    BISECTIONS = 24,
    MOST_GRADIENTS = 60
};

static const double BRACKET_STEP = 0.25;

static tr_status evaluate(void *context, size_t count, const double *w, double *g) {
    const tr_boundary *boundary = context;
    double *u = TR_NEW_BLOCK(boundary->scores->dimension, count);
    if (u == NULL) {
        return TR_FAIL_MEMORY();
    }
    tr_scores_to_standard(boundary->scores, count, w, u);
    const tr_model *model = boundary->limit_state;
    const tr_status status = model->evaluate(model->context, count, u, g);
    free(u);
    return status;
}

typedef struct {
    tr_boundary boundary;
    const double *direction;
    double *point;
    tr_status status;
} ray;

static bool fails_at(ray *line, double distance) {
    double g = NAN;
    for (size_t i = 0; i < line->boundary.scores->dimension; i++) {
        line->point[i] = distance * line->direction[i];
    }
    if (line->status == TR_OK) {
        line->status = evaluate(&line->boundary, 1, line->point, &g);
    }
    return g <= 0;
}

tr_status tr_boundary_cross(const tr_boundary *boundary, const double *direction, double guess,
                            double *distance) {
    ray line = {*boundary, direction, TR_NEW(double, boundary->scores->dimension), TR_OK};
    if (line.point == NULL) {
        return TR_FAIL_MEMORY();
    }
    const bool starts_failed = fails_at(&line, guess);
    const double step = starts_failed ? -BRACKET_STEP : BRACKET_STEP;
    size_t steps = 1;
    while (steps <= BRACKET_STEPS &&
           fails_at(&line, guess + (double)steps * step) == starts_failed) {
        steps++;
    }
    double failing = guess + (double)(starts_failed ? steps - 1 : steps) * step;
    double gap = BRACKET_STEP;
    for (size_t k = 0; k < BISECTIONS && steps <= BRACKET_STEPS; k++) {
        gap /= 2;
        failing -= fails_at(&line, failing - gap) ? gap : 0;
    }
    *distance = steps <= BRACKET_STEPS ? failing : (double)NAN;
    free(line.point);
    return line.status;
}

tr_status tr_boundary_descend(const tr_boundary *boundary, const double *start, double *point,
                              double *normal, bool *found) {
    const size_t n = boundary->scores->dimension;
    tr_boundary context = *boundary;
    const tr_model model = {.inputs = n, .outputs = 1, .evaluate = evaluate, .context = &context};
    const tr_event event = {0};
    tr_form_options options = tr_form_defaults();
    options.max_runs = MOST_GRADIENTS * tr_search_capacity(n);
    tr_search search;
    tr_status status = tr_search_open(&model, &event, &options, &search);
    *found = false;
    if (status == TR_OK) {
        search.limit.sign = tr_search_value(&search, search.u) < 0 ? -1 : 1;
        memcpy(search.u, start, n * sizeof *start);
        *found = tr_search_begin(&search, false) && tr_search_descend(&search) == TR_SEARCH_SMOOTH;
        status = search.status;
    }
    for (size_t i = 0; i < n && *found; i++) {
        point[i] = search.beta * search.alpha[i];
        normal[i] = search.limit.sign * search.alpha[i];
    }
    tr_search_close(&search);
    return status;
}
