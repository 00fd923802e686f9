#include "support/reliability_cases.h"

#include <stdio.h>
#include <string.h>

#include "unit.h"

static double rp8(const double *x) {
    return x[0] + 2 * x[1] + 2 * x[2] + x[3] - 5 * x[4] - 5 * x[5];
}

static double rp22(const double *x) {
    return 2.5 - (x[0] + x[1]) / M_SQRT2 + 0.1 * pow(x[0] - x[1], 2);
}

static double rp25(const double *x) {
    return fmax(x[0] * x[0] - 8 * x[1] + 16, -16 * x[0] + x[1] + 32);
}

static double rp28(const double *x) {
    return x[0] * x[1] - 146.14;
}

static double rp33(const double *x) {
    return fmin(3 * sqrt(3) - x[0] - x[1] - x[2], 3 - x[2]);
}

static double rp38(const double *x) {
    const double above =
        x[3] * x[3] - 4 * x[4] * x[5] * x[6] * x[6] + x[3] * (x[5] + 4 * x[4] + 2 * x[5] * x[6]);
    const double below = x[3] * x[4] * (x[3] + x[5] + 2 * x[5] * x[6]);
    return 15.59e4 - x[0] * pow(x[1] / x[2], 3) / 2 * above / below;
}

static double rp53(const double *x) {
    return sin(2.5 * x[0]) + 2 - (x[0] * x[0] + 4) * (x[1] - 1) / 20;
}

static double rp54(const double *x) {
    double sum = -8.951;
    for (size_t i = 0; i < 20; i++) {
        sum += x[i];
    }
    return sum;
}

static double rp57(const double *x) {
    return fmin(fmax(3 - x[0] * x[0] + pow(x[1], 3), 2 - x[0] - 8 * x[1]),
                pow(x[0] + 3, 2) + pow(x[1] + 3, 2) - 4);
}

static double rp75(const double *x) {
    return 3 - x[0] * x[1];
}

static double rp110(const double *x) {
    return fmin(x[0] <= 3.5 ? 0.85 - 0.1 * x[0] : 4 - x[0],
                x[1] <= 2 ? 2.3 - x[1] : 0.5 - 0.1 * x[1]);
}

static double four_branch(const double *x) {
    const double across = fabs(x[0] - x[1]);
    return fmin(3 + 0.1 * across * across - fabs(x[0] + x[1]) / M_SQRT2, 7 / M_SQRT2 - across);
}

static double difference(const double *x) {
    return x[0] - x[1];
}

static double far_below(const double *x) {
    return x[0] - 5000;
}

static double plane(const double *x) {
    return 3 - x[0];
}

/* The RP problems are those of TNO's black-box reliability challenge (2019). */
const problem BENCHMARKS[BENCHMARK_COUNT] = {
    {"RP8",
     6,
     rp8,
     7.91e-4,
     {{TR_LOGNORMAL, 120, 12}, [4] = {TR_LOGNORMAL, 50, 10}, {TR_LOGNORMAL, 40, 8}}},
    {"RP22", 2, rp22, 4.2074e-3, {{0}}},
    {"RP25", 2, rp25, 4.148566e-5, {{0}}},
    {"RP28", 2, rp28, 1.453295e-7, {{TR_NORMAL, 78064, 11710}, {TR_NORMAL, 0.0104, 0.00156}}},
    {"RP33", 3, rp33, 2.5767e-3, {{0}}},
    {"RP38",
     7,
     rp38,
     8.05691e-3,
     {{TR_NORMAL, 350, 35},
      {TR_NORMAL, 50.8, 5.08},
      {TR_NORMAL, 3.81, 0.381},
      {TR_NORMAL, 173, 17.3},
      {TR_NORMAL, 9.38, 0.938},
      {TR_NORMAL, 33.1, 3.31},
      {TR_NORMAL, 0.036, 0.0036}}},
    {"RP53", 2, rp53, 3.130383e-2, {{TR_NORMAL, 1.5, 1}, {TR_NORMAL, 2.5, 1}}},
    {"RP54", 20, rp54, 9.906031e-4, {{TR_EXPONENTIAL, 1, 1}}},
    {"RP57", 2, rp57, 2.821944e-2, {{0}}},
    {"RP75", 2, rp75, 9.82329e-3, {{0}}},
    {"RP110", 2, rp110, 3.195788e-5, {{0}}},
    {"four-branch", 2, four_branch, 2.2298e-3, {{0}}},
    {"R-S", 2, difference, 7.86496e-2, {{TR_NORMAL, 4, 1}, {TR_NORMAL, 2, 1}}},
};

const problem IMPOSSIBLE = {
    "impossible", 2, difference, 0, {{TR_UNIFORM, 2.5, 0.288675}, {TR_UNIFORM, 0.5, 0.288675}}};
const problem CERTAIN = {"certain", 1, far_below, 1, {{0}}};
const problem PLANE = {"plane", 2, plane, 1.3498980316300946e-3, {{0}}};
const tr_event BELOW_ZERO = {0};

const problem *benchmark_named(const char *name) {
    size_t b = 0;
    while (b + 1 < BENCHMARK_COUNT && strcmp(BENCHMARKS[b].name, name) != 0) {
        b++;
    }
    assert_string_equal(BENCHMARKS[b].name, name);
    return &BENCHMARKS[b];
}

static double rounded(double value, int digits) {
    if (digits == 0) {
        return value;
    }
    char text[64];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    return strtod(text, NULL);
}

static tr_status solve(void *context, size_t count, const double *u, double *y) {
    const problem_solver *solver = context;
    for (size_t k = 0; k < count; k++) {
        double x[CASE_MAX_INPUTS];
        for (size_t i = 0; i < solver->posed->inputs; i++) {
            x[i] = u[i * count + k];
            if (solver->posed->laws[0].std > 0) {
                tr_marginal_to_physical(&solver->marginals[i], 1, &x[i], &x[i]);
            }
            x[i] = rounded(x[i], solver->input_digits);
        }
        y[k] = rounded(solver->posed->response(x), solver->output_digits);
    }
    return TR_OK;
}

tr_model problem_model(const problem *posed, problem_solver *solver) {
    *solver = (problem_solver){.posed = posed};
    tr_marginal law = {0};
    for (size_t i = 0; i < posed->inputs; i++) {
        if (i < CASE_MAX_LAWS && posed->laws[i].std > 0) {
            assert_ok(tr_marginal_from_moments(posed->laws[i].family, posed->laws[i].mean,
                                               posed->laws[i].std, &law));
        }
        solver->marginals[i] = law;
    }
    return (tr_model){posed->inputs, 1, solve, solver, true};
}

form_result form_of(const tr_model *model, const tr_event *event) {
    const tr_form_options options = tr_form_defaults();
    form_result found = {0};
    assert_ok(tr_form(model, event, NULL, &options, &(tr_design_point){found.u, found.alpha},
                      &found.estimate));
    return found;
}

double tail_beyond(double beta) {
    return erfc(beta / M_SQRT2) / 2;
}
