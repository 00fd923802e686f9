/* Finding where a condition stops holding, to the last bit. */
#ifndef TR_PROBABILITY_BISECTION_H
#define TR_PROBABILITY_BISECTION_H

#include <stdbool.h>

/* `is_short` holds at `near` and not at `far`; it is called at neither. Both are finite. */
static inline double tr_bisect(bool (*is_short)(const void *context, double x), const void *context,
                               double near, double far) {
    double middle = 0.5 * (near + far);
    while (middle != near && middle != far) {
        if (is_short(context, middle)) {
            near = middle;
        } else {
            far = middle;
        }
        middle = 0.5 * (near + far);
    }
    return middle;
}

#endif
