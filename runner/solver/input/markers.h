/* Text with markers such as {{E}}, {{E:%12.5E}} and {{study}}: a template or a command. */
#ifndef RUNNER_SOLVER_INPUT_MARKERS_H
#define RUNNER_SOLVER_INPUT_MARKERS_H

#include "study/inputs/inputs.h"

#include <glib.h>

typedef struct marked_text marked_text;

typedef struct {
    const input_space *inputs;
    const char *folder; /* what {{study}} stands for */
    const char *path;   /* for errors, with the line at which the text starts there */
    int line;
} marker_context;

/* Reads no file. The bytes may be UTF-16, or in any encoding that contains ASCII. */
marked_text *marked_text_parse(const char *bytes, size_t length, const marker_context *context,
                               GError **error);
void marked_text_free(marked_text *text);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(marked_text, marked_text_free)

/* `input` counts inputs.of_model, as `point` does below. */
bool marked_text_uses(const marked_text *text, size_t input);
/* The text with its markers replaced, and every other byte as it was. The caller frees it. */
GString *marked_text_fill(const marked_text *text, const double *point);

#endif
