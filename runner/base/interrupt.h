/* Ctrl-C, SIGTERM and SIGHUP, turned into a request that long work polls. */
#ifndef RUNNER_BASE_INTERRUPT_H
#define RUNNER_BASE_INTERRUPT_H

#include <glib.h>
#include <stdbool.h>

/* From now on these signals end blocking calls with EINTR, and are remembered. */
void interrupt_watch(void);
bool interrupt_requested(void);
/* False, with FAULT_INTERRUPTED, once one has come. */
bool interrupt_check(GError **error);

#endif
