/* The program's commands. Each prints its result on standard output. */
#ifndef RUNNER_COMMANDS_COMMANDS_H
#define RUNNER_COMMANDS_COMMANDS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* A checked command line. */
typedef struct {
    const char *typed;       /* the whole command line, as a shell would take it */
    const char *operands[2]; /* NULL where an optional one is left out */
    const char *folder;      /* -o, or NULL */
    size_t jobs;             /* -j, or the usable cores */
    size_t count;            /* -n, or 0 */
    const char **settings;   /* each --set, as typed; ends with NULL */
    size_t setting_count;
    bool has_jobs, has_seed;
    uint64_t seed;
    bool retry_failed, keep_columns;
} invocation;

bool command_run(const invocation *call, GError **error);
bool command_check(const invocation *call, GError **error);
bool command_init(const invocation *call, GError **error);
bool command_sample(const invocation *call, GError **error);
bool command_eval(const invocation *call, GError **error);
bool command_predict(const invocation *call, GError **error);
bool command_runs(const invocation *call, GError **error);
bool command_status(const invocation *call, GError **error);

#endif
