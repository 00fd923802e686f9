/* Linear finite elements for plane trusses and frames, in any consistent units. */
#ifndef STUDIES_COMMON_STRUCTURE_H
#define STUDIES_COMMON_STRUCTURE_H

#include "common/program.h"

typedef enum {
    ALONG_X,
    ALONG_Y,
    ROTATION,
    FREEDOMS
} freedom;

typedef struct {
    double x, y;
    bool held[FREEDOMS];
} node;

typedef struct {
    size_t from, to; /* nodes; the closer their numbers, the quicker the solution */
    size_t section;
} member;

/* A force on a node, or its displacement. */
typedef struct {
    size_t node;
    freedom along;
    double sign;
    size_t input; /* of a force: the one that gives its size */
} arrow;

typedef struct {
    bool pin_jointed; /* bars that only stretch; else Timoshenko beams with rigid joints */
    size_t node_count, member_count, load_count;
    const node *nodes;
    const member *members;
    const arrow *loads;
    arrow response;
} structure;

/* E A, E I and G times the shear area. A bar needs only the first. */
typedef struct {
    double axial, bending, shear;
} rigidity;

typedef struct structure_solver structure_solver;

/* The displacement that is the layout's response; NaN if the structure is not stable. */
double structure_solve(structure_solver *solver, const rigidity *sections, const double *inputs);

/* A whole program: answers a batch by `model`, whose context is a solver. With --geometry it
 * prints gnuplot data instead, a block each: members (x y dx dy section), nodes (x y and 1 for each
 * held freedom), loads (x y dx dy input) and the response (likewise). */
int structure_main(int argc, char *const *argv, const structure *layout, size_t input_count,
                   model_function *model);

#endif
