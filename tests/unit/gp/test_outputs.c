/* Processes of outputs that are not smooth, against the functions that made them. */
#include "core/parallel.h"
#include "gp/processes.h"
#include "support/allocation_sweep.h"
#include "unit.h"

#include <string.h>
#include <tailrank/distribution.h>

enum {
    INPUTS = 3,
    MOST_RUNS = 240,
    QUERIES = 400,
    LENGTH = 14
};

typedef double (*response)(const double *u, size_t stride);

typedef struct {
    size_t count;
    double u[INPUTS * MOST_RUNS], y[MOST_RUNS], elements[LENGTH * MOST_RUNS];
    tr_responses responses;
    tr_atlas atlas;
    tr_process process;
    tr_scratch scratch;
    double queries[INPUTS * QUERIES], means[QUERIES], deviations[QUERIES];
} fit;

/* The last `twins` runs lie next to the first ones. */
static fit *draw(response f, size_t count, size_t twins, double threshold) {
    fit *made = calloc(1, sizeof *made);
    assert_ok(made == NULL ? TR_NO_MEMORY : TR_OK);
    made->count = count;
    tr_random_normal(tr_stream_from_seed(11), INPUTS, 0, count, made->u);
    tr_random_normal(tr_stream_from_seed(12), INPUTS, 0, QUERIES, made->queries);
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < INPUTS && k + twins >= count; i++) {
            made->u[i * count + k] = made->u[i * count + k + twins - count] + 0.002;
        }
        made->y[k] = f(made->u + k, count);
    }
    made->responses = (tr_responses){.count = count,
                                     .y = made->y,
                                     .lowest_threshold = threshold,
                                     .highest_threshold = threshold};
    assert_ok(tr_atlas_create(INPUTS, NULL, &made->atlas));
    return made;
}

/* Twice, since the noisy start needs a hypothesis to start from. */
static fit *learn(fit *f) {
    assert_ok(tr_process_update(&f->process, &f->atlas, f->u, &f->responses));
    f->process.surface.own.trained_count = f->process.surface.own.reviewed_count = 0;
    assert_ok(tr_process_update(&f->process, &f->atlas, f->u, &f->responses));
    return f;
}

static void forecast(fit *f, double level) {
    const tr_query query = {.count = QUERIES, .u = f->queries, .level = {level, true}};
    assert_ok(tr_process_forecast(&f->process, &query, &f->scratch, f->means, f->deviations));
}

static void end(fit *f) {
    tr_process_clear(&f->process);
    free(f->atlas.storage);
    free(f->scratch.values);
    free(f);
}

/* At most a share of the queries is in doubt about its side of the level, and hardly any of the
 * rest is wrong. */
static void check_sides(fit *f, response truth, double level, double most_doubt) {
    forecast(f, level);
    const double cut = tr_process_scale(&f->process, (tr_gp_level){level, true});
    double doubtful = 0;
    double wrong = 0;
    for (size_t k = 0; k < QUERIES; k++) {
        const bool sure = fabs(f->means[k] - cut) > 2 * f->deviations[k];
        doubtful += sure ? 0 : 1.0 / QUERIES;
        wrong += sure && (f->means[k] > cut) != (truth(f->queries + k, QUERIES) >= level) ? 1 : 0;
    }
    assert_between(doubtful, 0, most_doubt);
    assert_between(wrong, 0, 1);
}

/* The surrogate predicts what the process does, and has the indices that plain sampling finds. */
static void check_export(fit *f) {
    tr_gp *gp = NULL;
    double y[QUERIES];
    forecast(f, NAN);
    assert_ok(tr_process_export(&f->process, &gp));
    const tr_model model = tr_gp_model(gp);
    assert_ok(model.evaluate(model.context, QUERIES, f->queries, y));
    for (size_t k = 0; k < QUERIES; k++) {
        assert_near(y[k], tr_process_value(&f->process, f->means[k]), 1e-6 * (1 + fabs(y[k])));
    }
    const size_t ends[] = {1, INPUTS};
    double indices[4][2];
    tr_sensitivity plain = {.first = indices[0], .total = indices[1]};
    tr_sensitivity quick = {.first = indices[2], .total = indices[3]};
    assert_ok(tr_sensitivity_sample_groups(&model, 2, ends, tr_stream_from_seed(1), 300,
                                           (tr_progress){0}, &plain));
    assert_ok(
        tr_gp_sensitivity(gp, 2, ends, tr_stream_from_seed(1), 300, (tr_progress){0}, &quick));
    for (size_t group = 0; group < 2; group++) {
        assert_near(quick.first[group], plain.first[group], 1e-6);
        assert_near(quick.total[group], plain.total[group], 1e-6);
    }
    tr_gp_free(gp);
}

