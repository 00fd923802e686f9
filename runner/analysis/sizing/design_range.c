#include "analysis/sizing/design_range.h"

#include "base/fault.h"
#include "study/sizing_design.h"

#include <float.h>
#include <math.h>

enum {
    MOST_CORNERS = 32,
    INNER_POINTS = 6, /* for each parameter */
    MOST_INNER_POINTS = 32,
    DIGITS = 5
};

/* A search ends this near to a bound that holds it. */
static const double AT_BOUND = 1e-4;

GArray *design_range_spread(size_t dimension) {
    const bool all_corners = ((size_t)1 << dimension) <= MOST_CORNERS;
    const size_t corners = all_corners ? (size_t)1 << dimension : MOST_CORNERS;
    const size_t inner = MIN(MOST_INNER_POINTS, INNER_POINTS * dimension);
    g_autofree double *points = g_new(double, dimension *inner);
    tr_random_uniform(tr_stream_from_seed(1), dimension, 0, inner, points);
    GArray *positions = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; i < dimension; i++) {
        g_array_append_val(positions, (double){0.5});
    }
    for (size_t k = 0; k < MAX(corners, inner); k++) {
        for (size_t i = 0; i < dimension && k < corners; i++) {
            /* In opposite pairs, from the lowest and the highest corner. */
            const bool side =
                all_corners ? (k / 2 >> i) % 2 == 1 : k > 1 && points[i * inner + k / 2] > 0.5;
            g_array_append_val(positions, (double){side != (k % 2 == 1)});
        }
        for (size_t i = 0; i < dimension && k < inner; i++) {
            /* Evenly along the first parameter, in an order that fills the range early. */
            const double even = fmod(0.25 + (double)k * (sqrt(5) - 1) / 2, 1);
            g_array_append_val(positions, (double){i == 0 ? even : points[i * inner + k]});
        }
    }
    return positions;
}

/* Sizes act through their powers, so a positive range is crossed in equal ratios. */
static double value_at(const varied_parameter *varied, double position) {
    const double value =
        varied->lower > 0 ? exp((1 - position) * log(varied->lower) + position * log(varied->upper))
                          : (1 - position) * varied->lower + position * varied->upper;
    return position <= 0 ? varied->lower : position >= 1 ? varied->upper : value;
}

static double rounded_value_at(const varied_parameter *varied, double position) {
    if (position < AT_BOUND || position > 1 - AT_BOUND) {
        return value_at(varied, round(position));
    }
    const double value = value_at(varied, position);
    /* A narrow range far from zero needs more digits. */
    const double extra = ceil(log10(fmax(1, fabs(value) / (varied->upper - varied->lower))));
    g_autofree char *format =
        g_strdup_printf("%%.%dg", DIGITS + (int)fmin(extra, DBL_DIG - DIGITS));
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return CLAMP(g_ascii_strtod(g_ascii_formatd(text, sizeof text, format, value), NULL),
                 varied->lower, varied->upper);
}

study_spec *design_range_study(const study_spec *study, const double *position, bool rounded,
                               GError **error) {
    const study_sizing *sizing = &study->sizing;
    parameter_value values[MAX_VARIED_PARAMETERS];
    for (size_t i = 0; i < sizing->count; i++) {
        const varied_parameter *varied = &sizing->varied[i];
        values[i] = (parameter_value){varied->parameter,
                                      (rounded ? rounded_value_at : value_at)(varied, position[i])};
    }
    return study_at(study, sizing->count, values, false, error);
}

bool design_range_objective(const study_spec *design, double *objective, GError **error) {
    const input_space *inputs = &design->inputs;
    g_autofree double *values = g_new(double, inputs->parameter_count);
    for (size_t p = 0; p < inputs->parameter_count; p++) {
        values[p] = inputs->parameters[p].value;
    }
    formula_evaluate(design->sizing.objective, 1, values, objective);
    if (isfinite(*objective)) {
        return true;
    }
    g_autofree char *where = sizing_describe_design(design);
    return FAULT(error, FAULT_INPUT, "%s:%d: '%s' has no value where %s; narrow the range",
                 design->path, design->sizing.varied[0].line,
                 formula_text(design->sizing.objective), where);
}
