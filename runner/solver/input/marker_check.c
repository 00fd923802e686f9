/* The marker is tried along the line through the medians on which it changes fastest, with its
 * sources taken as independent. What that misses is caught when a run is written. */
#include "solver/input/marker_check.h"

#include "base/fault.h"

#include <math.h>
#include <string.h>

/* Standard deviations. The steps are uneven, so that they do not fall in with a format's. */
static const double probes[] = {0,    -1,    1,    -0.23, 0.31, -0.47, 0.59, -0.73, 0.83, -1.37,
                                1.49, -1.91, 2.03, -2.57, 2.71, -3.5,  3.5,  -5,    5};
enum {
    PROBE_COUNT = G_N_ELEMENTS(probes),
    CENTRAL_PROBES = 13
};

/* Rounding by so many standard deviations can move a reliability index by as much. */
static const double REFUSED_ROUNDING = 0.125;
static const double NOTED_ROUNDING = 0.02;
static const double NOTED_CHANGE = 1e-3;      /* of a constant */
static const double FEWEST_WHOLE_STEPS = 0.9; /* in a standard deviation, for %.0f to be meant */

static double source_at(const marker *place, marker_source source, size_t point, double u) {
    if (source.kind == FROM_INDEX || source.kind == FROM_COLUMN) {
        return marker_point_value(place, source, point);
    }
    double low = 0;
    double high = 0;
    input_space_range(place->inputs, source.index, fabs(u), &low, &high);
    return u < 0 ? low : high;
}

/* direction: for each source, of length 1 in all, or zeros. */
static double value_at(const marker *place, const double *direction, size_t point, double u) {
    g_autofree double *values = g_new0(double, place->sources->len + 1);
    for (guint i = 0; i < place->sources->len; i++) {
        values[i] = source_at(place, marker_source_at(place, i), point, u * direction[i]);
    }
    return marker_evaluate(place, values);
}

static double *steepest_direction(const marker *place) {
    const size_t count = place->sources->len;
    g_autofree double *axis = g_new0(double, count + 1);
    double *direction = g_new0(double, count + 1);
    double length = 0;
    for (size_t i = 0; i < count; i++) {
        axis[i] = 1;
        const double up = value_at(place, axis, 0, 2) - value_at(place, axis, 0, 0);
        const double down = value_at(place, axis, 0, 0) - value_at(place, axis, 0, -2);
        const double slope = fabs(up) >= fabs(down) || isnan(down) ? up : down;
        direction[i] = isfinite(slope) ? slope : 0;
        length = hypot(length, direction[i]);
        axis[i] = 0;
    }
    for (size_t i = 0; i < count; i++) {
        direction[i] = length > 0 ? direction[i] / length : 1 / sqrt((double)count);
    }
    return direction;
}

/* The narrower side counts. A discrete input may change only further out. */
static double find_spread(const double *values) {
    const double below = fabs(values[1] - values[0]);
    const double above = fabs(values[2] - values[0]);
    if (below > 0 && above > 0) {
        return fmin(below, above);
    }
    double spread = 0;
    for (size_t i = 1; i < PROBE_COUNT; i++) {
        spread = fmax(spread, fabs(values[i] - values[0]) / fmax(fabs(probes[i]), 1));
    }
    return spread;
}

