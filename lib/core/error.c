#include "core/error.h"

#include <stdarg.h>
#include <stdio.h>

static _Thread_local char message[TR_MESSAGE_SIZE];

const char *tr_error_message(void) {
    return message;
}

void tr_error_set(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
}

tr_status tr_progress_report(tr_progress progress, double done, double total) {
    if (progress.report && !progress.report(progress.context, done, total)) {
        return TR_FAIL(TR_STOPPED, "stopped by the caller");
    }
    return TR_OK;
}
