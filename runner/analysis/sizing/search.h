/* The search for the cheapest design, on cheap functions: NLopt's COBYLA, started from the best of
 * some designs that are spread over the range. */
#ifndef RUNNER_ANALYSIS_SIZING_SEARCH_H
#define RUNNER_ANALYSIS_SIZING_SEARCH_H

#include <glib.h>
#include <stdbool.h>

/* Positions are in the unit cube. */
typedef struct {
    size_t dimension, constraint_count;
    /* Gives the cost, and for each constraint a reserve, of order 1, that must not be negative.
     * False ends the search. */
    bool (*evaluate)(void *context, const double *position, double *cost, double *reserves);
    void *context;
    size_t start_count;
    const double *starts; /* position after position */
    double tolerance;     /* on the position */
} search_problem;

/* Moves `position` to the cheapest design that is feasible, or if none is found to the one whose
 * worst reserve is largest. False if an evaluation was. */
bool search_cheapest(const search_problem *problem, double *position, bool *feasible);

#endif