static bool check_rounding(const marker *place, const double *values, char **warning,
                           GError **error) {
    const number_format unbounded = {.conversion = place->format.conversion,
                                     .precision = place->format.precision};
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) at_median = g_string_new(NULL);
    number_write(at_median, &unbounded, values[0], true);
    double rounding = 0;
    bool varies = false;
    for (size_t i = 0; i < CENTRAL_PROBES; i++) {
        if (isfinite(values[i])) {
            number_write(g_string_truncate(text, 0), &unbounded, values[i], true);
            rounding = fmax(rounding, marker_rounding(text->str, values[i]));
            varies = varies || !g_string_equal(text, at_median);
        }
    }
    /* Whole numbers may be just what the model needs. %.0f may also be a slip. */
    const bool is_meant = place->format.conversion == 'd'
                              ? varies || place->spread == 0
                              : g_ascii_tolower(place->format.conversion) == 'f' &&
                                    place->format.precision == 0 &&
                                    place->spread >= FEWEST_WHOLE_STEPS;
    if (place->spread == 0) {
        if (!is_meant && !place->block && rounding > NOTED_CHANGE * fabs(values[0])) {
            *warning = g_strdup_printf("the marker %s writes %.6g as %s", place->text, values[0],
                                       at_median->str);
        }
        return true;
    }
    const bool is_refused = rounding > REFUSED_ROUNDING * place->spread;
    if (rounding <= NOTED_ROUNDING * place->spread || (is_meant && !is_refused)) {
        return true;
    }
    *warning = g_strdup_printf(
        "the marker %s rounds by up to %.2g, while its value varies by only about %.2g around "
        "%.6g, so the solver would not see the distribution that the study gives; %s",
        place->text, rounding, place->spread, values[0],
        is_meant ? "for whole numbers, use a discrete input" : "give it more digits");
    return is_meant || !is_refused || FAULT(error, FAULT_INPUT, "%s", *warning);
}

static bool check_room(marker *place, double value, char **warning, GError **error) {
    g_autoptr(GString) text = g_string_new(NULL);
    if (!marker_write_value(place, value, text, error)) {
        return false;
    }
    if (place->format.width > 0 && text->len > (size_t)place->format.width && !*warning) {
        *warning = g_strdup_printf("the marker %s is too narrow for %s, which is written in full, "
                                   "as the solver does not seem to read it by columns",
                                   place->text, text->str);
    }
    place->is_narrowed =
        place->is_narrowed ||
        (place->format.width > 0 && number_write(text, &place->format, value, true) > 0);
    return true;
}

static bool varies_by_point(const marker *place) {
    for (guint i = 0; i < place->sources->len; i++) {
        const marker_source_kind kind = marker_source_at(place, i).kind;
        if (kind == FROM_INDEX || kind == FROM_COLUMN) {
            return true;
        }
    }
    return false;
}

bool marker_check(marker *place, char **warning, GError **error) {
    if (!place->formula && (!place->format.conversion || place->setting == IN_REMARK)) {
        return true;
    }
    if (place->setting != TOUCHING && place->format.width > 0 &&
        number_format_is_always_wider(&place->format)) {
        place->format.width = 0;
    }
    g_autofree double *direction = steepest_direction(place);
    double values[PROBE_COUNT];
    for (size_t i = 0; i < PROBE_COUNT; i++) {
        values[i] = value_at(place, direction, 0, probes[i]);
    }
    place->median = values[0];
    place->spread = find_spread(values);
    place->is_checked = true;
    for (size_t i = 0; i < PROBE_COUNT; i++) {
        if (i > 0 && !isfinite(values[i]) && !*warning) {
            *warning = g_strdup_printf("the marker %s is not finite at %.2g standard deviations "
                                       "from the medians, and a run there would stop the study",
                                       place->text, fabs(probes[i]));
        } else if ((i == 0 || isfinite(values[i])) &&
                   !check_room(place, values[i], warning, error)) {
            return false;
        }
    }
    for (size_t point = 1; varies_by_point(place) && point < place->block->point_count; point++) {
        if (!check_room(place, value_at(place, direction, point, 0), warning, error)) {
            g_prefix_error(error, "at point %zu, ", point + 1);
            return false;
        }
    }
    g_autofree char *coarse = NULL;
    if (place->format.conversion && place->setting != IN_REMARK &&
        !check_rounding(place, values, &coarse, error)) {
        return false;
    }
    *warning = *warning ? *warning : g_steal_pointer(&coarse);
    return true;
}
