/* The rank and degree of an LRA, by 3-fold cross-validation. */
#ifndef TR_SURROGATE_LRA_SELECTION_H
#define TR_SURROGATE_LRA_SELECTION_H

#include "surrogate/regression.h"

typedef struct {
    size_t rank, degree;
    double error;
} tr_lra_choice;

tr_status tr_lra_select(const tr_regression *regression, const tr_lra_options *options,
                        tr_lra_choice *choice);

#endif