static double plane(const double *u, size_t stride) {
    return 0.8 * u[0] - 0.6 * u[stride];
}

static double curved(const double *u, size_t stride) {
    return plane(u, stride) + 0.1 * u[2 * stride] * u[2 * stride];
}

static double clamped(const double *u, size_t stride) {
    return fmax(0, plane(u, stride) - 0.5);
}

static double rounded(const double *u, size_t stride) {
    return round(2 * plane(u, stride)) / 2;
}

static double flag(const double *u, size_t stride) {
    return plane(u, stride) > 1 ? 7 : 3;
}

static double jump(const double *u, size_t stride) {
    return u[2 * stride] + (plane(u, stride) > 0.3 ? 2 + u[0] : 0);
}

static double two_modes(const double *u, size_t stride) {
    return fmin(2 - plane(u, stride), 2.2 + u[2 * stride]);
}

/* Uniform between 0 and 1, and unrelated at any two points. */
static double scatter(const double *u, size_t stride) {
    const double large = 43758.5453 * sin(9871 * u[0] + 7919 * u[stride]);
    return large - floor(large);
}

static double skewed_noise(const double *u, size_t stride) {
    return plane(u, stride) - 0.2 * log(scatter(u, stride));
}

static double ripples(const double *u, size_t stride) {
    return plane(u, stride) + 0.2 * sin(9 * u[0] + 7 * u[stride]) * sin(8 * u[2 * stride]);
}

UNIT_TEST(a_smooth_output_stays_one_surface) {
    for (size_t count = 10; count <= 30; count += 4) {
        fit *f = learn(draw(curved, count, 0, 1));
        const tr_process_traits traits = tr_process_describe(&f->process);
        assert_false(traits.bounded || traits.rounded || traits.wants_twin);
        end(f);
    }
}

UNIT_TEST(runs_at_a_clamp_are_bounds) {
    fit *f = learn(draw(clamped, 30, 0, 0.1));
    check_sides(f, clamped, 0.1, 0.01);
    check_sides(f, clamped, 0, 0);
    check_export(f);
    end(f);
}

UNIT_TEST(a_threshold_on_a_rounded_output_lies_between_its_values) {
    fit *f = learn(draw(rounded, 60, 0, 1));
    assert_true(tr_process_describe(&f->process).rounded);
    check_sides(f, rounded, 1, 0.1);
    check_sides(f, rounded, 1.1, 0.1);
    check_export(f);
    end(f);
}

static double whole(const double *u, size_t stride) {
    return round(plane(u, stride) / 2.5);
}

UNIT_TEST(ties_in_the_last_step_of_a_rounded_output_are_no_clamp) {
    fit *f = learn(draw(whole, 60, 0, NAN));
    assert_true(f->process.surface.ties.steps.highest == 1);
    assert_between(tr_process_value(&f->process, 20), 2, INFINITY);
    end(f);
}

static double corner(const double *u, size_t stride) {
    return u[0] > 0.8 || u[stride] > 1 || u[2 * stride] < -1.3;
}

UNIT_TEST(a_flag_with_corners_is_doubted_enough) {
    fit *f = learn(draw(corner, 160, 0, 0.5));
    check_sides(f, corner, 0.5, 0.7);
    end(f);
}

static double two_jumps(const double *u, size_t stride) {
    return 0.1 * u[2 * stride] + (u[0] > 1.2 ? 2 : 0) + (u[0] > 1.2 && u[stride] > 0 ? 3 : 0);
}

