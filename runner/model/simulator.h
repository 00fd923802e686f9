/* The user's model: a formula or a command, with the store of its finished runs. For the main
 * thread only. */
#ifndef RUNNER_MODEL_SIMULATOR_H
#define RUNNER_MODEL_SIMULATOR_H

#include "solver/recipe.h"
#include "study/study.h"

typedef struct simulator simulator;

typedef struct {
    /* The results folder, which exists and is locked until the simulator closes. NULL stores
     * nothing, and runs in a temporary folder. */
    const char *folder;
    /* Sees the folder's runs and notes, if it has any, but neither locks nor changes it. Every
     * point that is requested is run, in a temporary folder, and forgotten. */
    bool read_only;
    size_t jobs;       /* -j; 0 for as many runs as the usable cores hold */
    bool retry_failed; /* run again what is stored without a result, even with on_failure: skip */
} simulator_options;

/* Checks the command, templates and patterns, and runs nothing. Borrows the study. For a study
 * without a model it only locks the folder. */
simulator *simulator_open(const study_spec *study, const simulator_options *options,
                          GError **error);
void simulator_close(simulator *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(simulator, simulator_close)

/* Making runs */

typedef enum {
    OUTCOME_RESULT,
    OUTCOME_NONE,
    OUTCOME_COLLAPSED /* a result too: every event has happened */
} run_outcome;

/* A finished run. It is lent for the length of a call. */
typedef struct {
    run_outcome outcome;
    const double *x;             /* inputs.model_count */
    const double *y;             /* output_count; NaN unless the outcome is OUTCOME_RESULT */
    const output_series *series; /* one for each measured output, or NULL if none has a series */
    const char *purpose;
    const char *payer; /* NULL if none was set, as for the runs of a store of format 1 */
    uint64_t position; /* the request's `done`, plus the point's place in that request */
    double seconds;
    bool would_retry; /* it has no result, and a request for its point would run it again */
} known_run;

/* Must not call the simulator. */
typedef void (*run_visitor)(void *context, const known_run *run);

typedef struct {
    const char *purpose; /* stored with each run: design, validation, form, adaptive, and so on */
    bool store;
    /* A search may leave the model's domain: once some run has succeeded, a run without a result
     * gives NaN whatever on_failure says. */
    bool probing;
    bool exact; /* a stored run serves only if its point has the very same bits */
    /* Where these points are a part of more, `done` came before them. `total` is for progress, and
     * is 0 where they are all. */
    uint64_t done, total;
    bool *collapsed; /* if not NULL, gets a flag for each point */
    /* If not NULL, sees the run of each different point, stored or new, in any order, with its
     * `position` in this request. */
    run_visitor visit;
    void *context;
} run_request;

/* x: inputs.model_count x count; y: output_count x count. Stored runs are not repeated, even if
 * their last bits differ, nor are points that occur twice. A run without a result is FAULT_MODEL,
 * or with on_failure: skip NaN in every output. A collapse is NaN too, but never a fault. */
bool simulator_run(simulator *model, const run_request *request, size_t count, const double *x,
                   double *y, GError **error);

/* The same in two halves, for points that are chosen while others run. The request is copied, and
 * its `done` is the point's ticket. Collect every point before any other call that makes or lists
 * runs; closing the simulator ends those that are left. */
bool simulator_submit(simulator *model, const run_request *request, const double *point,
                      GError **error);
/* Shows each point that has ended to its request's `visit`. With `wait`, that is at least one,
 * unless none is pending. */
bool simulator_collect(simulator *model, bool wait, GError **error);
/* Submitted, and not yet collected. */
size_t simulator_pending(const simulator *model);
/* How many points to keep pending, by -j, `cores` and `max_parallel`. */
size_t simulator_slots(const simulator *model);

/* Stored runs */

/* Names who pays for the runs from now on. The text is the caller's own, and is copied. A point
 * that is run again for want of a result keeps its first payer, purpose and position. From this
 * call on, `tailrank status` can follow the study. */
void simulator_set_payer(simulator *model, const char *payer);

/* Shows every stored point of today's model once, having waited for jobs that an earlier runner
 * left on a cluster. Leaves out runs whose outputs can only be had by running them again. The order
 * is by payer (oldest first), purpose and position, and so does not depend on timing. */
bool simulator_list(simulator *model, run_visitor visit, void *context, GError **error);

/* Adds to *missing how many of the points, as for simulator_run, the store cannot serve. */
bool simulator_count_missing(simulator *model, size_t count, const double *x, size_t *missing,
                             GError **error);

/* Texts that are stored with the model's runs. NULL if there is none; the caller frees it. */
char *simulator_note(simulator *model, const char *key);
bool simulator_set_note(simulator *model, const char *key, const char *text, GError **error);

/* What it has done */

typedef struct {
    uint64_t made;      /* since it was opened */
    uint64_t reused;    /* different runs from before it was opened that served a request */
    uint64_t failed;    /* requested points without a result, new or stored */
    uint64_t collapsed; /* likewise */
    /* The time that new runs of a command took, and the time that the slots had for them: from the
     * first start to the last end, times simulator_slots. The rest stood idle. */
    double busy_seconds, slot_seconds;
} run_counts;

run_counts simulator_counts(const simulator *model);

/* For `check`: warns of files that the command names, and that its runs may lack or that its
 * fingerprint leaves out. */
void simulator_advise(const simulator *model);
/* How long the last good call of the command took, without any wait in a queue. */
double simulator_last_seconds(const simulator *model);
/* The `version`, or else the fingerprint. NULL for a study without a model. */
const char *simulator_version(const simulator *model);
const extractor *simulator_extractor(const simulator *model);
/* NULL for formulas. */
const run_recipe *simulator_recipe(const simulator *model);

#endif
