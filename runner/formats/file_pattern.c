#include "formats/file_pattern.h"

#include "base/files.h"

#include <glob.h>
#include <string.h>
#include <sys/stat.h>

static void free_match(void *data) {
    file_match *match = data;
    g_free(match->path);
    g_free(match->name);
    g_free(match);
}

/* These change from one start to the next, and would make each a new model. */
static bool is_left_out(const char *path, const char *except) {
    struct stat ours;
    struct stat theirs;
    g_autofree char *lock = g_build_filename(path, RESULTS_LOCK, NULL);
    g_autofree char *name = g_path_get_basename(path);
    return g_file_test(lock, G_FILE_TEST_EXISTS) ||
           g_strv_contains((const char *const[]){".", "..", "__pycache__", NULL}, name) ||
           (stat(path, &ours) == 0 && stat(except, &theirs) == 0 && ours.st_dev == theirs.st_dev &&
            ours.st_ino == theirs.st_ino);
}

static int compare_matches(const void *a, const void *b) {
    return strcmp((*(const file_match *const *)a)->path, (*(const file_match *const *)b)->path);
}

GPtrArray *read_file_pattern(const node *source, const char *except) {
    const char *wildcard = strpbrk(source->text, "*?[");
    g_autofree char *path = wildcard ? document_path(source->owner, source->text) : NULL;
    if (!path || g_file_test(path, G_FILE_TEST_EXISTS)) {
        return NULL;
    }
    const char *slash = memrchr(source->text, '/', (size_t)(wildcard - source->text));
    const char *tail = slash ? slash + 1 : source->text;
    g_autofree char *head = g_strndup(source->text, (size_t)(tail - source->text));
    g_autofree char *folder = document_path(source->owner, *head ? head : "./");
    /* The folder's own name is no pattern. */
    g_autoptr(GString) pattern = g_string_new(NULL);
    for (const char *at = folder; *at; at++) {
        g_string_append_len(pattern, "\\", strchr("*?[\\", *at) != NULL);
        g_string_append_c(pattern, *at);
    }
    g_string_append(pattern, tail);
    GPtrArray *matches = g_ptr_array_new_with_free_func(free_match);
    glob_t found = {0};
    const bool has_any = glob(pattern->str, GLOB_NOSORT, NULL, &found) == 0;
    for (size_t i = 0; has_any && i < found.gl_pathc; i++) {
        const char *next = found.gl_pathv[i];
        if (!is_left_out(next, except)) {
            const file_match match = {g_strdup(next),
                                      g_strdup(next + MIN(strlen(folder), strlen(next)))};
            g_ptr_array_add(matches, g_memdup2(&match, sizeof match));
        }
    }
    globfree(&found);
    g_ptr_array_sort(matches, compare_matches);
    if (matches->len == 0) {
        node_fault(source, "no file matches the pattern '%s'", node_shown(source));
    }
    return matches;
}