UNIT_TEST(branches_give_way_to_regimes_as_runs_close_in_on_a_jump) {
    fit *f = learn(draw(two_jumps, 50, 0, 1));
    for (size_t count = 60; count <= 80; count += 10) {
        f->count = f->responses.count = count;
        tr_random_normal(tr_stream_from_seed(11), INPUTS, 0, count, f->u);
        for (size_t k = 0; k < count; k++) {
            f->y[k] = two_jumps(f->u + k, count);
        }
        learn(f);
    }
    assert_true(tr_process_describe(&f->process).by_level);
    end(f);
}

UNIT_TEST(a_flag_is_classified_and_sure_deep_on_its_side) {
    fit *f = learn(draw(flag, 60, 0, 5));
    assert_true(tr_process_describe(&f->process).discrete);
    check_sides(f, flag, 7, 0.3);
    check_export(f);
    const double origin[INPUTS] = {0};
    const tr_query query = {.count = 1, .u = origin};
    double share = 1;
    assert_ok(tr_process_forecast(&f->process, &query, &f->scratch, f->means, f->deviations));
    assert_ok(tr_process_information(&f->process, &query, &f->scratch, &share));
    const double cut = tr_process_scale(&f->process, (tr_gp_level){5, true});
    assert_between((cut - f->means[0]) / f->deviations[0], 7, INFINITY);
    assert_between(share, 0, 0.01);
    end(f);
}

UNIT_TEST(a_jump_gets_two_regimes_even_where_their_values_overlap) {
    fit *f = learn(draw(jump, 80, 0, 1));
    assert_true(tr_process_describe(&f->process).by_level);
    check_sides(f, jump, 1, 0.25);
    check_sides(f, jump, 3, 0.1);
    check_export(f);
    double far[3][QUERIES];
    assert_ok(tr_process_far_side(&f->process, QUERIES, f->queries, &f->scratch,
                                  (tr_far_side){far[0], far[1], far[2]}));
    for (size_t k = 0; k < QUERIES; k++) {
        const double sum = far[2][k] + tr_process_value(&f->process, f->means[k]);
        assert_near(sum, 2 * f->queries[(size_t)2 * QUERIES + k] + 2 + f->queries[k], 1e-2);
    }
    end(f);
}

UNIT_TEST(each_mode_of_a_minimum_gets_a_branch) {
    fit *f = learn(draw(two_modes, 28, 0, 0));
    assert_int_equal(f->process.pieces.count, 2);
    assert_int_equal(f->process.pieces.joining, TR_GP_LEAST);
    check_sides(f, two_modes, 1, 0.005);
    check_export(f);
    f->count = f->responses.count = 30;
    tr_random_normal(tr_stream_from_seed(11), INPUTS, 0, f->count, f->u);
    f->u[29] = -4;
    for (size_t k = 0; k < f->count; k++) {
        f->y[k] = fmin(two_modes(f->u + k, f->count), 20 + 6 * f->u[k]);
    }
    assert_int_equal(learn(f)->process.pieces.count, 3);
    end(f);
}

static double printed_modes(const double *u, size_t stride) {
    return round(50 * two_modes(u, stride)) / 50;
}

UNIT_TEST(modes_that_are_printed_with_few_digits_get_branches_too) {
    fit *f = learn(draw(printed_modes, 40, 0, 1));
    assert_true(tr_process_describe(&f->process).branches);
    const double edge = tr_process_scale(&f->process, (tr_gp_level){1.001, true});
    assert_near(edge, tr_warp_apply(&f->process.pieces.warp, 1.01), 1e-9);
    check_sides(f, printed_modes, 1.001, 0.03);
    check_export(f);
    end(f);
}

static double runs_out(const double *u, size_t stride) {
    return plane(u, stride) > 1.5 ? 3 + u[2 * stride] : 100;
}

