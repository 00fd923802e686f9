/* The processes below this one, which must be a subreaper. These calls reap what has ended. */
#ifndef RUNNER_EXECUTOR_DESCENDANTS_H
#define RUNNER_EXECUTOR_DESCENDANTS_H

#include <glib.h>
#include <sys/types.h>

/* The caller frees the list. */
GArray *descendants_list(void);

/* Sends SIGTERM, for a solver to give back its licence and for mpirun to end its ranks, and SIGKILL
 * to what is left 2 s later. Leaves alone those of an earlier list, and all below them. */
void descendants_terminate(const GArray *spared);

/* Kills what a command has left in the background, short of daemons. */
void descendants_kill_session(pid_t session);

#endif
