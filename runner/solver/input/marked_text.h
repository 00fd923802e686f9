/* A template or a command: text with markers such as {{E}}, {{h/2:%12.5E}} and {{study}}, and with
 * blocks from {{#k}} to {{/k}} that are repeated for each point of a field. */
#ifndef RUNNER_SOLVER_INPUT_MARKED_TEXT_H
#define RUNNER_SOLVER_INPUT_MARKED_TEXT_H

#include "study/inputs/inputs.h"

enum {
    MAX_MARKER_BYTES = 1000,
    MAX_FILLED_MEGABYTES = 2000
};

typedef struct marked_text marked_text;

typedef struct {
    const input_space *inputs;
    const char *folder; /* what {{study}} stands for */
    const char *path;   /* for errors, with the line at which the text starts there */
    int line;
    bool is_command; /* where a file's text must not reach the shell */
} marker_context;

/* Reads no file. The bytes may be UTF-16, or in any encoding that contains ASCII. Checks each
 * marker against the values that it will take, and may warn. */
marked_text *marked_text_parse(const char *bytes, size_t length, const marker_context *context,
                               GError **error);
void marked_text_free(marked_text *text);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(marked_text, marked_text_free)

/* Its different markers, of type marker. */
const GPtrArray *marked_text_markers(const marked_text *text);
/* The text with its markers replaced, and every other byte as it was. The caller frees it. NULL if
 * a value does not fit. point: inputs.model_count. */
GString *marked_text_fill(const marked_text *text, const double *point, GError **error);
/* The first `most` lines that markers fill, each as "NUMBER\tTEXT" in UTF-8. *total counts all. */
GPtrArray *marked_text_filled_lines(const marked_text *text, const double *point, size_t most,
                                    size_t *total);

#endif
