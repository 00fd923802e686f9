/* How far predictions that were made before their runs fell from them. */
#ifndef TR_GP_OUTPUT_CALIBRATION_H
#define TR_GP_OUTPUT_CALIBRATION_H

#include <stdbool.h>
#include <stddef.h>

/* All zero at first. The sums fade as runs come in. */
typedef struct {
    bool flag; /* the runs tell only a side; the owner sets it */
    double weight;
    double surprises; /* squared errors, over the predicted variances */
    double errors;    /* squared errors, over the output's variance */
    bool upset;       /* an error was both large and unforeseen; the owner resets it */
} tr_calibration;

/* A prediction, and the bounds of what the run then gave. */
typedef struct {
    double mean, deviation; /* the deviation is not widened, and is without the noise */
    double noise, spread;
    double low, high;
} tr_outcome;

/* The factor, of at least 1, by which deviations are to be widened. */
double tr_calibration_widening(const tr_calibration *calibration);
/* The root mean square of the errors, noise aside, over the output's spread. */
double tr_calibration_misfit(const tr_calibration *calibration);

/* `weight`, up to 1, is how much the run matters; `runs` are those known before it. */
void tr_calibration_add(tr_calibration *calibration, const tr_outcome *outcome, double weight,
                        size_t runs);

#endif
