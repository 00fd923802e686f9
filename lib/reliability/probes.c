#include "reliability/probes.h"

#include <math.h>
#include <stdbool.h>
#include <tailrank/random.h>

static const double GOLDEN = 0.6180339887498949;
/* Uneven, since an evenly spaced line can be rounded to another straight line. */
static const double NODES[TR_LINE_POINTS] = {0, 0.00731, 0.01877, 0.02713, 0.04139, 0.05};
/* Taken where the rounding hides the line's whole change, and where a run without a result hides
 * the line. */
static const double COARSEST_NOISE = 0.02;
static const double USUAL_NOISE = 1e-6;

double tr_probe_skew(size_t i) {
    const double size = 0.5 + fmod(GOLDEN * (double)(i + 1), 1);
    return i % 3 == 2 ? -size : size;
}

void tr_probe_line(size_t inputs, const double *centre, size_t count, double *block) {
    for (size_t i = 0; i < inputs; i++) {
        for (size_t k = 0; k < TR_LINE_POINTS; k++) {
            block[i * count + k] = centre[i] + NODES[k] * tr_probe_skew(i);
        }
    }
}

/* The fourth divided difference that leaves out one node, scaled to keep the noise's variance. */
static double roughness(const double *g, size_t left_out) {
    double sum = 0;
    double norm = 0;
    for (size_t k = 0; k < TR_LINE_POINTS; k++) {
        double weight = k != left_out;
        for (size_t j = 0; j < TR_LINE_POINTS; j++) {
            weight /= j == k || j == left_out ? 1 : NODES[k] - NODES[j];
        }
        sum += weight * (g[k] - g[0]);
        norm += weight * weight;
    }
    return sum / sqrt(norm);
}

/* Where values repeat, the least change among them is the last digit's: its standard deviation. */
static double staircase_noise(const double *g) {
    double least_change = INFINITY;
    bool repeats = false;
    for (size_t k = 1; k < TR_LINE_POINTS; k++) {
        repeats = repeats || g[k] == g[k - 1];
        least_change = g[k] == g[k - 1] ? least_change : fmin(least_change, fabs(g[k] - g[k - 1]));
    }
    return repeats ? least_change / sqrt(12) : 0;
}

/* High differences leave only the noise: More and Wild (2011), "Estimating computational noise". */
double tr_probe_noise(const double *g, double slope) {
    const double noise = hypot(roughness(g, 0), roughness(g, TR_LINE_POINTS - 1)) * M_SQRT1_2;
    if (!isfinite(noise)) {
        return USUAL_NOISE;
    }
    return fmin(fmax(noise, staircase_noise(g)) / slope, COARSEST_NOISE);
}

/* Fills the points from `first` on. Golden angles leave no wide gap on a circle or a sphere, as
 * random ones would. */
static void scatter(size_t inputs, size_t first, size_t count, double *block) {
    if (inputs != 2 && inputs != 3) {
        tr_random_normal(tr_stream_from_seed(0), inputs, 0, count, block);
        return;
    }
    for (size_t k = first; k < count; k++) {
        block[k] = cos(2 * M_PI * GOLDEN * (double)k);
        block[count + k] = sin(2 * M_PI * GOLDEN * (double)k);
        if (inputs == 3) {
            const double height = (double)(2 * (k - first) + 1) / (double)(count - first) - 1;
            block[2 * count + k] = height / sqrt(1 - height * height);
        }
    }
}

void tr_probe_sphere(size_t inputs, const double *alpha, double radius, size_t count,
                     double *block) {
    scatter(inputs, 2 * inputs + 1, count, block);
    for (size_t k = 0; k < count; k++) {
        double squares = 0;
        for (size_t i = 0; i < inputs; i++) {
            double *entry = &block[i * count + k];
            if (k <= 2 * inputs) {
                *entry = k == 0 ? -alpha[i] : (k == 2 * i + 1) - (k == 2 * i + 2);
            }
            squares += *entry * *entry;
        }
        for (size_t i = 0; i < inputs; i++) {
            block[i * count + k] *= radius / sqrt(squares);
        }
    }
}

size_t tr_probe_sphere_count(size_t inputs, size_t scattered) {
    return inputs == 1 ? 1 : 1 + 2 * inputs + scattered;
}

double tr_probe_radius(double beta, double ratio) {
    return sqrt(beta * beta + 2 * log(ratio));
}

void tr_block_get(size_t inputs, size_t count, const double *block, size_t k, double *point) {
    for (size_t i = 0; i < inputs; i++) {
        point[i] = block[i * count + k];
    }
}

void tr_block_set(size_t inputs, size_t count, double *block, size_t k, const double *point) {
    for (size_t i = 0; i < inputs; i++) {
        block[i * count + k] = point[i];
    }
}
