#include "support/surrogate_cases.h"

#include "unit.h"

#include <gsl/gsl_sf_hermite.h>
#include <gsl/gsl_sf_legendre.h>

enum {
    VALIDATION_POINTS = 2000,
    VALIDATION_SEED = 987654321
};

surrogate_case case_random(case_function function, tr_basis basis, size_t dimension, size_t count,
                           uint64_t seed) {
    surrogate_case sample = {.bases = test_calloc(dimension, sizeof(tr_basis)),
                             .u = test_calloc(dimension * count, sizeof(double)),
                             .y = test_calloc(count, sizeof(double)),
                             .function = function};
    sample.data = (tr_training_set){dimension, count, sample.bases, sample.u, sample.y};
    for (size_t i = 0; i < dimension; i++) {
        sample.bases[i] = basis;
    }
    tr_random_normal(tr_stream_from_seed(seed), dimension, 0, count, sample.u);
    case_evaluate(&sample);
    return sample;
}

void case_evaluate(const surrogate_case *sample) {
    const tr_training_set *data = &sample->data;
    double *point = test_calloc(data->dimension, sizeof(double));
    for (size_t k = 0; k < data->count; k++) {
        for (size_t i = 0; i < data->dimension; i++) {
            point[i] = data->u[i * data->count + k];
        }
        sample->y[k] = sample->function(data->dimension, point);
    }
    test_free(point);
}

void case_free(const surrogate_case *sample) {
    test_free(sample->bases);
    test_free(sample->u);
    test_free(sample->y);
}

double case_empirical_error(const surrogate_case *sample, tr_model model) {
    double *predicted = test_calloc(sample->data.count, sizeof(double));
    assert_ok(model.evaluate(model.context, sample->data.count, sample->u, predicted));
    tr_error_sum sum = {0};
    tr_error_add(&sum, NULL, sample->data.count, sample->y, predicted);
    test_free(predicted);
    return tr_error_relative(&sum);
}

double case_validation_error(const surrogate_case *sample, tr_model model) {
    const surrogate_case fresh =
        case_random(sample->function, sample->bases[0], sample->data.dimension, VALIDATION_POINTS,
                    VALIDATION_SEED);
    const double error = case_empirical_error(&fresh, model);
    case_free(&fresh);
    return error;
}

double plain_polynomial(tr_basis basis, size_t degree, double u) {
    const double order = (double)degree;
    return basis == TR_HERMITE
               ? gsl_sf_hermite_prob((int)degree, u) / sqrt(tgamma(order + 1))
               : gsl_sf_legendre_Pl((int)degree, erf(u * M_SQRT1_2)) * sqrt(2 * order + 1);
}

double plain_term(const tr_basis *bases, size_t factor_count, const tr_pce_factor *factors,
                  size_t count, const double *u) {
    double product = 1;
    for (size_t f = 0; f < factor_count; f++) {
        const size_t input = factors[f].input;
        product *= plain_polynomial(bases[input], factors[f].degree, u[input * count]);
    }
    return product;
}

double input_sum(size_t dimension, const double *u) {
    double sum = 0;
    for (size_t i = 0; i < dimension; i++) {
        sum += u[i];
    }
    return sum;
}

double lognormal_product(size_t dimension, const double *u) {
    return exp(0.3 * input_sum(dimension, u) / sqrt((double)dimension));
}

double ishigami(size_t dimension, const double *u) {
    assert_int_equal(dimension, 3);
    double x[3];
    for (size_t i = 0; i < 3; i++) {
        x[i] = M_PI * erf(u[i] * M_SQRT1_2);
    }
    return sin(x[0]) * (1 + 0.1 * pow(x[2], 4)) + 7 * pow(sin(x[1]), 2);
}

bool stop_at_once(void *context, double done, double total) {
    (void)context;
    assert_between(done, 0, total);
    return false;
}
