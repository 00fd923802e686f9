#include "unit.h"

#include "support/allocation_sweep.h"

#include <tailrank/machine.h>
#include <tailrank/statistics.h>

enum {
    INPUTS = 3,
    SAMPLES = 100001
};

UNIT_TEST(errors_are_relative_to_the_variance_of_the_points_that_count) {
    const double model[] = {1e9 + 1, (double)NAN, 1e9 + 2, 1e9 + 3, 1e9 + 6};
    const double surrogate[] = {1e9 + 2, 0, 1e9 + 2, 1e9 + 1, 1e9 + 7};
    tr_error_sum all = {0};
    tr_error_add(&all, NULL, 2, model, surrogate);
    assert_true(isnan(tr_error_relative(&all)));
    tr_error_add(&all, NULL, 3, model + 2, surrogate + 2);
    assert_int_equal(all.points, 4);
    assert_relative(tr_error_relative(&all), (6.0 / 4) / (14.0 / 3), 1e-7);

    tr_error_sum tail = {0};
    tr_error_add(&tail, &(tr_event){0, 1e9 + 3, true}, COUNT_OF(model), model, surrogate);
    assert_int_equal(tail.points, 2);
    assert_relative(tr_error_relative(&tail), (5.0 / 2) / 4.5, 1e-7);
}

typedef struct {
    double (*of_uniforms)(const double p[INPUTS]);
} response;

static tr_status evaluate(void *context, size_t count, const double *u, double *y) {
    const response *function = context;
    for (size_t k = 0; k < count; k++) {
        double p[INPUTS];
        for (size_t i = 0; i < INPUTS; i++) {
            p[i] = erfc(-u[i * count + k] * M_SQRT1_2) / 2;
        }
        y[k] = function->of_uniforms(p);
    }
    return TR_OK;
}

typedef struct {
    double mean, std, first[INPUTS], total[INPUTS];
} figures;

static tr_status try_sampling(response function, uint64_t samples, figures *found) {
    const tr_model model = {INPUTS, 1, evaluate, &function, true};
    tr_sensitivity sensitivity = {.first = found->first, .total = found->total};
    const tr_status status = tr_sensitivity_sample(&model, tr_stream_from_seed(1), samples,
                                                   (tr_progress){0}, &sensitivity);
    found->mean = sensitivity.mean;
    found->std = sensitivity.std;
    return status;
}

static figures sampled(double (*of_uniforms)(const double p[INPUTS]), uint64_t samples) {
    figures found = {0};
    assert_ok(try_sampling((response){of_uniforms}, samples, &found));
    return found;
}

/* Far from zero, where plain sums of squares would cancel. */
static double raised_ishigami(const double p[INPUTS]) {
    const double x[] = {M_PI * (2 * p[0] - 1), M_PI * (2 * p[1] - 1), M_PI * (2 * p[2] - 1)};
    return 1e8 + sin(x[0]) * (1 + 0.1 * pow(x[2], 4)) + 7 * pow(sin(x[1]), 2);
}

UNIT_TEST(ishigami_has_its_known_indices) {
    const double first[] = {pow(1 + 0.1 * pow(M_PI, 4) / 5, 2) / 2, 49.0 / 8, 0};
    const double joint = 0.01 * pow(M_PI, 8) * 8 / 225;
    const double variance = first[0] + first[1] + joint;
    const figures found = sampled(raised_ishigami, SAMPLES);
    assert_near(found.mean, 1e8 + 3.5, 0.03);
    assert_relative(found.std, sqrt(variance), 0.01);
    for (size_t i = 0; i < INPUTS; i++) {
        assert_near(found.first[i], first[i] / variance, 0.012);
        assert_near(found.total[i], (first[i] + (i == 1 ? 0 : joint)) / variance, 0.012);
    }
}

static const double G_WEIGHTS[INPUTS] = {0, 1, 9};

static double g_function(const double p[INPUTS]) {
    double product = 1;
    for (size_t i = 0; i < INPUTS; i++) {
        product *= (fabs(4 * p[i] - 2) + G_WEIGHTS[i]) / (1 + G_WEIGHTS[i]);
    }
    return product;
}

UNIT_TEST(the_g_function_has_its_known_indices) {
    double parts[INPUTS];
    double mean_square = 1;
    for (size_t i = 0; i < INPUTS; i++) {
        parts[i] = 1 / (3 * pow(1 + G_WEIGHTS[i], 2));
        mean_square *= 1 + parts[i];
    }
    const figures found = sampled(g_function, SAMPLES);
    for (size_t i = 0; i < INPUTS; i++) {
        const double first = parts[i] / (mean_square - 1);
        assert_near(found.first[i], first, 0.012);
        assert_relative(found.total[i], first * mean_square / (1 + parts[i]), 0.025);
    }
}

UNIT_TEST(indices_are_the_same_for_any_thread_count) {
    tr_threads_set(1);
    const figures alone = sampled(g_function, SAMPLES);
    tr_threads_set(0);
    const figures together = sampled(g_function, SAMPLES);
    assert_memory_equal(&alone, &together, sizeof alone);
}

static double constant(const double p[INPUTS]) {
    return 192.53 + 0 * p[0];
}

static double partly_undefined(const double p[INPUTS]) {
    return sqrt(p[0] - 0.1);
}

UNIT_TEST(constant_and_undefined_responses_have_no_indices) {
    const figures flat = sampled(constant, 1000);
    assert_true(flat.mean == 192.53 && flat.std == 0);
    assert_true(isnan(flat.first[0]) && isnan(flat.total[0]));
    const figures undefined = sampled(partly_undefined, 1000);
    assert_true(isnan(undefined.mean) && isnan(undefined.std));
    assert_true(isnan(undefined.first[1]) && isnan(undefined.total[1]));
}

static tr_status sample_briefly(void *context) {
    return try_sampling((response){g_function}, 10, context);
}

UNIT_TEST(failed_allocations_are_reported) {
    figures found;
    sweep_allocations(sample_briefly, &found);
}

static tr_status product_plus_third(void *context, size_t count, const double *u, double *y) {
    (void)context;
    for (size_t k = 0; k < count; k++) {
        y[k] = 2 * u[k] * u[count + k] + u[2 * count + k];
    }
    return TR_OK;
}

UNIT_TEST(an_interaction_within_a_group_is_of_first_order) {
    const tr_model model = {3, 1, product_plus_third, NULL, true};
    double first[2];
    double total[2];
    tr_sensitivity found = {.first = first, .total = total};
    const tr_stream stream = tr_stream_from_seed(1);
    assert_ok(tr_sensitivity_sample_groups(&model, 2, (const size_t[]){2, 3}, stream, 200000,
                                           (tr_progress){0}, &found));
    assert_near(first[0], 0.8, 0.02);
    assert_near(total[0], 0.8, 0.02);
    assert_near(first[1], 0.2, 0.02);
    assert_int_equal(tr_sensitivity_sample_groups(&model, 2, (const size_t[]){2, 2}, stream, 100,
                                                  (tr_progress){0}, &found),
                     TR_INVALID);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_interaction_within_a_group_is_of_first_order),
        cmocka_unit_test(errors_are_relative_to_the_variance_of_the_points_that_count),
        cmocka_unit_test(ishigami_has_its_known_indices),
        cmocka_unit_test(the_g_function_has_its_known_indices),
        cmocka_unit_test(indices_are_the_same_for_any_thread_count),
        cmocka_unit_test(constant_and_undefined_responses_have_no_indices),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
