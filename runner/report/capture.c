#include "report/capture.h"

#include <string.h>

enum {
    COMPLAINT_BYTES = 400
};

GString *capture_output(const char *folder, const char *command, const char *argument,
                        char **complaint) {
    /* The shell changes folder: GLib would fork to do so, which is not safe with OpenBLAS. */
    g_autofree char *script = g_strconcat("CDPATH= cd -- \"$0\" || exit\n", command, NULL);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add_many(builder, "/bin/sh", "-c", script, folder, argument, NULL);
    g_auto(GStrv) arguments = g_strv_builder_end(builder);

    g_autofree char *output = NULL;
    g_autofree char *messages = NULL;
    g_autoptr(GError) failure = NULL;
    int status = 0;
    if (g_spawn_sync(NULL, arguments, NULL, G_SPAWN_LEAVE_DESCRIPTORS_OPEN, NULL, NULL, &output,
                     &messages, &status, &failure) &&
        g_spawn_check_wait_status(status, &failure)) {
        return g_string_new(output);
    }
    const char *reason = messages && *g_strstrip(messages) ? messages : failure->message;
    const size_t length = strlen(reason);
    *complaint = g_utf8_make_valid(reason + length - MIN(length, COMPLAINT_BYTES), -1);
    return NULL;
}
