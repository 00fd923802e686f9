/* The one interface behind which simulators and surrogates stand.
 *
 * Blocks: every array of points in the library is stored variable by variable. In a block of
 * `count` points, variable i of point k is at [i * count + k], so the first rows of a block are a
 * block too. `u` is in standard space, where variables are independent and standard normal; `x` is
 * in physical space; `y` holds outputs. The caller owns every block. */
#ifndef TAILRANK_MODEL_H
#define TAILRANK_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <tailrank/status.h>

typedef struct {
    size_t inputs;
    size_t outputs;
    /* u: inputs x count; y: outputs x count. NaN marks a failed run, and the method goes on. Any
     * status but TR_OK ends the method, which returns that status. */
    tr_status (*evaluate)(void *context, size_t count, const double *u, double *y);
    void *context;
    /* Cheap and safe to call from several threads, on small blocks. Otherwise it is called from
     * the caller's thread alone, with as many points at a time as the method allows. */
    bool concurrent;
} tr_model;

/* Failure: an output at or above a threshold, or at or below it. */
typedef struct {
    size_t output;
    double threshold;
    bool above;
} tr_event;

/* The limit-state value g of an output; the event fails where g <= 0. */
static inline double tr_event_margin(const tr_event *event, double y) {
    return event->above ? event->threshold - y : y - event->threshold;
}

/* Cheap functions g(X, M(X), X') of a model's inputs and outputs, and of further variables. An
 * event names function j as output `model.outputs + j`. */
typedef struct {
    size_t inputs; /* the model's inputs, then the further variables */
    size_t functions;
    /* u: inputs x count; y: model outputs x count; g: functions x count. Safe in any thread. */
    tr_status (*evaluate)(void *context, size_t count, const double *u, const double *y, double *g);
    void *context;
} tr_limit_states;

/* Told now and then, in the caller's thread, how far long work has come. Returning false ends the
 * work with TR_STOPPED. `report` may be NULL. Where the end is not known, as in fitting and in
 * subset simulation, `total` is the work in sight so far, and grows. */
typedef struct {
    bool (*report)(void *context, double done, double total);
    void *context;
} tr_progress;

#endif
