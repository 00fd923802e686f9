/* The reliability methods that a study names. */
#ifndef RUNNER_STUDY_METHODS_H
#define RUNNER_STUDY_METHODS_H

#include <tailrank/reliability.h>

/* A number that the study leaves out is 0: the analysis chooses it. */
typedef struct {
    tr_method method;
    uint64_t samples; /* mc: in all; subset: in a level */
    size_t batch;     /* is */
    double cov;       /* is, subset */
    double step;      /* form, sorm, is */
    double tolerance; /* form, sorm, is */
    uint64_t max_runs;
} study_method;

typedef struct {
    size_t count;
    study_method *methods;
} study_methods;

typedef struct {
    bool asked;
    size_t budget;    /* 0 answers from the stored runs alone */
    size_t batch;     /* 0 lets the method choose */
    double precision; /* 0 for none */
    bool asynchronous;
} study_adaptive;

#endif
