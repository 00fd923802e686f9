#include "reliability/monte_carlo_kernel.h"

#include <math.h>

static void add(tr_tally *tally, const tr_event *event, size_t count, const double *y) {
    const double sign = event->above ? 1 : -1;
    const double threshold = sign * event->threshold;
    uint64_t failures = 0;
    uint64_t failed_runs = 0;
    for (size_t k = 0; k < count; k++) {
        failures += sign * y[k] >= threshold ? 1 : 0;
        failed_runs += isnan(y[k]) ? 1 : 0;
    }
    tally->samples += count;
    tally->failures += failures;
    tally->failed_runs += failed_runs;
}

const tr_tally_kernels TR_KERNEL(tr_tally_kernel) = {add};
