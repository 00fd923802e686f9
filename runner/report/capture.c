#include "report/capture.h"

#include "base/process.h"

#include <errno.h>
#include <string.h>

enum {
    COMPLAINT_BYTES = 400
};

GString *capture_output(const char *folder, const char *command, const char *argument,
                        char **complaint) {
    const char *const arguments[] = {"/bin/sh", "-c", command, "sh", argument, NULL};
    g_auto(process_result) result = {0};
    if (!process_capture(&(process_spec){.arguments = arguments, .folder = folder}, &result)) {
        *complaint = g_strdup(g_strerror(errno));
        return NULL;
    }
    g_autoptr(GError) failure = NULL;
    if (g_spawn_check_wait_status(result.status, &failure)) {
        return g_string_new(result.output);
    }
    const char *reason = *g_strstrip(result.messages) ? result.messages : failure->message;
    const size_t length = strlen(reason);
    *complaint = g_utf8_make_valid(reason + length - MIN(length, COMPLAINT_BYTES), -1);
    return NULL;
}
