/* The Gaussian process behind the adaptive design, against plain versions of its formulas. */
#include "core/parallel.h"
#include "gp/kriging/likelihood.h"
#include "gp/kriging/prior.h"
#include "gp/process.h"
#include "support/allocation_sweep.h"
#include "unit.h"

#include <gsl/gsl_sf_gamma.h>
#include <gsl/gsl_sf_hermite.h>
#include <string.h>

enum {
    INPUTS = 3,
    RIDGES = 2,
    COUNT = 70, /* not a whole number of strips or groups */
    QUERIES = 300
};

typedef struct {
    double effects[TR_GP_DEGREE * INPUTS], points[INPUTS * COUNT], coefficients[COUNT];
    tr_gp_parts parts;
} random_gp;

static void draw_gp(random_gp *gp) {
    static const double centres[] = {0.1, -0.2, 0.3};
    static const double scales[] = {1.5, 0.7, 1};
    static const double knees[] = {0, 0, 0};
    static const double weights[] = {0.5, 0.02, 1.3};
    static const double directions[RIDGES * INPUTS] = {0.3, -0.4, 0.1, 0, 0.2, 0.5};
    tr_random_normal(tr_stream_from_seed(1), 1, 0, COUNT_OF(gp->effects), gp->effects);
    tr_random_normal(tr_stream_from_seed(2), INPUTS, 0, COUNT, gp->points);
    tr_random_normal(tr_stream_from_seed(3), 1, 0, COUNT, gp->coefficients);
    gp->parts = (tr_gp_parts){.inputs = INPUTS,
                              .count = COUNT,
                              .centres = centres,
                              .scales = scales,
                              .knees = knees,
                              .warp = {.centre = 2, .width = 3, .offset = 0.5, .scale = 0.01},
                              .constant = 0.25,
                              .effects = gp->effects,
                              .shape = {0.3, 0.01, 2, 0.8, 0.5, 7},
                              .metric = {weights, RIDGES, directions},
                              .points = gp->points,
                              .coefficients = gp->coefficients};
}

static double metric_entry(const tr_gp_metric *metric, size_t i, size_t j) {
    double entry = i == j ? metric->weights[i] : 0;
    for (size_t ridge = 0; ridge < metric->ridges; ridge++) {
        entry += metric->directions[ridge * INPUTS + i] * metric->directions[ridge * INPUTS + j];
    }
    return entry;
}

/* The formula of the public header, at a point whose variables are QUERIES apart. */
static double plain_prediction(const tr_gp_parts *p, const double *u) {
    double v[INPUTS];
    double z = p->constant;
    for (size_t i = 0; i < INPUTS; i++) {
        v[i] = (u[i * QUERIES] - p->centres[i]) / p->scales[i];
        for (unsigned degree = 1; degree <= TR_GP_DEGREE; degree++) {
            z += p->effects[(size_t)(degree - 1) * INPUTS + i] *
                 gsl_sf_hermite_prob((int)degree, v[i]) / sqrt(gsl_sf_fact(degree));
        }
    }
    for (size_t k = 0; k < p->count; k++) {
        double s = 0;
        double square = 0;
        for (size_t i = 0; i < INPUTS; i++) {
            for (size_t j = 0; j < INPUTS; j++) {
                const double entry = metric_entry(&p->metric, i, j);
                const double *point = p->points + k;
                s += entry * v[i] * point[j * p->count];
                square += entry * (v[i] - point[i * p->count]) * (v[j] - point[j * p->count]);
            }
        }
        const double a = p->shape.smooth_rate * sqrt(square);
        const double b = p->shape.rough_rate * sqrt(square);
        z += p->coefficients[k] *
             (p->shape.quadratic * s * s + p->shape.cubic * s * s * s +
              p->shape.smooth * (1 + a + a * a / 3) * exp(-a) + p->shape.rough * (1 + b) * exp(-b));
    }
    return p->warp.centre + p->warp.width * sinh(p->warp.offset + p->warp.scale * z);
}

static tr_status predict(const tr_gp_parts *parts, const double *u, double *y) {
    tr_gp *gp = NULL;
    tr_status status = tr_gp_create(parts, NULL, &gp);
    if (status == TR_OK) {
        const tr_model model = tr_gp_model(gp);
        status = model.evaluate(model.context, QUERIES, u, y);
    }
    tr_gp_free(gp);
    return status;
}

