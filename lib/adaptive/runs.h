/* The runs made so far. Points are in the learner's standard space. */
#ifndef TR_ADAPTIVE_RUNS_H
#define TR_ADAPTIVE_RUNS_H

#include <tailrank/learner.h>

typedef struct {
    tr_run_outcome outcome;
    bool fitted;     /* it has a result, and the outputs' surrogates are fitted to it */
    bool far;        /* it lies far beyond where failures are likely */
    bool surprising; /* it lies far out, and came much nearer to failing than was predicted */
    bool foreseen;   /* it collapsed or gave no result where a classifier allowed for that */
    bool by_chance;  /* it has no result, and that says nothing of the place where it lies */
} tr_run;

/* The series behind one output. */
typedef struct {
    tr_take take;
    size_t length;  /* 0 until a run gives it */
    size_t given;   /* the runs with a result that gave it */
    size_t last;    /* the number of the latest of them, plus 1 */
    bool irregular; /* its length varies, or an element is not finite */
    double *values; /* for each run in turn, its elements */
} tr_series;

typedef struct {
    size_t inputs, outputs;
    const tr_joint *discrete; /* the inputs' distribution if any is discrete, or else NULL */
    size_t count, capacity;
    size_t results, collapsed; /* the other runs have no result */
    tr_run *each;
    double *records;   /* for each run: u, y, and y as it was predicted */
    tr_series *series; /* outputs */
} tr_runs;

/* Clear the runs even if this fails. */
tr_status tr_runs_create(size_t inputs, size_t outputs, const tr_joint *joint, tr_runs *runs);
void tr_runs_clear(tr_runs *runs);

/* All the points that give discrete inputs the same values are one point. This moves each point of
 * a block (inputs x count) to the one that stands for them. */
void tr_runs_snap(const tr_runs *runs, size_t count, double *u);

tr_status tr_runs_add(tr_runs *runs, const double *u, const double *y, tr_run_outcome outcome);
/* For the run added last. */
tr_status tr_runs_add_series(tr_runs *runs, size_t output, tr_take take, size_t length,
                             const double *values);
/* 0 unless every run with a result gave the series, at one length. */
size_t tr_runs_series_length(const tr_runs *runs, size_t output);

static inline double *tr_runs_point(const tr_runs *runs, size_t run) {
    return runs->records + run * (runs->inputs + 2 * runs->outputs);
}

static inline double *tr_runs_outputs(const tr_runs *runs, size_t run) {
    return tr_runs_point(runs, run) + runs->inputs;
}

static inline double *tr_runs_prediction(const tr_runs *runs, size_t run) {
    return tr_runs_outputs(runs, run) + runs->outputs;
}

static inline size_t tr_runs_without_result(const tr_runs *runs) {
    return runs->count - runs->results - runs->collapsed;
}

/* Between a point whose variables are `stride` apart, and one whose variables are side by side. */
double tr_squared_distance(size_t inputs, const double *u, size_t stride, const double *other);
bool tr_is_same_point(size_t inputs, const double *u, size_t stride, const double *other);

double tr_runs_radius(const tr_runs *runs, size_t run);

#endif