UNIT_TEST(a_jump_to_a_clamp_gets_regimes_once_its_predictions_miss) {
    fit *f = learn(draw(runs_out, 60, 0, 1));
    assert_false(tr_process_describe(&f->process).by_level);
    f->process.surface.calibration = (tr_calibration){.weight = 1, .errors = 2};
    f->process.reviewed_count = 0;
    assert_true(tr_process_describe(&learn(f)->process).by_level);
    end(f);
}

UNIT_TEST(the_highest_grade_so_far_does_not_hide_the_next) {
    fit *f = learn(draw(whole, 60, 0, 1.5));
    assert_true(isinf(f->process.surface.ties.steps.highest));
    end(f);
}

UNIT_TEST(a_flag_drifts_if_its_runs_keep_falling_on_the_rare_side) {
    tr_calibration steady = {.flag = true, .rare_side = -1};
    tr_calibration creeping = steady;
    const tr_outcome above = {.deviation = 1, .spread = 1, .high = INFINITY};
    const tr_outcome below = {.deviation = 1, .spread = 1, .low = -(double)INFINITY};
    for (size_t run = 0; run < 8; run++) {
        tr_calibration_add(&steady, run % 2 == 0 ? &above : &below, 1, 30);
        tr_calibration_add(&creeping, &below, 1, 30);
    }
    assert_near(tr_calibration_drift(&steady), 1, 0);
    assert_between(tr_calibration_drift(&creeping), 2, 3);
}

UNIT_TEST(one_run_of_a_hidden_mode_starts_a_branch) {
    fit *f = draw(plane, 20, 0, 3);
    f->u[2 * 20 + 19] = 4;
    f->y[19] = 5;
    learn(f);
    assert_int_equal(f->process.pieces.joining, TR_GP_GREATEST);
    /* However vague it is, it can't bring the output down to a level far below. */
    forecast(f, -5);
    const double cut = tr_process_scale(&f->process, (tr_gp_level){-5, true});
    for (size_t k = 0; k < QUERIES; k++) {
        assert_between((f->means[k] - cut) / f->deviations[k], 20, INFINITY);
    }
    end(f);
}

UNIT_TEST(twins_show_noise_with_its_size_and_skew) {
    fit *f = learn(draw(skewed_noise, 60, 0, NAN));
    assert_true(tr_process_describe(&f->process).wants_twin);
    assert_true(tr_process_describe(&f->process).noise == 0);
    end(f);
    f = learn(draw(skewed_noise, MOST_RUNS, 4, NAN));
    const double u[INPUTS * 3] = {0};
    const double draws[] = {-1, 0, 2};
    assert_ok(tr_process_forecast(&f->process, &(tr_query){.count = 3, .u = u, .noise = draws},
                                  &f->scratch, f->means, f->deviations));
    for (size_t k = 0; k < 3; k++) {
        const double truth = -0.2 * log(erfc(draws[k] * M_SQRT1_2) / 2);
        const double z = tr_process_scale(&f->process, (tr_gp_level){truth, true});
        assert_near(f->means[k], z, 1.5 * f->deviations[k]);
        assert_near(tr_process_value(&f->process, f->means[k]), truth, 0.1);
    }
    end(f);
}

UNIT_TEST(a_run_that_the_noise_cannot_explain_is_an_outlier_on_the_side_of_a_threshold) {
    for (int side = -1; side <= 1; side++) {
        fit *f = draw(plane, 120, 4, 4);
        for (size_t k = 0; k < f->count; k++) {
            f->y[k] += 0.3 * scatter(f->u + k, f->count) + (k == 50 ? 0.9 * side : 0);
        }
        assert_int_equal(tr_process_describe(&learn(f)->process).outliers, side > 0);
        end(f);
    }
}

UNIT_TEST(shape_that_the_runs_do_not_resolve_is_not_noise) {
    fit *f = learn(draw(ripples, 60, 3, NAN));
    const tr_process_traits traits = tr_process_describe(&f->process);
    assert_true(traits.noise == 0 && !traits.wants_twin);
    end(f);
    /* Nor is it while the nugget is still large. */
    f = draw(skewed_noise, 120, 2, NAN);
    learn(f);
    f->y[118] = f->y[0] + 1e-4;
    f->y[119] = f->y[1] - 1e-4;
    assert_ok(tr_process_update(&f->process, &f->atlas, f->u, &f->responses));
    assert_true(tr_process_describe(&f->process).noise == 0);
    end(f);
}

