/* Stores hold these fingerprints: to change what goes into one is to orphan stored runs. */
#include "model/fingerprint.h"

#include "base/fault.h"
#include "base/tree.h"
#include "study/outputs/derived.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    FINGERPRINT_DIGITS = 16,
    HASHED_BYTES = 1 << 16
};

static void add_text(GChecksum *sum, const char *text) {
    g_checksum_update(sum, (const guchar *)text, (gssize)strlen(text) + 1);
}

static bool add_contents(GChecksum *sum, const char *path, GError **error) {
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return FAULT(error, FAULT_INPUT, "cannot read %s: %s", path, g_strerror(errno));
    }
    g_autoptr(GChecksum) contents = g_checksum_new(G_CHECKSUM_SHA256);
    g_autofree guchar *bytes = g_malloc(HASHED_BYTES);
    for (size_t length; (length = fread(bytes, 1, HASHED_BYTES, file)) > 0;) {
        g_checksum_update(contents, bytes, (gssize)length);
    }
    const bool read = !ferror(file) || fault_from_errno(error, "read", path);
    fclose(file);
    add_text(sum, g_checksum_get_string(contents));
    return read;
}

static bool add_tree(GChecksum *sum, const char *role, const GPtrArray *tree, GError **error) {
    for (guint i = 0; i < tree->len; i++) {
        const tree_entry *entry = tree->pdata[i];
        /* A licensed program may be executable and yet not readable. */
        const bool sealed = !*entry->target && access(entry->source, R_OK) != 0 && errno == EACCES;
        if (S_ISDIR(entry->status.st_mode) || sealed) {
            continue;
        }
        add_text(sum, role);
        add_text(sum, entry->target);
        if (!add_contents(sum, entry->source, error)) {
            return false;
        }
    }
    return true;
}

char *fingerprint_compute(const study_spec *study, const run_recipe *recipe, GError **error) {
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    if (!recipe) {
        add_text(sum, "formula");
        for (size_t i = 0; i < outputs_measured(study); i++) {
            add_text(sum, formula_text(study->outputs[i].formula));
        }
    } else {
        const model_kind kind = study->model.kind;
        add_text(sum, kind == MODEL_BATCH ? "batch" : kind == MODEL_DAKOTA ? "dakota" : "single");
        if (study->model.aprepro) {
            add_text(sum, "aprepro");
        }
        add_text(sum, study->model.command);
        if (!add_tree(sum, "template", recipe->template_files, error) ||
            !add_tree(sum, "file", recipe->files, error) ||
            !add_tree(sum, "program", recipe->programs, error)) {
            return NULL;
        }
    }
    return g_strndup(g_checksum_get_string(sum), FINGERPRINT_DIGITS);
}

char *fingerprint_with_spelling(const char *fingerprint, const char *spelling) {
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    add_text(sum, fingerprint);
    add_text(sum, spelling);
    return g_strndup(g_checksum_get_string(sum), FINGERPRINT_DIGITS);
}

/* The last file whose size or time is not what it was, or NULL. Remembers the new ones. */
static const char *find_touched(const GPtrArray *tree, const char *touched) {
    for (guint i = 0; i < tree->len; i++) {
        tree_entry *entry = tree->pdata[i];
        const struct stat before = entry->status;
        if (stat(entry->source, &entry->status) != 0 || before.st_size != entry->status.st_size ||
            before.st_mtim.tv_sec != entry->status.st_mtim.tv_sec ||
            before.st_mtim.tv_nsec != entry->status.st_mtim.tv_nsec) {
            touched = entry->source;
        }
    }
    return touched;
}

bool fingerprint_verify(run_recipe *recipe, const char *fingerprint, GError **error) {
    const char *touched = find_touched(recipe->programs, find_touched(recipe->files, NULL));
    if (!touched || recipe->study->model.version) {
        return true;
    }
    g_autofree char *now = fingerprint_compute(recipe->study, recipe, NULL);
    return g_strcmp0(now, fingerprint) == 0 ||
           FAULT(error, FAULT_INPUT,
                 "%s changed while the study was running; the runs that finished before are stored",
                 touched);
}
