/* The finished runs of a results folder. Every `error` here must be given. */
#ifndef RUNNER_STORE_STORE_H
#define RUNNER_STORE_STORE_H

#include "store/database.h"
#include "study/study.h"

#define STORE_FILE "runs.sqlite"

typedef struct run_store run_store;

typedef enum {
    RUN_OK,
    RUN_FAILED,
    RUN_TIMED_OUT,
    RUN_UNREADABLE, /* the command ended well, but its outputs could not be read */
    RUN_ABSENT
} run_status;

typedef struct {
    run_status status;
    const double *point;
    const double *outputs; /* for RUN_OK */
    double seconds;
    const char *purpose;
    const char *folder; /* the name of the run's folder if that is kept, or NULL */
    const char *cause;  /* of a failure */
    int64_t replaces;   /* the id of an unreadable run that has now been read again, or 0 */
} run_record;

typedef struct {
    run_status status;
    int64_t id;
    bool current;  /* it was read as the outputs are today; a success then fills them in */
    bool is_fresh; /* stored since the store was opened */
    double seconds;
    char *folder; /* the caller frees it */
} stored_run;

/* Takes the lock of a results folder, until the descriptor is closed or the process ends. */
int store_lock(const char *folder, GError **error);

/* Opens the store at the runs of one model, and tells the user if that has changed. With a NULL
 * folder, the store is in memory. */
run_store *store_open(const char *folder, const study_spec *study, const char *fingerprint,
                      const char *const *rules, GError **error);
void store_close(run_store *store);

sqlite3 *store_database(const run_store *store);
int64_t store_model(const run_store *store);
/* Whether some run gives today's outputs. */
bool store_has_success(const run_store *store);
/* The highest id of a run so far. */
int64_t store_last_id(const run_store *store);

/* Finding and adding happen within a transaction. `seconds` is the work that it will hold. */
bool store_begin(run_store *store, double seconds, GError **error);
/* Commits if `keep`, and otherwise rolls back and is false. */
bool store_end(run_store *store, bool keep, GError **error);

/* The run of this point that gives today's outputs, or else its latest. */
bool store_find(run_store *store, const double *point, double *outputs, stored_run *found,
                GError **error);
bool store_add(run_store *store, const run_record *run, GError **error);

#endif
