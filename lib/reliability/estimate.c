#include <tailrank/estimate.h>

#include <gsl/gsl_cdf.h>
#include <math.h>

const char *tr_verdict_name(tr_verdict verdict) {
    switch (verdict) {
    case TR_VERDICT_OK:
        return "ok";
    case TR_VERDICT_UNCONVERGED:
        return "unconverged";
    case TR_VERDICT_NO_FAILURES:
        return "no_failures";
    case TR_VERDICT_FEW_FAILURES:
        return "few_failures";
    case TR_VERDICT_NO_DESIGN_POINT:
        return "no_design_point";
    case TR_VERDICT_NOT_APPLICABLE:
        return "not_applicable";
    }
    return "unknown";
}

double tr_reliability_index(double pf) {
    /* Adding zero turns the -0 at pf = 1/2 into 0. */
    return pf >= 0 && pf <= 1 ? gsl_cdf_ugaussian_Qinv(pf) + 0.0 : (double)NAN;
}
