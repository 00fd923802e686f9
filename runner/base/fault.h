/* Errors of the runner: a GError whose code is the program's exit status. */
#ifndef RUNNER_BASE_FAULT_H
#define RUNNER_BASE_FAULT_H

#include <glib.h>
#include <stdbool.h>
#include <tailrank/status.h>

typedef enum {
    FAULT_SYSTEM = 1,      /* such as a full disk */
    FAULT_INPUT = 2,       /* a wrong call, study or data file */
    FAULT_MODEL = 3,       /* the model failed */
    FAULT_UNCONVERGED = 4, /* finished, but a result did not converge */
    FAULT_MISSED = 5,      /* all converged, and a target is missed */
    FAULT_INTERRUPTED = 130
} fault_kind;

void fault_set(GError **error, fault_kind kind, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Sets the error and is false, for `return FAULT(...)`. */
#define FAULT(...) (fault_set(__VA_ARGS__), false)

/* A system fault from errno, as in "cannot write PATH: No space left on device". False. */
bool fault_from_errno(GError **error, const char *verb, const char *path);

/* True for TR_OK. Otherwise keeps an error that a callback has set, or sets the library's. */
bool fault_check(tr_status status, GError **error);

#endif
