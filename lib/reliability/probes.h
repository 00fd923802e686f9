/* Small fixed patterns of points, which measure a model's noise and look for failure regions. */
#ifndef TR_RELIABILITY_PROBES_H
#define TR_RELIABILITY_PROBES_H

#include <stddef.h>

enum {
    TR_LINE_POINTS = 6
};

/* Component i of a direction along which no model has a symmetry; from 0.5 to 1.5 in size. */
double tr_probe_skew(size_t i);

/* Fills the first TR_LINE_POINTS points of a block of `count` with a short line from `centre`. */
void tr_probe_line(size_t inputs, const double *centre, size_t count, double *block);
/* The standard deviation of the rounding in the line's values, as a distance in standard space
 * where the gradient has the length `slope`. */
double tr_probe_noise(const double *g, double slope);

/* A block of points at `radius`: against the unit vector alpha, both ways along each axis, and
 * then scattered. */
void tr_probe_sphere(size_t inputs, const double *alpha, double radius, size_t count,
                     double *block);
/* How many of them search for other failure regions than a design point's. */
size_t tr_probe_sphere_count(size_t inputs, size_t scattered);
/* The distance at which a region is `ratio` times less likely than one at beta. */
double tr_probe_radius(double beta, double ratio);

void tr_block_get(size_t inputs, size_t count, const double *block, size_t k, double *point);
void tr_block_set(size_t inputs, size_t count, double *block, size_t k, const double *point);

#endif
