/* The store knows a run by its model's files and its inputs' values. Two decks with the same of
 * both can still differ, where a constant is typed in another way, or a later release fills a
 * marker otherwise. The spelling says so, and is part of the model's fingerprint: to reword it is
 * to orphan stored runs. */
#ifndef RUNNER_SOLVER_INPUT_SPELLING_H
#define RUNNER_SOLVER_INPUT_SPELLING_H

#include "solver/input/marker.h"

/* Adds how the markers differ from what the first release wrote. Sets *matters unless a solver
 * that reads free format must take the two for the same. True if more than constants differ. */
bool spelling_add(GString *spelling, const GPtrArray *markers, bool *matters);

#endif
