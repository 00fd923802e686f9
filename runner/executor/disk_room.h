/* Whether a job met a full disk or a quota. It may then have written half a number, and says
 * nothing of the model. A solver often removes its scratch files as it ends, so the room that is
 * left afterwards proves nothing: the disk is watched during the job, and the job's files are
 * searched for traces. */
#ifndef RUNNER_EXECUTOR_DISK_ROOM_H
#define RUNNER_EXECUTOR_DISK_ROOM_H

#include "executor/job.h"

void disk_look(disk_watch *watch, const char *folder);
/* Seconds in which the disk could fill. */
double disk_next_look(const disk_watch *watch);
bool disk_could_fill_soon(const disk_watch *watch);
/* Sets aside a new log's first block, so that a solver can always complain. */
void disk_reserve_log(int file);

/* Sets aside room in a folder for storing a few runs, until the descriptor is closed. -1 if the
 * file system cannot. */
int disk_reserve(const char *folder);

typedef enum {
    ROOM_ENOUGH,
    ROOM_DOUBTFUL, /* a file looks cut off, but nothing else speaks for that */
    ROOM_LACKING
} room_finding;

/* `files` are those that matter, and end with NULL. `is_good` says that the job ended well and they
 * could be read. Sets the error unless there was enough room. */
room_finding disk_judge_job(const solver_job *job, const char *const *files, bool is_good,
                            GError **error);

#endif
