/* Limited-memory BFGS: Nocedal and Wright (2006), "Numerical optimization", algorithm 7.5. GSL's
 * minimisers allocate for themselves, which the library does not allow. */
#ifndef TR_GP_KRIGING_MINIMISE_H
#define TR_GP_KRIGING_MINIMISE_H

#include <stddef.h>

typedef struct {
    size_t size;
    /* Infinite where the function has no value. */
    double (*value)(void *context, const double *x);
    /* Called only for the x whose value was taken last. */
    void (*gradient)(void *context, const double *x, double *gradient);
    void *context;
} tr_objective;

size_t tr_minimise_workspace_size(size_t size);

/* Moves x downhill until the steps gain less than `tolerance`, and returns its value. */
double tr_minimise(const tr_objective *objective, size_t max_steps, double tolerance, double *x,
                   double *workspace);

#endif
