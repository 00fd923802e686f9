/* A second instance of this program, which runs one job at a time for the runner.
 *
 * Every orphan of a job becomes its child, so it knows all of the job's processes, even those that
 * leave their group as timeout(1), setsid and mpirun's ranks do. It keeps the job's time while the
 * runner is busy. When the line to the runner closes, as it does if that is killed, it ends them
 * all, and then itself. */
#ifndef RUNNER_EXECUTOR_SUPERVISOR_H
#define RUNNER_EXECUTOR_SUPERVISOR_H

#include "executor/executor.h"

#include <sys/types.h>

/* Its argv[0]. Not the program's own name, so that `killall -9 tailrank` leaves it to clean up. */
#define SUPERVISOR_NAME "run-supervisor"

_Noreturn void supervisor_main(void);

/* The runner's side. */
typedef struct {
    pid_t process;
    int line; /* a socket, which is readable once the job has ended */
} supervisor;

bool supervisor_start(supervisor *helper, const executor_settings *settings, GError **error);
/* False if it is gone. */
bool supervisor_send(const supervisor *helper, const executor_settings *settings,
                     const solver_job *job);
/* Fills in the job's end, which is JOB_LOST if the supervisor is gone. False, with errno set, if
 * the command could not be started. */
bool supervisor_receive(const supervisor *helper, solver_job *job);

#endif
