/* A solver's output of any size and encoding, as UTF-8 with \n, in bounded memory. */
#ifndef RUNNER_SOLVER_OUTPUT_TEXT_STREAM_H
#define RUNNER_SOLVER_OUTPUT_TEXT_STREAM_H

#include "solver/output/parsed_value.h"

#include <stdio.h>

typedef struct text_stream text_stream;

typedef struct {
    const char *text; /* without its line end; valid until the next call */
    size_t length;
    long number; /* from 1 */
    bool ended;  /* false for a last line without a line end */
    bool cut;    /* too long to hold: this is its start */
} text_line;

/* Starts at the beginning of the file, which it borrows. Use one of the two ways of reading. */
text_stream *text_stream_new(FILE *file);
void text_stream_free(text_stream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(text_stream, text_stream_free)

/* Appends the next piece, which stops at a line end where it can. False at the end. */
bool text_stream_append(text_stream *stream, GString *text);
bool text_stream_next_line(text_stream *stream, text_line *line);
text_span text_line_span(const text_line *line);

#endif
