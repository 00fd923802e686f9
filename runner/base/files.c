#include "base/files.h"

#include "base/fault.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

enum {
    LONGEST_NAME_BYTES = 80,
    NAME_HASH_DIGITS = 8,
    OPEN_FOLDERS = 16
};

bool files_make_folder(const char *path, GError **error) {
    return g_mkdir_with_parents(path, 0777) == 0 ||
           fault_from_errno(error, "make the folder", path);
}

bool files_replace(const char *path, const GString *contents, GError **error) {
    /* A fixed name, so that the next attempt takes over what a killed one left. */
    g_autofree char *draft = g_strconcat(path, ".part", NULL);
    FILE *file = fopen(draft, "wbe");
    if (!file) {
        return fault_from_errno(error, "write", path);
    }
    const bool written = fwrite(contents->str, 1, contents->len, file) == contents->len;
    if (fclose(file) != 0 || !written || rename(draft, path) != 0) {
        fault_from_errno(error, "write", path);
        unlink(draft);
        return false;
    }
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

bool files_remove_tree(const char *path) {
    return nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) == 0 || errno == ENOENT;
}

char *files_safe_name(const char *name) {
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    GString *safe = g_string_new(NULL);
    for (const char *at = valid; *at && safe->len < LONGEST_NAME_BYTES; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        const bool inner = at != valid && (letter == '-' || letter == '.');
        const bool plain = g_unichar_isalnum(letter) || g_unichar_ismark(letter) || inner;
        g_string_append_unichar(safe, plain ? letter : '_');
    }
    if (safe->len == 0 || !g_str_equal(safe->str, name)) {
        g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, name, -1);
        g_string_append_printf(safe, "_%.*s", NAME_HASH_DIGITS, hash);
    }
    return g_string_free(safe, FALSE);
}
