/* The finished runs of a results folder, a row for each time that a point was run. Every `error`
 * here must be given. */
#ifndef RUNNER_STORE_STORE_H
#define RUNNER_STORE_STORE_H

#include "store/kept_files.h"
#include "store/models.h"

typedef struct run_store run_store;

typedef enum {
    RUN_OK,
    RUN_FAILED,
    RUN_TIMED_OUT,
    RUN_UNREADABLE /* the command ended well, but its outputs could not be read */
} run_status;

typedef enum {
    ENDED_BY_EXIT, /* a formula's too, with code 0 */
    ENDED_BY_SIGNAL,
    ENDED_BY_TIMEOUT,
    ENDED_LOST
} run_ending;

/* Who asked for a run. The texts are interned by GLib. */
typedef struct {
    const char *purpose, *payer;
    uint64_t position;
} run_origin;

/* Owns its folder, cause, outputs and series. */
typedef struct {
    int64_t id; /* 0 if it is not stored */
    run_origin origin;

    /* What happened, which no edit of the study changes. */
    run_ending ending;
    int code; /* the exit status or the signal */
    double seconds;
    char *folder; /* the name of the run's folder if that is kept, or NULL */
    file_span files;
    size_t batch_row, batch_rows; /* 0 of 1 for a single run; 0 of 0 where the row is not known */

    /* What was made of it. The status takes no notice of a collapse. */
    run_status status;
    char *cause;
    size_t output_count;
    double *outputs;       /* today's measured outputs; NULL if it lacks any */
    output_series *series; /* one for each, or NULL */
    bool is_read_as_today; /* by exactly today's rules */
    const char *collapse;  /* the rule that it was held against, interned; or NULL */
    bool collapsed;
} stored_run;

void stored_run_clear(stored_run *run);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(stored_run, stored_run_clear)

/* Opens the store at the runs of one model, whose measured outputs are read by `rules`. With a NULL
 * path or DATABASE_COPY, what is added is forgotten. Borrows the study. */
run_store *store_open(const char *path, database_mode mode, const study_spec *study,
                      const model_identity *identity, const char *const *rules, GError **error);
void store_close(run_store *store);

database *store_database(const run_store *store);
int64_t store_model(const run_store *store);
/* The highest id of a run so far, of any model. */
int64_t store_last_id(const run_store *store);
/* How many rows this model has. */
size_t store_count(const run_store *store);
/* Whether the run was added since the store was opened. */
bool store_is_fresh(const run_store *store, const stored_run *run);
/* True the first time for each run from before the store was opened. */
bool store_mark_used(run_store *store, const stored_run *run);
/* The latest run that gives today's outputs, or else the latest that gave any, or 0. */
int64_t store_best_id(const run_store *store);

/* Starts a transaction that will add work of so many seconds. database_end ends it. */
bool store_begin_adding(run_store *store, double seconds, GError **error);
/* As a run of `model`, which has today's inputs. */
bool store_add(run_store *store, int64_t model, const double *point, const stored_run *run,
               GError **error);
/* Stores what has now been made of a run. Values read by other rules stay. */
bool store_revise(run_store *store, const stored_run *run, GError **error);

/* The run of exactly this point that gives today's outputs, or else its latest; or id 0. */
bool store_find(run_store *store, const double *point, stored_run *run, GError **error);
/* The same for the nearest point that differs by rounding alone, among those from before the store
 * was opened. A stored point that has served one point serves no other. */
bool store_find_near(run_store *store, const double *point, stored_run *run, GError **error);

/* The model's runs as int64_t, by payer, purpose and position. The caller frees them. */
GArray *store_list_ids(run_store *store, GError **error);
/* Gives id 0 if store_find would give another run for its point. */
bool store_get(run_store *store, int64_t id, double *point, stored_run *run, GError **error);

#endif
