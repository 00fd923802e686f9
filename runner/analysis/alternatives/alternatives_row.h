/* An answer under one of the families that an input's data leave open. */
#ifndef RUNNER_ANALYSIS_ALTERNATIVES_ALTERNATIVES_ROW_H
#define RUNNER_ANALYSIS_ALTERNATIVES_ALTERNATIVES_ROW_H

#include "analysis/results/estimate.h"

#include <tailrank/distribution.h>

typedef enum {
    ALTERNATIVE_ANSWER, /* the family that the study uses */
    ALTERNATIVE_REWEIGHTED,
    ALTERNATIVE_ON_SURROGATE,
    ALTERNATIVE_LINEARISED,
    ALTERNATIVE_ROUGH, /* reweighted, but the sample does not reach where this family fails */
    ALTERNATIVE_UNKNOWN
} alternative_basis;

typedef struct {
    size_t event;
    result_source source; /* of the answer */
    size_t input;         /* in inputs.all */
    tr_distribution_family family;
    double weight; /* its share of the data's evidence */
    double pf;
    alternative_basis basis;
} alternative_row;

#endif
