#include "gp/output/calibration.h"

#include "gp/kriging/bounds.h"

#include <math.h>

/* Before any prediction has been checked, deviations are doubted by this factor. */
static const double FIRST_WIDENING = 2;
/* A flag's runs say too little about the widening to take it down again. */
static const double FIRST_FLAG_WIDENING = 1.7;
/* In deviations, and in spreads: one discovery, such as a kink, must not count for ever. */
static const double LARGEST_SURPRISE = 8;
static const double LARGEST_ERROR = 2;
/* Surprises fade over this many runs, or this fraction of all the runs. */
static const double SHORTEST_MEMORY = 10;
static const double MEMORY_FRACTION = 0.2;
/* An error of so many deviations and spreads may be the first sign of another regime. */
static const double UPSETTING_SURPRISE = 5;
static const double UPSETTING_ERROR = 0.1;
/* A drift fades over so many runs at the boundary. It is measured in deviations, with a variance
 * that a single surprise can't bring to nothing. */
static const double DRIFT_MEMORY = 8;
static const double LEAST_VARIANCE = 0.5;
static const double USUAL_DRIFT = 1.2;
static const double LARGEST_DRIFT = 3;

double tr_calibration_widening(const tr_calibration *calibration) {
    const double first = calibration->flag ? FIRST_FLAG_WIDENING : FIRST_WIDENING;
    const double mean_square = (first * first + calibration->surprises) / (1 + calibration->weight);
    return sqrt(fmax(1, mean_square));
}

double tr_calibration_drift(const tr_calibration *calibration) {
    const double deviations =
        fmax(0, calibration->drift) / sqrt(calibration->drift_variance + LEAST_VARIANCE);
    return fmin(LARGEST_DRIFT, fmax(1, deviations * deviations / (USUAL_DRIFT * USUAL_DRIFT)));
}

static void add_drift(tr_calibration *calibration, const tr_outcome *outcome) {
    const bool above = isinf(outcome->high);
    const double margin = (outcome->mean - (above ? outcome->low : outcome->high)) /
                          hypot(outcome->deviation, outcome->noise);
    const double chance = erfc(-margin * M_SQRT1_2) / 2;
    const double variance = chance * (1 - chance);
    const double kept = 1 - 4 * variance / DRIFT_MEMORY;
    calibration->drift = kept * calibration->drift + calibration->rare_side * (above - chance);
    calibration->drift_variance = kept * kept * calibration->drift_variance + variance;
}

double tr_calibration_misfit(const tr_calibration *calibration) {
    return calibration->weight > 0 ? sqrt(fmax(0, calibration->errors / calibration->weight)) : 0;
}

/* Where only bounds are known, the squared error is its expectation within them. A run that could
 * not have told a wide error from a narrow one then leaves the widening as it is. */
static double error_of(const tr_calibration *calibration, const tr_outcome *outcome) {
    if (outcome->low == outcome->high) {
        return fabs(outcome->low - outcome->mean);
    }
    const double deviation =
        hypot(tr_calibration_widening(calibration) * outcome->deviation, outcome->noise);
    const tr_truncated_normal error = tr_truncate_normal(
        (outcome->low - outcome->mean) / deviation, (outcome->high - outcome->mean) / deviation);
    return deviation * sqrt(error.mean * error.mean + error.variance);
}

void tr_calibration_add(tr_calibration *calibration, const tr_outcome *outcome, double weight,
                        size_t runs) {
    const double error = error_of(calibration, outcome);
    const double surprise =
        fmin(LARGEST_SURPRISE, error / hypot(outcome->deviation, outcome->noise));
    const double share = fmin(LARGEST_ERROR, error / outcome->spread);
    const double noise = fmin(LARGEST_ERROR, outcome->noise / outcome->spread);
    const double kept = 1 - weight / fmax(SHORTEST_MEMORY, MEMORY_FRACTION * (double)runs);
    if (calibration->flag) {
        add_drift(calibration, outcome);
    }
    calibration->upset |= surprise > UPSETTING_SURPRISE && share > UPSETTING_ERROR;
    calibration->surprises = kept * calibration->surprises + weight * surprise * surprise;
    calibration->errors = kept * calibration->errors + weight * (share * share - noise * noise);
    calibration->weight = kept * calibration->weight + weight;
}