static double element(size_t j, const double *u, size_t stride) {
    const double angle = (double)j;
    return j == 0 ? 0.1 : cos(angle) * u[0] + sin(angle) * u[stride] + 0.05 * angle * u[2 * stride];
}

static double peak(const double *u, size_t stride) {
    double largest = 0;
    for (size_t j = 0; j < LENGTH; j++) {
        largest = fmax(largest, fabs(element(j, u, stride)));
    }
    return largest;
}

static fit *draw_series(size_t count) {
    fit *f = draw(peak, count, 0, 2);
    for (size_t k = 0; k < LENGTH * count; k++) {
        f->elements[k] = element(k / count, f->u + k % count, count);
    }
    f->responses.length = LENGTH;
    f->responses.elements = f->elements;
    f->responses.take = TR_TAKE_ABSMAX;
    return f;
}

UNIT_TEST(the_elements_of_a_series_give_its_extreme_from_few_runs) {
    fit *f = learn(draw_series(10));
    check_sides(f, peak, 2, 0.005);
    check_export(f);
    const double u[INPUTS] = {1, -2, 0.5};
    double y[LENGTH];
    assert_ok(tr_process_elements(&f->process, 1, u, &f->scratch, y));
    for (size_t j = 0; j < LENGTH; j++) {
        assert_near(y[j], element(j, u, 1), 1e-3);
    }
    end(f);
}

/* As when a peak wanders along the series from run to run. */
UNIT_TEST(elements_that_fit_worse_than_their_extreme_are_left_aside) {
    fit *f = draw_series(30);
    for (size_t k = 0; k < 30; k++) {
        f->y[k] = 10 + curved(f->u + k, 30);
        f->elements[(size_t)(LENGTH * scatter(f->u + k, 30)) * 30 + k] = f->y[k];
    }
    assert_false(tr_process_describe(&learn(f)->process).series);
    end(f);
}

/* The first output is constant, the second a flag, and the third the only one that is curved. */
static tr_status share(fit *f, tr_processes *set) {
    tr_responses responses[LENGTH];
    for (size_t k = 0; k < f->count; k++) {
        f->elements[f->count + k] = flag(f->u + k, f->count);
        f->elements[2 * f->count + k] = sin(2 * f->u[k]);
    }
    for (size_t j = 0; j < LENGTH; j++) {
        responses[j] = (tr_responses){.count = f->count,
                                      .y = f->elements + j * f->count,
                                      .lowest_threshold = NAN,
                                      .highest_threshold = NAN};
    }
    const tr_status status = tr_processes_create(LENGTH, set);
    return status == TR_OK ? tr_processes_update(set, &f->atlas, f->u, responses) : status;
}

UNIT_TEST(many_outputs_share_a_covariance_unless_it_does_not_suit_them) {
    fit *f = draw_series(30);
    tr_processes set;
    assert_ok(share(f, &set));
    const double u[INPUTS] = {1, -2, 0.5};
    double means[LENGTH];
    double deviations[LENGTH];
    assert_ok(tr_processes_forecast(&set, 1, u, &f->scratch, means, deviations));
    for (size_t j = 0; j < LENGTH; j++) {
        const double truth = j == 1 ? flag(u, 1) : j == 2 ? sin(2) : element(j, u, 1);
        assert_near(tr_process_value(&set.each[j], means[j]), truth, 0.01);
        assert_true((set.each[j].surface.shared != NULL) == (j > 2));
    }
    tr_processes_clear(&set);
    end(f);
}

