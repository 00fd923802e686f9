#include "analysis/surrogates/tails.h"

#include "analysis/surrogates/view.h"

#include <math.h>

enum {
    POINTS_PER_THRESHOLD = 200,
    MOST_POINTS = 2000
};

struct tail_points {
    const study_spec *study;
    size_t *kept_for_event; /* event_count */
    /* For each output, its points one after another: the model's axes, then the response. */
    GArray **points;
};

tail_points *tail_points_new(const study_spec *study) {
    tail_points *tails = g_new(tail_points, 1);
    *tails = (tail_points){study, g_new0(size_t, study->event_count),
                           g_new(GArray *, study->output_count)};
    for (size_t output = 0; output < study->output_count; output++) {
        tails->points[output] = g_array_new(FALSE, FALSE, sizeof(double));
    }
    return tails;
}

void tail_points_free(tail_points *tails) {
    for (size_t output = 0; output < tails->study->output_count; output++) {
        g_array_unref(tails->points[output]);
    }
    g_free(tails->points);
    g_free(tails->kept_for_event);
    g_free(tails);
}

static size_t point_count(const study_spec *study, const GArray *points) {
    return points->len / (study->inputs.model_dimension + 1);
}

/* u: the point's first coordinate, in a block of `stride` points. */
static void keep(const study_spec *study, GArray *points, const double *u, size_t stride,
                 double y) {
    for (size_t i = 0; i < study->inputs.model_dimension; i++) {
        g_array_append_val(points, u[i * stride]);
    }
    g_array_append_val(points, y);
}

static bool claim(tail_points *tails, size_t output, double y) {
    bool has_thresholds = false;
    for (size_t e = 0; e < tails->study->event_count; e++) {
        const tr_event *event = &tails->study->events[e].event;
        if (event->output != output) {
            continue;
        }
        has_thresholds = true;
        if (tails->kept_for_event[e] < POINTS_PER_THRESHOLD && tr_event_margin(event, y) <= 0) {
            tails->kept_for_event[e]++;
            return true;
        }
    }
    return !has_thresholds;
}

void tail_points_offer(tail_points *tails, size_t count, const double *u, const double *y) {
    const study_spec *study = tails->study;
    for (size_t output = 0; output < study->output_count; output++) {
        GArray *points = tails->points[output];
        for (size_t k = 0; k < count && point_count(study, points) < MOST_POINTS; k++) {
            const double response = y[output * count + k];
            if (!isnan(response) && claim(tails, output, response)) {
                keep(study, points, u + k, count, response);
            }
        }
    }
}

static tr_status add_curve(const analysis_context *analysis, const surrogate_row *fitted,
                           const GArray *points, bool at_design) {
    const size_t dimension = analysis->study->inputs.model_dimension;
    const size_t count = point_count(analysis->study, points);
    if (count == 0) {
        return TR_OK;
    }
    const result_curve curve = {fitted->output,       fitted->source,       count,
                                g_new(double, count), g_new(double, count), at_design};
    g_array_append_val(analysis->results->tails, curve);
    g_autofree double *u = g_malloc_n(count, dimension * sizeof *u);
    for (size_t k = 0; k < count; k++) {
        const double *point = &g_array_index(points, double, k *(dimension + 1));
        for (size_t i = 0; i < dimension; i++) {
            u[i * count + k] = point[i];
        }
        curve.x[k] = point[dimension];
    }
    const tr_model model = surrogate_model(fitted);
    return model.evaluate(model.context, count, u, curve.y);
}

static tr_status add_design_curve(const analysis_context *analysis, const surrogate_row *fitted) {
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(double));
    const size_t count = MIN(MIN(fitted->source.n, analysis->design_count), MOST_POINTS);
    for (size_t k = 0; k < count; k++) {
        const double response = analysis->design_y[fitted->output * analysis->design_count + k];
        if (!isnan(response)) {
            keep(analysis->study, points, analysis->design_u + k, analysis->design_count, response);
        }
    }
    return add_curve(analysis, fitted, points, true);
}

tr_status tail_points_record(const tail_points *tails, const analysis_context *analysis) {
    const GArray *surrogates = analysis->results->surrogates;
    tr_status status = TR_OK;
    for (size_t s = 0; s < surrogates->len && status == TR_OK; s++) {
        const surrogate_row *fitted = &g_array_index(surrogates, surrogate_row, s);
        const GArray *points = tails->points[fitted->output];
        status = points->len > 0 ? add_curve(analysis, fitted, points, false)
                                 : add_design_curve(analysis, fitted);
    }
    return status;
}
