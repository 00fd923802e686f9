/* Writes a starter: the files of templates/starters/KIND/. */
#include "commands/commands.h"

#include "base/embedded.h"
#include "base/fault.h"
#include "base/files.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char STARTERS[] = "starters/", STUDY_FILE[] = "study.yaml", DEFAULT_KIND[] = "formula";

static const char *file_name(const embedded_file *file) {
    return strrchr(file->path, '/') + 1;
}

static char *target_path(const char *folder, const char *name) {
    return folder ? g_build_filename(folder, name, NULL) : g_strdup(name);
}

/* The first line of each study is a comment that says what it shows. */
static bool refuse_kind(const char *kind, GError **error) {
    g_autoptr(GString) kinds = g_string_new(NULL);
    for (const embedded_file *file = embedded_files; file->path; file++) {
        if (g_str_has_prefix(file->path, STARTERS) && g_str_equal(file_name(file), STUDY_FILE)) {
            const char *name = file->path + strlen(STARTERS);
            const char *summary = file->text + strspn(file->text, "# ");
            g_string_append_printf(kinds, "\n  %-10.*s%.*s", (int)strcspn(name, "/"), name,
                                   (int)strcspn(summary, ":\n"), summary);
        }
    }
    return FAULT(error, FAULT_INPUT,
                 "there is no starter \"%s\"; use `tailrank init KIND [DIR]` with one of:%s", kind,
                 kinds->str);
}

/* Unlike files_replace, fails on a file that has appeared meanwhile. Notes what it has made. */
static bool create_file(const char *path, const embedded_file *file, GPtrArray *created,
                        GError **error) {
    const int descriptor =
        open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, file->executable ? 0777 : 0666);
    if (descriptor < 0) {
        return fault_from_errno(error, "write", path);
    }
    g_ptr_array_add(created, g_strdup(path));
    const bool written =
        dprintf(descriptor, "%s", file->text) >= 0 || fault_from_errno(error, "write", path);
    const bool closed = close(descriptor) == 0;
    return written && (closed || fault_from_errno(error, "write", path));
}

static bool check_free(const char *path, const char *kind, GError **error) {
    struct stat found;
    return lstat(path, &found) != 0 ||
           FAULT(error, FAULT_INPUT,
                 "%s is there already, so nothing was written; name another folder, as in "
                 "`tailrank init %s DIR`",
                 path, kind);
}

static void print_next_step(const GPtrArray *created, const char *folder) {
    for (guint i = 0; i < created->len; i++) {
        printf("Wrote %s\n", (const char *)created->pdata[i]);
    }
    g_autofree char *path = target_path(folder, STUDY_FILE);
    const bool is_plain = path[strspn(path, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "./_-")] == 0;
    g_autofree char *word = is_plain ? g_strdup(path) : g_shell_quote(path);
    printf("Next: tailrank run %s\n", word);
}

bool command_init(const invocation *call, GError **error) {
    const char *kind = call->operands[0] ? call->operands[0] : DEFAULT_KIND;
    const char *folder = call->operands[1];
    g_autofree char *prefix = g_strconcat(STARTERS, kind, "/", NULL);
    const embedded_file *first = embedded_files;
    while (first->path && !g_str_has_prefix(first->path, prefix)) {
        first++;
    }
    const embedded_file *end = first;
    for (; end->path && g_str_has_prefix(end->path, prefix); end++) {
        g_autofree char *path = target_path(folder, file_name(end));
        if (!check_free(path, kind, error)) {
            return false;
        }
    }
    if (first == end) {
        return refuse_kind(kind, error);
    }

    g_autoptr(GPtrArray) created = g_ptr_array_new_with_free_func(g_free);
    bool done = !folder || files_make_folder(folder, error);
    for (const embedded_file *file = first; done && file < end; file++) {
        g_autofree char *path = target_path(folder, file_name(file));
        done = create_file(path, file, created, error);
    }
    if (done) {
        print_next_step(created, folder);
    }
    /* Half a starter would stand in the way of the next attempt. */
    for (guint i = 0; !done && i < created->len; i++) {
        unlink(created->pdata[i]);
    }
    return done;
}