UNIT_TEST(a_discrete_input_leaves_only_physical_variables_and_its_repeats_are_no_ties) {
    tr_distribution *counts = NULL;
    tr_joint *joint = NULL;
    assert_ok(tr_distribution_create(TR_DISTRIBUTION_POISSON, (double[]){1.5, 0, 0, 0}, &counts));
    assert_ok(tr_joint_compose(INPUTS, (const tr_distribution *[]){counts, counts, counts}, NULL, 0,
                               NULL, &joint));
    fit *f = draw(plane, 60, 0, NAN);
    free(f->atlas.storage);
    assert_ok(tr_atlas_create(INPUTS, joint, &f->atlas));
    double x[INPUTS * QUERIES];
    tr_joint_to_physical(joint, INPUTS, f->count, f->u, x);
    for (size_t k = 0; k < f->count; k++) {
        f->y[k] = x[k] + x[f->count + k];
    }
    assert_false(tr_process_describe(&learn(f)->process).rounded);
    forecast(f, NAN);
    tr_joint_to_physical(joint, INPUTS, QUERIES, f->queries, x);
    for (size_t k = 0; k < QUERIES; k++) {
        assert_near(tr_process_value(&f->process, f->means[k]), x[k] + x[QUERIES + k], 1e-3);
    }
    end(f);
    tr_joint_free(joint);
    tr_distribution_free(counts);
}

static tr_status attempt_update(void *context) {
    const fit *f = context;
    tr_process process = {0};
    tr_gp *gp = NULL;
    tr_status status = tr_process_update(&process, &f->atlas, f->u, &f->responses);
    status = status == TR_OK ? tr_process_export(&process, &gp) : status;
    tr_gp_free(gp);
    tr_process_clear(&process);
    return status;
}

static tr_status attempt_sharing(void *context) {
    tr_processes set;
    const tr_status status = share(context, &set);
    tr_processes_clear(&set);
    return status;
}

static double step(const double *u, size_t stride) {
    return u[2 * stride] + (plane(u, stride) > 0.3 ? 50 : 0);
}

UNIT_TEST(every_form_survives_failed_allocations) {
    fit *f = draw(step, 12, 0, 25);
    sweep_allocations(attempt_update, f);
    end(f);
    f = draw_series(8);
    sweep_allocations(attempt_update, f);
    sweep_allocations(attempt_sharing, f);
    end(f);
}

int main(void) {
    tr_libraries_prepare();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_smooth_output_stays_one_surface),
        cmocka_unit_test(runs_at_a_clamp_are_bounds),
        cmocka_unit_test(a_threshold_on_a_rounded_output_lies_between_its_values),
        cmocka_unit_test(ties_in_the_last_step_of_a_rounded_output_are_no_clamp),
        cmocka_unit_test(a_flag_with_corners_is_doubted_enough),
        cmocka_unit_test(branches_give_way_to_regimes_as_runs_close_in_on_a_jump),
        cmocka_unit_test(a_flag_is_classified_and_sure_deep_on_its_side),
        cmocka_unit_test(a_jump_gets_two_regimes_even_where_their_values_overlap),
        cmocka_unit_test(each_mode_of_a_minimum_gets_a_branch),
        cmocka_unit_test(modes_that_are_printed_with_few_digits_get_branches_too),
        cmocka_unit_test(a_jump_to_a_clamp_gets_regimes_once_its_predictions_miss),
        cmocka_unit_test(the_highest_grade_so_far_does_not_hide_the_next),
        cmocka_unit_test(a_flag_drifts_if_its_runs_keep_falling_on_the_rare_side),
        cmocka_unit_test(one_run_of_a_hidden_mode_starts_a_branch),
        cmocka_unit_test(twins_show_noise_with_its_size_and_skew),
        cmocka_unit_test(
            a_run_that_the_noise_cannot_explain_is_an_outlier_on_the_side_of_a_threshold),
        cmocka_unit_test(shape_that_the_runs_do_not_resolve_is_not_noise),
        cmocka_unit_test(the_elements_of_a_series_give_its_extreme_from_few_runs),
        cmocka_unit_test(elements_that_fit_worse_than_their_extreme_are_left_aside),
        cmocka_unit_test(many_outputs_share_a_covariance_unless_it_does_not_suit_them),
        cmocka_unit_test(
            a_discrete_input_leaves_only_physical_variables_and_its_repeats_are_no_ties),
        cmocka_unit_test(every_form_survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
