/* Who has a results folder, and how far its study has come. */
#ifndef RUNNER_STORE_STUDY_STATE_H
#define RUNNER_STORE_STUDY_STATE_H

#include <glib.h>
#include <stdbool.h>

/* Takes the lock of a results folder, until the descriptor is closed or the process ends. */
int study_state_lock(const char *folder, GError **error);

/* Keeps the console's progress and estimates in a file of the folder from now on. The lock must be
 * held to the end of the process. A file that cannot be written stops nothing. `model_files` holds
 * the paths of what the model is made of. */
void study_state_record(const char *folder, const char *study_path, const GPtrArray *model_files);
/* Records how the program ends, if anything is being recorded. `error` may be NULL. */
void study_state_finish(const GError *error);

typedef enum {
    STUDY_UNKNOWN, /* no `run` has left a record */
    STUDY_RUNNING,
    STUDY_INTERRUPTED, /* or killed */
    STUDY_STOPPED,     /* by a fault */
    STUDY_FINISHED
} study_stage;

/* Texts that are not known are NULL. */
typedef struct {
    study_stage stage;
    char *study_path, *progress, *estimates, *message;
    char *edited;            /* a file of the study that has been written to since it started */
    gint64 started, updated; /* Unix times, or 0 */
} study_state;

void study_state_read(const char *folder, study_state *state);
void study_state_clear(study_state *state);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(study_state, study_state_clear)

#endif
