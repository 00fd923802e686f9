/* How far predictions that were made before their runs fell from them. */
#ifndef TR_GP_OUTPUT_CALIBRATION_H
#define TR_GP_OUTPUT_CALIBRATION_H

#include <stdbool.h>
#include <stddef.h>

/* All zero at first. The sums fade as runs come in. */
typedef struct {
    bool flag;        /* the runs tell only a side; the owner sets it */
    double rare_side; /* of a flag: 1 if most points are below its boundary, or -1; likewise */
    double weight;
    double surprises;             /* squared errors, over the predicted variances */
    double errors;                /* squared errors, over the output's variance */
    double drift, drift_variance; /* of a flag: its runs on the rare side, less those expected */
    bool upset;                   /* an error was both large and unforeseen; the owner resets it */
} tr_calibration;

/* A prediction, and the bounds of what the run then gave. */
typedef struct {
    double mean, deviation; /* the deviation is not widened, and is without the noise */
    double noise, spread;
    double low, high;
} tr_outcome;

/* The factor, of at least 1, by which deviations are to be widened. */
double tr_calibration_widening(const tr_calibration *calibration);
/* A factor, of at least 1, for a flag whose runs keep falling on its rare side. Each of them is
 * likely enough by itself, but together they show a boundary that is creeping inwards. */
double tr_calibration_drift(const tr_calibration *calibration);
/* The root mean square of the errors, noise aside, over the output's spread. */
double tr_calibration_misfit(const tr_calibration *calibration);

/* `weight`, up to 1, is how much the run matters; `runs` are those known before it. */
void tr_calibration_add(tr_calibration *calibration, const tr_outcome *outcome, double weight,
                        size_t runs);

#endif
