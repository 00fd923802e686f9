/* Unit normal densities around several centres. The first has half of the points, if there are
 * others, and those share the rest. */
#ifndef TR_RELIABILITY_MIXTURE_H
#define TR_RELIABILITY_MIXTURE_H

#include <tailrank/random.h>

enum {
    TR_MAX_CENTRES = 48
};

/* A centre covers the directions whose cosine with it is larger. */
#define TR_COVERED 0.8

typedef struct {
    size_t inputs, count;
    double *centres; /* TR_MAX_CENTRES x inputs */
    double radii[TR_MAX_CENTRES];
    double nearest; /* of the radii */
} tr_mixture;

/* It has no centre yet. Close it whatever the status. */
tr_status tr_mixture_open(size_t inputs, tr_mixture *mixture);
void tr_mixture_close(const tr_mixture *mixture);

/* The centre is `factor` times the vector, and lies at `radius`. */
void tr_mixture_add(tr_mixture *mixture, const double *vector, double factor, double radius);
const double *tr_mixture_centre(const tr_mixture *mixture, size_t index);

/* Points `first` onwards of the stream, with the standard deviation `spread`. u: inputs x count;
 * choices: room for count. */
void tr_mixture_draw(const tr_mixture *mixture, tr_stream stream, uint64_t first, size_t count,
                     double spread, double *u, double *choices);
/* The standard normal density over the mixture's, in units of tr_mixture_unit, so that its square
 * does not underflow. */
double tr_mixture_weight(const tr_mixture *mixture, const double *u);
double tr_mixture_unit(const tr_mixture *mixture);

#endif
