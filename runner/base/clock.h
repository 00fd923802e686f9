#ifndef RUNNER_BASE_CLOCK_H
#define RUNNER_BASE_CLOCK_H

#include <glib.h>

/* Seconds on a clock that never jumps, and is the same in every process of this machine. */
static inline double clock_now(void) {
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

#endif
