/* Limit states with known probabilities, as models. */
#ifndef TESTS_UNIT_SUPPORT_RELIABILITY_CASES_H
#define TESTS_UNIT_SUPPORT_RELIABILITY_CASES_H

#include <tailrank/marginal.h>
#include <tailrank/reliability.h>

enum {
    CASE_MAX_INPUTS = 100,
    CASE_MAX_LAWS = 7,
    BENCHMARK_COUNT = 13
};

typedef struct {
    const char *name;
    size_t inputs;
    double (*response)(const double *x);
    double pf; /* of a response at or below zero */
    /* An input without one follows the input before it, or is standard normal. */
    struct {
        tr_family family;
        double mean, std;
    } laws[CASE_MAX_LAWS];
} problem;

typedef struct {
    const problem *posed;
    tr_marginal marginals[CASE_MAX_INPUTS];
    int input_digits, output_digits; /* 0 rounds nothing */
} problem_solver;

extern const problem BENCHMARKS[BENCHMARK_COUNT];
extern const tr_event BELOW_ZERO;

const problem *benchmark_named(const char *name);
/* The model is concurrent, and borrows the solver. */
tr_model problem_model(const problem *posed, problem_solver *solver);

/* Uniform (2, 3) minus uniform (0, 1). */
extern const problem IMPOSSIBLE;
/* x - 5000. */
extern const problem CERTAIN;
/* The distance 3 from the origin, along the first of two inputs. */
extern const problem PLANE;

/* A design point with its own storage. */
typedef struct {
    double u[CASE_MAX_INPUTS], alpha[CASE_MAX_INPUTS];
    tr_estimate estimate;
} form_result;

/* FORM from the origin, with the default options. */
form_result form_of(const tr_model *model, const tr_event *event);
/* Phi(-beta), by the C library. */
double tail_beyond(double beta);

#endif
