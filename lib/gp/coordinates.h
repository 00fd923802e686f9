/* The variables in which a process is written: u, x or log x, each centred and scaled. A response
 * is often far simpler in one of them than in the others. */
#ifndef TR_GP_COORDINATES_H
#define TR_GP_COORDINATES_H

#include <tailrank/adaptive.h>

/* Borrows all that it points to. The arrays are those of tr_gp_parts. */
typedef struct {
    size_t inputs;
    tr_gp_space space;
    const tr_joint *joint;
    const double *centres, *scales, *knees;
} tr_coordinates;

enum {
    TR_ATLAS_PILOT = 64
};

/* The spaces that differ from each other for some inputs. */
typedef struct {
    size_t count;
    bool all_discrete; /* the inputs take so few values that ties among the outputs mean nothing */
    tr_coordinates spaces[TR_GP_SPACE_COUNT];
    const double *pilot; /* inputs x TR_ATLAS_PILOT, standard normal */
    double *storage;     /* the owner frees it */
} tr_atlas;

/* Without a joint distribution, there is only standard space. With a discrete input that is left
 * out: the response is a staircase in it, whose steps a smooth function would turn into values that
 * the input never takes. */
tr_status tr_atlas_create(size_t inputs, const tr_joint *joint, tr_atlas *atlas);

/* u, v: inputs x count. */
void tr_coordinates_map(const tr_coordinates *coordinates, size_t count, const double *u,
                        double *v);

#endif
