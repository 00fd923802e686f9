#include "core/error.h"
#include "core/memory.h"
#include "surrogate/fitters.h"
#include "surrogate/greedy.h"
#include "surrogate/lra_selection.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Algorithm 1 starts from a product, which suits neither a response that crosses zero nor a
 * logarithm, whose zero depends on the unit. Both are often close to a sum over the inputs, and so
 * is a product that varies little about its mean. They are therefore fitted this many standard
 * deviations above zero, and a constant term takes the shift back. */
static const double SHIFT = 1e4;

static tr_status check_options(const tr_lra_options *options) {
    if (options->min_rank < 1 || options->min_rank > options->max_rank) {
        return TR_FAIL(TR_INVALID, "the ranks %zu to %zu are not a range from 1 up",
                       options->min_rank, options->max_rank);
    }
    if (options->max_iterations == 0) {
        return TR_FAIL(TR_INVALID, "max_iterations is 0, and must be at least 1");
    }
    if (!(options->tolerance >= 0)) {
        return TR_FAIL(TR_INVALID, "the tolerance is %g, and must be 0 or more",
                       options->tolerance);
    }
    return tr_degrees_check(options->min_degree, options->max_degree);
}

static tr_status create_for(const tr_training_set *data, size_t rank, size_t degree, tr_lra **lra) {
    const tr_status status = tr_lra_create(data->dimension, rank, degree, lra);
    if (status == TR_OK) {
        memcpy((*lra)->bases, data->bases, data->dimension * sizeof(tr_basis));
    }
    return status;
}

static void set_last_term_constant(tr_lra *lra, double value) {
    lra->weights[lra->rank - 1] = value;
    for (size_t i = 0; i < lra->dimension; i++) {
        lra->coefficients[((lra->rank - 1) * lra->dimension + i) * (lra->degree + 1)] = 1;
    }
}

static tr_status extract(const tr_greedy *greedy, tr_lra **lra) {
    const tr_regression *regression = greedy->problem.regression;
    for (size_t l = 0; l < greedy->rank; l++) {
        if (!isfinite(greedy->weights[l] * regression->scale)) {
            return TR_FAIL(TR_NUMERICAL, "the weight of term %zu of the LRA overflows", l + 1);
        }
    }
    const bool shifted = regression->offset != 0;
    const size_t degree = greedy->problem.degree;
    const tr_status status = create_for(regression->data, greedy->rank + shifted, degree, lra);
    if (status != TR_OK) {
        return status;
    }
    (*lra)->transform = regression->transform;
    for (size_t l = 0; l < greedy->rank; l++) {
        (*lra)->weights[l] = greedy->weights[l] * regression->scale;
    }
    memcpy((*lra)->coefficients, greedy->coefficients,
           greedy->rank * regression->data->dimension * (degree + 1) * sizeof(double));
    if (shifted) {
        set_last_term_constant(*lra, regression->offset);
    }
    return TR_OK;
}

static tr_status fit_whole_design(const tr_regression *regression, const tr_lra_options *options,
                                  tr_lra_choice choice, tr_lra **lra, tr_lra_quality *quality) {
    const size_t count = regression->data->count;
    const tr_split whole = {.training = count,
                            .training_length = regression->length,
                            .length = regression->length,
                            .places = TR_NEW(size_t, count)};
    double *scratch = tr_als_allocate_scratch(regression);
    tr_greedy greedy = {0};
    tr_status status = TR_OK;
    if (whole.places == NULL || scratch == NULL) {
        status = TR_FAIL_MEMORY();
    } else {
        for (size_t k = 0; k < count; k++) {
            whole.places[k] = k;
        }
        status = tr_greedy_init(
            &greedy, (tr_als_problem){regression, options, &whole, choice.degree}, choice.rank);
    }
    while (status == TR_OK && greedy.rank < choice.rank) {
        tr_greedy_grow(&greedy, scratch);
    }
    if (status == TR_OK) {
        *quality = (tr_lra_quality){choice.error, tr_regression_error(regression, greedy.residuals),
                                    greedy.converged};
        status = extract(&greedy, lra);
    }
    tr_greedy_clear(&greedy);
    free(scratch);
    free(whole.places);
    return status;
}

/* Replaces the LRA if the shifted regression gives a better one. */
static tr_status try_shifted(const tr_regression *regression, tr_lra_options options, tr_lra **lra,
                             tr_lra_quality *quality) {
    /* The constant term counts towards the rank. */
    options.min_rank -= options.min_rank > 1;
    options.max_rank -= options.max_rank > 1;
    tr_lra_choice choice = {0};
    const tr_status status = tr_lra_select(regression, &options, &choice);
    if (status != TR_OK || !tr_error_is_better(choice.error, quality->cv_error)) {
        return status;
    }
    tr_lra_free(*lra);
    *lra = NULL;
    return fit_whole_design(regression, &options, choice, lra, quality);
}

static tr_status choose_and_fit(tr_regression *regression, const tr_lra_options *options,
                                tr_lra **lra, tr_lra_quality *quality) {
    tr_lra_choice choice = {0};
    tr_status status = tr_lra_select(regression, options, &choice);
    if (status == TR_OK) {
        status = fit_whole_design(regression, options, choice, lra, quality);
    }
    if (status != TR_OK || tr_error_is_negligible(choice.error)) {
        return status;
    }
    if (regression->one_sign && options->choose_transform) {
        tr_regression_take_logarithm(regression, SHIFT);
    } else if (!regression->one_sign && options->max_rank > 1 &&
               regression->y_scale < DBL_MAX / SHIFT / SHIFT) {
        tr_regression_standardise(regression, SHIFT);
    } else {
        return TR_OK;
    }
    return try_shifted(regression, *options, lra, quality);
}

static tr_status fit_constant(const tr_regression *regression, size_t degree, tr_lra **lra,
                              tr_lra_quality *quality) {
    const tr_status status = create_for(regression->data, 1, degree, lra);
    if (status == TR_OK) {
        set_last_term_constant(*lra, regression->y_mean * regression->y_scale);
        *quality = (tr_lra_quality){.converged = true};
    }
    return status;
}

tr_status tr_lra_fitter_fit(tr_lra_fitter *fitter, const tr_training_set *data, tr_lra **lra) {
    const tr_lra_options *options = &fitter->options;
    tr_lra_quality *quality = &fitter->quality;
    *lra = NULL;
    tr_regression regression = {0};
    tr_status status = check_options(options);
    if (status == TR_OK) {
        status = tr_regression_init(&regression, data);
    }
    if (status == TR_OK) {
        status = regression.y_variance > 0
                     ? choose_and_fit(&regression, options, lra, quality)
                     : fit_constant(&regression, options->min_degree, lra, quality);
    }
    if (status != TR_OK) {
        tr_lra_free(*lra);
        *lra = NULL;
    }
    tr_regression_clear(&regression);
    return status;
}
