/* Points that ask nothing of the surrogate. Each case in turn gives the space that they fill. */
#ifndef TR_ADAPTIVE_EXPLORING_SPACE_FILLING_H
#define TR_ADAPTIVE_EXPLORING_SPACE_FILLING_H

#include "adaptive/batch.h"
#include "adaptive/event_set.h"

/* The runs with a result that the first design aims at. */
size_t tr_first_design_size(size_t inputs);

/* Zero at first. It holds the points drawn for one batch. */
typedef struct {
    tr_scratch points;
    size_t picks; /* since they were drawn */
} tr_filler;

/* Adds the next new point of an endless row of Latin hypercubes, which `drawn` counts. */
tr_status tr_filler_add_design_point(tr_filler *filler, const tr_event_set *set, tr_stream stream,
                                     size_t *drawn, tr_batch *batch);

/* Adds a point far from all the others, wherever a small failure region would still matter. */
tr_status tr_filler_add_explorer(tr_filler *filler, const tr_event_set *set, tr_stream stream,
                                 tr_batch *batch);

#endif
