#include "commands/commands.h"

#include "base/fault.h"
#include "model/export.h"
#include "store/database.h"

bool command_runs(const invocation *call, GError **error) {
    const char *given = call->operands[0];
    g_autofree char *path = g_str_has_suffix(given, ".sqlite")
                                ? g_strdup(given)
                                : g_build_filename(given, STORE_FILE, NULL);
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        return FAULT(error, FAULT_INPUT,
                     "there is no %s; give the results folder of a study that has run its model, "
                     "such as output/NAME",
                     path);
    }
    return export_runs(path, error);
}
