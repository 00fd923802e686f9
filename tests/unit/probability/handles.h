/* Short ways to make and ask distribution handles. */
#ifndef TESTS_UNIT_PROBABILITY_HANDLES_H
#define TESTS_UNIT_PROBABILITY_HANDLES_H

#include <string.h>
#include <tailrank/distribution.h>

#include "unit.h"

static inline tr_distribution *make(tr_distribution_family family, double a, double b, double c) {
    tr_distribution *distribution = NULL;
    assert_ok(tr_distribution_create(family, (double[]){a, b, c, c + 2}, &distribution));
    return distribution;
}

static inline tr_distribution *make_discrete(size_t count, const double *values,
                                             const double *probabilities) {
    tr_distribution *distribution = NULL;
    assert_ok(tr_distribution_create_from_points(TR_DISTRIBUTION_DISCRETE, count, values,
                                                 probabilities, &distribution));
    return distribution;
}

static inline double physical(const tr_distribution *distribution, double u) {
    tr_distribution_to_physical(distribution, 1, &u, &u);
    return u;
}

static inline double standard(const tr_distribution *distribution, double x) {
    tr_distribution_to_standard(distribution, 1, &x, &x);
    return x;
}

static inline double normal_cdf(double u) {
    return erfc(-u / M_SQRT2) / 2;
}

static inline void check_refused(tr_status status, const char *words) {
    assert_int_equal(status, TR_INVALID);
    if (!strstr(tr_error_message(), words)) {
        fail_msg("'%s' is not in: %s", words, tr_error_message());
    }
}

#endif
