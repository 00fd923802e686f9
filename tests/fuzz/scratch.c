#include "base/files.h"
#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>

static char *folder;

static void remove_folder(void) {
    files_remove_tree(folder);
    g_free(folder);
}

char *fuzz_write(const char *name, const void *data, size_t size) {
    if (!folder) {
        folder = g_dir_make_tmp("tailrank-fuzz-XXXXXX", NULL);
        g_assert_true(folder && atexit(remove_folder) == 0);
    }
    char *path = g_build_filename(folder, name, NULL);
    remove(path); /* some file systems flush a file that is overwritten */
    FILE *file = fopen(path, "wbe");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0) {
        abort();
    }
    return path;
}

void fuzz_check_outcome(bool succeeded, const GError *error) {
    if (succeeded == (error != NULL) || (error && !g_utf8_validate(error->message, -1, NULL))) {
        fprintf(stderr, "a wrong outcome: %s\n", error ? error->message : "no message");
        abort();
    }
}

void fuzz_check_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_assert_true(g_utf8_validate(text, -1, NULL));
}
