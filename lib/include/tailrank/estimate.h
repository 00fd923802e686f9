/* A failure probability, and how far it can be trusted. */
#ifndef TAILRANK_ESTIMATE_H
#define TAILRANK_ESTIMATE_H

#include <stdint.h>
#include <tailrank/status.h>

/* Standard deviations to each end of a normal 95% interval. */
#define TR_Z_95 1.959963984540054

typedef enum {
    TR_VERDICT_OK,
    TR_VERDICT_UNCONVERGED,     /* the method stopped short of its target */
    TR_VERDICT_NO_FAILURES,     /* no point failed: pf_high is all that is known */
    TR_VERDICT_FEW_FAILURES,    /* too few points failed for pf to be more than a magnitude */
    TR_VERDICT_NO_DESIGN_POINT, /* the search found no point on the limit state */
    TR_VERDICT_NOT_APPLICABLE   /* the method's assumption does not hold here */
} tr_verdict;

/* A figure that does not apply, or is not known, is NaN. */
typedef struct {
    double pf;
    double beta; /* -Phi^-1(pf) */
    double cov;
    double pf_low, pf_high; /* 95%; spans both ways of counting the failed runs */
    uint64_t runs;          /* points at which the model was evaluated */
    uint64_t failed_runs;   /* those of them that gave NaN */
    tr_verdict verdict;
} tr_estimate;

/* One lower-case word: ok, unconverged, no_failures, and so on. */
TR_API const char *tr_verdict_name(tr_verdict verdict);
TR_API double tr_reliability_index(double pf);

#endif
