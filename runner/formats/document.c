#include "formats/document.h"

#include "base/fault.h"
#include "base/limits.h"
#include "base/text.h"
#include "formats/document_parse.h"

#include <stddef.h>

enum {
    LISTED_FAULTS = 100
};

typedef struct allocation {
    struct allocation *next;
    max_align_t bytes[];
} allocation;

typedef struct {
    int line;
    const char *message;
} listed_fault;

struct document {
    char *path, *text;
    const number_scope *scope;
    node *root;
    allocation *allocations;
    GStringChunk *texts;
    GArray *faults; /* of listed_fault */
    size_t fault_count;
    fault_kind kind;
};

void *document_allocate(document *file, size_t bytes) {
    allocation *block = g_try_malloc0(sizeof(allocation) + bytes);
    if (!block) {
        file->kind = FAULT_SYSTEM;
        return NULL;
    }
    block->next = file->allocations;
    file->allocations = block;
    return block->bytes;
}

static void free_tree(document *file) {
    while (file->allocations) {
        allocation *next = file->allocations->next;
        g_free(file->allocations);
        file->allocations = next;
    }
}

document *document_load(const char *path, size_t max_megabytes, GError **error) {
    size_t length = 0;
    g_autofree char *text = text_load(path, max_megabytes, &length, error);
    if (!text) {
        return NULL;
    }
    g_autoptr(document) file = g_new(document, 1);
    *file = (document){.path = g_strdup(path),
                       .texts = g_string_chunk_new(MAX_NAME_BYTES),
                       .faults = g_array_new(FALSE, FALSE, sizeof(listed_fault)),
                       .kind = FAULT_INPUT};
    file->root = document_parse(file, text, length, max_megabytes * MAX_VALUES_PER_MEGABYTE);
    if (file->root) {
        file->text = g_steal_pointer(&text);
        return g_steal_pointer(&file);
    }
    free_tree(file); /* leaves room for the message */
    if (file->kind == FAULT_SYSTEM) {
        document_fault(file, 1, "there is not enough memory to read the file");
    }
    document_check(file, error);
    return NULL;
}

void document_free(document *file) {
    if (file) {
        free_tree(file);
        g_free(file->path);
        g_free(file->text);
        g_string_chunk_free(file->texts);
        g_array_unref(file->faults);
        g_free(file);
    }
}

const node *document_root(const document *file) {
    return file->root;
}

const char *document_text(const document *file) {
    return file->text;
}

void document_set_scope(document *file, const number_scope *scope) {
    file->scope = scope;
}

const number_scope *document_scope(const document *file) {
    return file->scope;
}

char *document_path(const document *file, const char *relative) {
    g_autofree char *folder = g_path_get_dirname(file->path);
    const bool as_it_is =
        g_path_is_absolute(relative) || (g_str_equal(folder, ".") && !g_str_equal(relative, "-"));
    return as_it_is ? g_strdup(relative) : g_build_filename(folder, relative, NULL);
}

/* A fault under an anchor comes up again at each alias, and is listed once. */
static void list_fault(document *file, int line, const char *message) {
    file->fault_count++;
    if (file->faults->len > LISTED_FAULTS) {
        return;
    }
    const listed_fault fault = {line, g_string_chunk_insert_const(file->texts, message)};
    for (size_t i = 0; i < file->faults->len; i++) {
        if (g_array_index(file->faults, listed_fault, i).message == fault.message) {
            return;
        }
    }
    g_array_append_val(file->faults, fault);
}

G_GNUC_PRINTF(3, 0)
static void format_fault(document *file, int line, const char *format, va_list arguments) {
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    g_autofree char *message = g_strdup_printf("%s:%d: %s", file->path, line, cause);
    g_autofree char *valid = g_utf8_make_valid(message, -1); /* a path may hold any bytes */
    list_fault(file, line, g_strdelimit(valid, "\n\r\033", ' '));
}

void document_fault(document *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_fault(file, line, format, arguments);
    va_end(arguments);
}

void node_fault(const node *where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_fault(where->owner, where->line, format, arguments);
    va_end(arguments);
}

void node_adopt_fault(const node *where, GError *error) {
    if (error->code == FAULT_SYSTEM) {
        where->owner->kind = FAULT_SYSTEM;
    }
    list_fault(where->owner, where->line, error->message);
    g_error_free(error);
}

size_t document_fault_count(const document *file) {
    return file->fault_count;
}

static int compare_lines(const void *a, const void *b) {
    return ((const listed_fault *)a)->line - ((const listed_fault *)b)->line;
}

bool document_check(document *file, GError **error) {
    g_autoptr(GString) list = g_string_new(NULL);
    g_array_sort(file->faults, compare_lines);
    for (size_t i = 0; i < file->faults->len; i++) {
        g_string_append(list, i > 0 ? "\n" : "");
        g_string_append(list, i < LISTED_FAULTS
                                  ? g_array_index(file->faults, listed_fault, i).message
                                  : "and more; mend these first");
    }
    const bool sound = file->fault_count == 0 || FAULT(error, file->kind, "%s", list->str);
    g_array_set_size(file->faults, 0);
    file->fault_count = 0;
    return sound;
}

const char *node_shown(const node *scalar) {
    g_autofree char *excerpt = text_excerpt(scalar->text);
    return g_string_chunk_insert_const(scalar->owner->texts, excerpt);
}
