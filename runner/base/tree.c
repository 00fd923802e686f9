#include "base/tree.h"

#include "base/fault.h"
#include "base/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    COPIED_BYTES = 1 << 17
};

static void free_entry(void *data) {
    tree_entry *entry = data;
    g_free(entry->source);
    g_free(entry->target);
    g_free(entry);
}

GPtrArray *tree_new(void) {
    return g_ptr_array_new_with_free_func(free_entry);
}

static int is_wanted(const struct dirent *entry) {
    static const char *const unwanted[] = {".", "..", ".git", "__pycache__", NULL};
    return !g_strv_contains(unwanted, entry->d_name);
}

static bool add_children(GPtrArray *tree, const char *source, const char *target, GError **error) {
    struct dirent **children = NULL;
    const int count = scandir(source, &children, is_wanted, alphasort);
    bool added =
        count >= 0 || FAULT(error, FAULT_INPUT, "cannot list %s: %s", source, g_strerror(errno));
    for (int i = 0; i < count; i++) {
        g_autofree char *from = g_build_filename(source, children[i]->d_name, NULL);
        g_autofree char *to = g_build_filename(target, children[i]->d_name, NULL);
        g_autofree char *lock = g_build_filename(from, RESULTS_LOCK, NULL);
        added = added && (access(lock, F_OK) == 0 || tree_add(tree, from, to, error));
        free(children[i]);
    }
    free(children);
    return added;
}

bool tree_add(GPtrArray *tree, const char *source, const char *target, GError **error) {
    tree_entry entry;
    if (stat(source, &entry.status) != 0) {
        return FAULT(error, FAULT_INPUT, "cannot read %s: %s", source, g_strerror(errno));
    }
    if (!S_ISDIR(entry.status.st_mode) && !S_ISREG(entry.status.st_mode)) {
        return FAULT(error, FAULT_INPUT, "%s is neither a file nor a folder", source);
    }
    entry.source = g_strdup(source);
    entry.target = g_strdup(target);
    g_ptr_array_add(tree, g_memdup2(&entry, sizeof entry));
    return !S_ISDIR(entry.status.st_mode) || add_children(tree, source, target, error);
}

/* The model may change its copies, even of files that are read-only beside the study. */
static int create(const char *path, mode_t mode) {
    const int flags = O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC;
    mode = (mode & ACCESSPERMS) | S_IRUSR | S_IWUSR;
    const int file = open(path, flags, mode);
    if (file >= 0 || errno != ENOENT) {
        return file;
    }
    g_autofree char *parent = g_path_get_dirname(path);
    return g_mkdir_with_parents(parent, ACCESSPERMS) == 0 ? open(path, flags, mode) : -1;
}

static bool write_all(int file, const char *bytes, size_t length) {
    while (length > 0) {
        const ssize_t written = write(file, bytes, length);
        if (written < 0) {
            return false;
        }
        bytes += written;
        length -= (size_t)written;
    }
    return true;
}

/* A shared file system may report a full disk only when the file is closed. */
static bool finish(int file, bool written, const char *path, GError **error) {
    return ((file < 0 || close(file) == 0) && written) || fault_from_errno(error, "write", path);
}

bool tree_write_file(const char *path, const GString *contents, mode_t mode, GError **error) {
    const int file = create(path, mode);
    return finish(file, file >= 0 && write_all(file, contents->str, contents->len), path, error);
}

static bool copy_file(const tree_entry *entry, const char *path, GError **error) {
    const int from = open(entry->source, O_RDONLY | O_CLOEXEC);
    if (from < 0) {
        return fault_from_errno(error, "read", entry->source);
    }
    const int to = create(path, entry->status.st_mode);
    g_autofree char *bytes = g_malloc(COPIED_BYTES);
    bool copied = to >= 0;
    for (ssize_t length; copied && (length = read(from, bytes, COPIED_BYTES)) != 0;) {
        copied = length > 0 && write_all(to, bytes, (size_t)length);
    }
    copied = finish(to, copied, path, error);
    close(from);
    return copied;
}

bool tree_copy(const GPtrArray *tree, const char *folder, GError **error) {
    for (guint i = 0; i < tree->len; i++) {
        const tree_entry *entry = tree->pdata[i];
        g_autofree char *path = g_build_filename(folder, entry->target, NULL);
        if (S_ISDIR(entry->status.st_mode) ? !files_make_folder(path, error)
                                           : !copy_file(entry, path, error)) {
            return false;
        }
    }
    return true;
}
