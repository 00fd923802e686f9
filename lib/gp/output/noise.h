/* Noise that belongs to the model, as from a mesh or a random load history. A regression's nugget
 * also takes up shape that the runs do not resolve yet. Only twins, runs at nearly the same point,
 * tell the two apart. */
#ifndef TR_GP_OUTPUT_NOISE_H
#define TR_GP_OUTPUT_NOISE_H

#include "gp/kriging/kriging.h"

typedef struct {
    bool wants_twin;
    size_t unlike_twins;       /* whose results are far apart */
    double size;               /* the standard deviation of z; 0 unless twins have shown it */
    double skewness, kurtosis; /* the latter beyond what the skewness brings */
    bool outliers;             /* some run errs towards a threshold by many deviations */
    double runs;               /* that size, skewness and kurtosis are measured from */
} tr_noise;

/* spread: that of z over the inputs' distribution; misfit: see tr_calibration_misfit. */
tr_noise tr_noise_measure(const tr_kriging *regression, double spread, double misfit);

/* The run of a flag that has no twin yet and that the others predict worst, or the number of runs.
 */
size_t tr_noise_doubtful_run(const tr_kriging *regression);

/* The noise at the quantile of a standard normal value, and the standard error of that. */
double tr_noise_quantile(const tr_noise *noise, double normal);
double tr_noise_error(const tr_noise *noise, double normal);

#endif
