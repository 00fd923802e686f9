#include "support/study_files.h"

#include "base/fault.h"
#include "base/files.h"
#include "unit.h"

#include <string.h>
#include <unistd.h>

static char *home, *scratch;

int enter_scratch_folder(void **state) {
    (void)state;
    home = g_get_current_dir();
    scratch = g_dir_make_tmp("tailrank-XXXXXX", NULL);
    return scratch ? chdir(scratch) : -1;
}

int leave_scratch_folder(void **state) {
    (void)state;
    const bool left = chdir(home) == 0 && files_remove_tree(scratch);
    g_free(home);
    g_free(scratch);
    return left ? 0 : -1;
}

void put_file(const char *path, const char *text) {
    assert_true(
        g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0666, NULL));
}

study_spec *sound_study(const char *text) {
    put_file("s.yaml", text);
    GError *error = NULL;
    study_spec *study = study_load("s.yaml", &error);
    if (!study) {
        fail_msg("%s", error->message);
        abort();
    }
    return study;
}

void expect_fault(GError **error, const char *part) {
    if (!*error || !strstr((*error)->message, part)) {
        fail_msg("expected \"%s\", but got \"%s\"", part, *error ? (*error)->message : "no error");
        abort();
    }
    assert_int_equal((*error)->code, FAULT_INPUT);
    g_clear_error(error);
}