UNIT_TEST(every_instruction_set_predicts_by_the_stated_formula) {
    random_gp gp;
    draw_gp(&gp);
    double u[INPUTS * QUERIES];
    double y[QUERIES] = {0};
    tr_random_normal(tr_stream_from_seed(4), INPUTS, 0, QUERIES, u);
    for (tr_isa isa = TR_ISA_PORTABLE; isa <= TR_ISA_AVX512; isa++) {
        tr_isa_limit(isa);
        assert_ok(predict(&gp.parts, u, y));
        for (size_t k = 0; k < QUERIES; k++) {
            const double expected = plain_prediction(&gp.parts, u + k);
            assert_near(y[k], expected, 1e-11 * (1 + fabs(expected)));
        }
    }
}

UNIT_TEST(unsound_parts_are_refused_by_name) {
    random_gp gp;
    tr_gp *made = NULL;
    draw_gp(&gp);
    gp.coefficients[5] = NAN;
    assert_int_equal(tr_gp_create(&gp.parts, NULL, &made), TR_INVALID);
    assert_non_null(strstr(tr_error_message(), "coefficients"));
    draw_gp(&gp);
    gp.parts.warp.scale = 0;
    assert_int_equal(tr_gp_create(&gp.parts, NULL, &made), TR_INVALID);
    draw_gp(&gp);
    gp.parts.space = TR_GP_PHYSICAL;
    assert_int_equal(tr_gp_create(&gp.parts, NULL, &made), TR_INVALID);
    assert_null(made);
}

static tr_status attempt_prediction(void *parts) {
    const double u[INPUTS * QUERIES] = {0};
    double y[QUERIES];
    return predict(parts, u, y);
}

UNIT_TEST(a_surrogate_survives_failed_allocations) {
    random_gp gp;
    draw_gp(&gp);
    sweep_allocations(attempt_prediction, &gp.parts);
}

static void fill_responses(size_t count, const double *u, double *y) {
    for (size_t k = 0; k < count; k++) {
        y[k] = u[k] + sin(2 * u[count + k]) + 0.3 * u[k] * u[2 * count + k];
    }
}

UNIT_TEST(the_likelihood_has_the_gradient_of_finite_differences) {
    const size_t size = tr_prior_size(INPUTS, RIDGES);
    double *parameters = TR_NEW_BLOCK(2, size);
    double *gradient = parameters + size;
    const tr_observations shape = {.inputs = INPUTS, .count = COUNT, .columns = 1, .exact = COUNT};
    double *storage = TR_NEW(double, tr_likelihood_size(&shape));
    tr_likelihood likelihood = tr_likelihood_place(&shape, RIDGES, storage);
    likelihood.free_amplitude = true;
    const tr_objective objective = tr_likelihood_objective(&likelihood);
    tr_random_normal(tr_stream_from_seed(5), INPUTS, 0, COUNT, likelihood.v);
    fill_responses(COUNT, likelihood.v, likelihood.z);
    tr_random_uniform(tr_stream_from_seed(6), 1, 0, size, parameters);
    for (tr_isa isa = TR_ISA_PORTABLE; isa <= TR_ISA_AVX512; isa++) {
        tr_isa_limit(isa);
        objective.value(&likelihood, parameters);
        objective.gradient(&likelihood, parameters, gradient);
        for (size_t i = 0; i < size; i++) {
            const double step = 1e-4;
            parameters[i] += step;
            const double above = objective.value(&likelihood, parameters);
            parameters[i] -= 2 * step;
            const double below = objective.value(&likelihood, parameters);
            parameters[i] += step;
            assert_near(gradient[i], (above - below) / (2 * step), 1e-4 * (1 + fabs(gradient[i])));
        }
    }
    free(parameters);
    free(storage);
}

static double rosenbrock(void *context, const double *x) {
    (void)context;
    return pow(1 - x[0], 2) + 100 * pow(x[1] - x[0] * x[0], 2);
}

static void rosenbrock_gradient(void *context, const double *x, double *gradient) {
    (void)context;
    gradient[1] = 200 * (x[1] - x[0] * x[0]);
    gradient[0] = 2 * (x[0] - 1) - 2 * x[0] * gradient[1];
}

UNIT_TEST(the_minimiser_follows_rosenbrocks_valley) {
    double x[] = {-1.2, 1};
    double *workspace = TR_NEW(double, tr_minimise_workspace_size(2));
    tr_minimise(&(tr_objective){2, rosenbrock, rosenbrock_gradient, NULL}, 100, 1e-16, x,
                workspace);
    assert_near(x[0], 1, 1e-5);
    assert_near(x[1], 1, 1e-5);
    free(workspace);
}

typedef struct {
    double u[INPUTS * COUNT], y[COUNT];
    tr_atlas atlas;
    tr_process process;
    tr_scratch scratch;
} fit;

static void start_fit(fit *f) {
    *f = (fit){0};
    tr_random_normal(tr_stream_from_seed(7), INPUTS, 0, COUNT, f->u);
    fill_responses(COUNT, f->u, f->y);
    assert_ok(tr_atlas_create(INPUTS, NULL, &f->atlas));
}

