#include <tailrank/statistics.h>

#include "statistics/moments.h"

#include <math.h>

void tr_error_add(tr_error_sum *sum, const tr_event *condition, size_t count, const double *y_model,
                  const double *y_surrogate) {
    tr_error_sum next = *sum;
    for (size_t k = 0; k < count; k++) {
        if (!isfinite(y_model[k]) || (condition && tr_event_margin(condition, y_model[k]) > 0)) {
            continue;
        }
        const double error = y_surrogate[k] - y_model[k];
        next.squared_error += error * error;
        tr_moments_add(y_model[k], ++next.points, &next.mean, &next.spread);
    }
    *sum = next;
}

double tr_error_relative(const tr_error_sum *sum) {
    if (!(sum->spread > 0)) {
        return (double)NAN;
    }
    const double points = (double)sum->points;
    return (sum->squared_error / points) / (sum->spread / (points - 1));
}
