/* A YAML file as a tree, with aliases and merge keys resolved, and the faults found in it. */
#ifndef RUNNER_FORMATS_DOCUMENT_H
#define RUNNER_FORMATS_DOCUMENT_H

#include <glib.h>
#include <stdbool.h>

typedef struct document document;

typedef enum {
    NODE_EMPTY,
    NODE_SCALAR,
    NODE_LIST,
    NODE_MAPPING
} node_kind;

/* Belongs to its document. */
typedef struct node {
    document *owner;
    node_kind kind;
    int line;
    bool quoted;
    const char *text;  /* of a scalar; otherwise "" */
    const char *label; /* the key that it stands under */
    size_t count;
    struct node **items; /* count: a list's items, or a mapping's values */
    struct node **keys;  /* count, of a mapping */
} node;

/* Named numbers, of which a formula may stand where a number is read. */
typedef struct {
    size_t count;
    const char **names;
    double *values;
    bool *used; /* set for each name that such a formula holds */
} number_scope;

/* NULL if the file cannot be read or is not YAML. Lesser faults wait for document_check. */
document *document_load(const char *path, size_t max_megabytes, GError **error);
void document_free(document *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(document, document_free)

const node *document_root(const document *file);
/* The file as UTF-8. */
const char *document_text(const document *file);
/* The scope is borrowed until the next call. With NULL, as at first, numbers are plain. */
void document_set_scope(document *file, const number_scope *scope);
const number_scope *document_scope(const document *file);
/* A path that the file gives, as one that can be opened. The caller frees it. */
char *document_path(const document *file, const char *relative);

void node_fault(const node *where, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Records a fault and is false, for `return REFUSE(...)`. */
#define REFUSE(...) (node_fault(__VA_ARGS__), false)
/* Records, and frees, an error of another file that `where` names. */
void node_adopt_fault(const node *where, GError *error);
/* Rises with each fault, so that a reader can tell whether its part was sound. */
size_t document_fault_count(const document *file);
/* True without faults. Otherwise the error lists them in the order of their lines, and the
 * document forgets them, so that it can be read again. */
bool document_check(document *file, GError **error);

/* A text cut to fit in a message. It belongs to the document. */
const char *node_shown(const node *scalar);

#endif