static void update(fit *f) {
    assert_ok(tr_process_update(
        &f->process, &f->atlas, f->u,
        &(tr_responses){
            .count = COUNT, .y = f->y, .lowest_threshold = NAN, .highest_threshold = NAN}));
}

static void end_fit(fit *f) {
    tr_process_clear(&f->process);
    free(f->atlas.storage);
    free(f->scratch.values);
}

UNIT_TEST(deviations_cover_the_errors_and_shrink_at_the_runs) {
    fit f;
    start_fit(&f);
    update(&f);
    double u[INPUTS * QUERIES];
    double y[QUERIES];
    double means[QUERIES];
    double deviations[QUERIES];
    tr_random_normal(tr_stream_from_seed(8), INPUTS, 0, QUERIES, u);
    fill_responses(QUERIES, u, y);
    for (tr_isa isa = TR_ISA_PORTABLE; isa <= TR_ISA_AVX512; isa++) {
        tr_isa_limit(isa);
        assert_ok(tr_process_forecast(&f.process, &(tr_query){.count = QUERIES, .u = u}, &f.scratch,
                                      means, deviations));
        double covered = 0;
        double typical = 0;
        double at_runs = 0;
        for (size_t k = 0; k < QUERIES; k++) {
            const double error = tr_warp_apply(&f.process.surface.warp, y[k]) - means[k];
            covered += fabs(error) < 2 * deviations[k] ? 1.0 / QUERIES : 0;
            typical += deviations[k] / QUERIES;
        }
        assert_between(covered, 0.9, 1.001);
        assert_between(typical, 0, 0.1);
        assert_ok(tr_process_forecast(&f.process, &(tr_query){.count = COUNT, .u = f.u}, &f.scratch,
                                      means, deviations));
        for (size_t k = 0; k < COUNT; k++) {
            assert_near(tr_warp_invert(&f.process.surface.warp, means[k]), f.y[k], 1e-3);
            at_runs += deviations[k] / COUNT;
        }
        assert_between(at_runs, 0, typical / 2);
    }
    end_fit(&f);
}

UNIT_TEST(wrong_predictions_widen_later_ones) {
    fit f;
    start_fit(&f);
    update(&f);
    const double u[INPUTS] = {2, -1, 2};
    double mean = 0;
    double before = 0;
    double after = 0;
    assert_ok(tr_process_forecast(&f.process, &(tr_query){.count = 1, .u = u}, &f.scratch, &mean,
                                  &before));
    assert_ok(tr_process_score(&f.process, u, 100, 1, &f.scratch));
    assert_ok(tr_process_forecast(&f.process, &(tr_query){.count = 1, .u = u}, &f.scratch, &mean,
                                  &after));
    assert_between(after / before, 2, 4);
    end_fit(&f);
}

UNIT_TEST(the_warp_finds_the_pole_of_a_capacity_minus_a_product) {
    fit f;
    start_fit(&f);
    for (size_t k = 0; k < COUNT; k++) {
        f.y[k] = 7 - exp(0.5 * f.u[k] - 0.4 * f.u[COUNT + k] + 1);
    }
    update(&f);
    assert_near(f.process.surface.warp.centre, 7, 0.02);
    end_fit(&f);
}

UNIT_TEST(a_ridge_finds_the_direction_of_a_kink) {
    fit f;
    start_fit(&f);
    for (size_t k = 0; k < COUNT; k++) {
        f.y[k] = fabs(f.u[k] - 2 * f.u[COUNT + k] + 2 * f.u[(size_t)2 * COUNT + k]);
    }
    update(&f);
    assert_true(f.process.surface.own.covariance.ridges > 0);
    const double *direction = f.process.surface.own.covariance.directions;
    assert_relative(direction[1] / direction[0], -2, 0.01);
    assert_relative(direction[2] / direction[0], 2, 0.01);
    end_fit(&f);
}

int main(void) {
    tr_libraries_prepare();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_predicts_by_the_stated_formula),
        cmocka_unit_test(unsound_parts_are_refused_by_name),
        cmocka_unit_test(a_surrogate_survives_failed_allocations),
        cmocka_unit_test(the_likelihood_has_the_gradient_of_finite_differences),
        cmocka_unit_test(the_minimiser_follows_rosenbrocks_valley),
        cmocka_unit_test(deviations_cover_the_errors_and_shrink_at_the_runs),
        cmocka_unit_test(wrong_predictions_widen_later_ones),
        cmocka_unit_test(the_warp_finds_the_pole_of_a_capacity_minus_a_product),
        cmocka_unit_test(a_ridge_finds_the_direction_of_a_kink),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
