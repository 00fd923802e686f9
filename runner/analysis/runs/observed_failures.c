#include "analysis/runs/observed_failures.h"

#include <math.h>

enum {
    KEPT = 16
};

/* The kinds of margin that an event's runs have had. */
typedef struct {
    bool zero, whole, fractional;
} margins_seen;

struct observed_failures {
    const study_spec *study;
    GArray **of_event;
    margins_seen *margins;
};

static void clear_failure(void *element) {
    g_free(((observed_failure *)element)->u);
}

observed_failures *observed_failures_new(const study_spec *study) {
    observed_failures *failures = g_new(observed_failures, 1);
    *failures = (observed_failures){study, g_new(GArray *, study->event_count),
                                    g_new0(margins_seen, study->event_count)};
    for (size_t e = 0; e < study->event_count; e++) {
        failures->of_event[e] = g_array_new(FALSE, FALSE, sizeof(observed_failure));
        g_array_set_clear_func(failures->of_event[e], clear_failure);
    }
    return failures;
}

void observed_failures_free(observed_failures *failures) {
    for (size_t e = 0; e < failures->study->event_count; e++) {
        g_array_unref(failures->of_event[e]);
    }
    g_free(failures->of_event);
    g_free(failures->margins);
    g_free(failures);
}

/* u: the point's first coordinate, in a block of rows x stride. */
static void keep_if_near(GArray *kept, size_t dimension, size_t rows, const double *u,
                         size_t stride, bool collapsed) {
    double square = 0;
    for (size_t i = 0; i < rows; i++) {
        square += u[i * stride] * u[i * stride];
    }
    const double distance = sqrt(square);
    guint place = kept->len;
    while (place > 0 && g_array_index(kept, observed_failure, place - 1).distance > distance) {
        place--;
    }
    if (place == KEPT || !isfinite(distance)) {
        return;
    }
    const observed_failure failure = {distance, collapsed, g_new0(double, dimension)};
    for (size_t i = 0; i < rows; i++) {
        failure.u[i] = u[i * stride];
    }
    g_array_insert_val(kept, place, failure);
    g_array_set_size(kept, MIN(kept->len, KEPT));
}

void observed_failures_offer(observed_failures *failures, size_t event, size_t rows, size_t count,
                             const double *u, const double *response) {
    const study_spec *study = failures->study;
    margins_seen *seen = &failures->margins[event];
    for (size_t k = 0; k < count; k++) {
        const double margin = tr_event_margin(&study->events[event].event, response[k]);
        if (isfinite(margin)) {
            seen->zero = seen->zero || margin == 0;
            seen->whole = seen->whole || margin == floor(margin);
            seen->fractional = seen->fractional || margin != floor(margin);
        }
        if (margin <= 0) {
            keep_if_near(failures->of_event[event], study->inputs.dimension, rows, u + k, count,
                         isinf(response[k]));
        }
    }
}

const GArray *observed_failures_of(const observed_failures *failures, size_t event) {
    return failures->of_event[event];
}

bool observed_failures_may_tie(const observed_failures *failures, size_t event) {
    const margins_seen seen = failures->margins[event];
    return seen.zero || (seen.whole && !seen.fractional);
}

double observed_failures_nearest(const observed_failures *failures, size_t event) {
    const GArray *kept = failures->of_event[event];
    return kept->len > 0 ? g_array_index(kept, observed_failure, 0).distance : HUGE_VAL;
}
