/* Setting the message behind a failed status. */
#ifndef TR_CORE_ERROR_H
#define TR_CORE_ERROR_H

#include <tailrank/model.h>
#include <tailrank/status.h>

enum {
    TR_MESSAGE_SIZE = 256
};

void tr_error_set(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Macros, so that the static analyser sees which status comes back. */
#define TR_FAIL(status, ...) (tr_error_set(__VA_ARGS__), (status))
#define TR_FAIL_MEMORY() TR_FAIL(TR_NO_MEMORY, "out of memory")

/* TR_STOPPED if the caller's progress callback asks for it. */
tr_status tr_progress_report(tr_progress progress, double done, double total);

#endif
