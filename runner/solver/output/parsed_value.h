/* What the readers of a solver's output share. They work on open streams, and touch nothing else.
 * Their errors give the cause alone; the caller names the output and the file. */
#ifndef RUNNER_SOLVER_OUTPUT_PARSED_VALUE_H
#define RUNNER_SOLVER_OUTPUT_PARSED_VALUE_H

#include <glib.h>
#include <stdbool.h>

/* The codes of the readers' errors. */
typedef enum {
    READ_OK,
    READ_NO_FILE,  /* it is missing or empty, or the model left it as it was */
    READ_NO_MATCH, /* the pattern, column or pointer finds nothing */
    READ_NOT_FINITE,
    READ_MALFORMED
} read_outcome;

void read_fault_set(GError **error, read_outcome outcome, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* Sets the error and is false, for `return READ_FAULT(...)`. */
#define READ_FAULT(...) (read_fault_set(__VA_ARGS__), false)

/* Part of a line of the output. */
typedef struct {
    const char *text;
    size_t length;
    long line;
} text_span;

/* Quotes the text, as in "line 3: '***' is not ...". The caller frees it. */
char *span_describe(text_span span, const char *remark);
/* The same as an error. False. */
bool span_refuse(text_span span, read_outcome outcome, const char *why, GError **error);
text_span span_trim(text_span span);

/* Reads one number, with any blanks around it, and with a decimal comma where that is certain. */
bool parse_value(text_span span, double *value, GError **error);
/* The same where a comma is known to be a decimal mark, as in 1,234 between semicolons. */
bool parse_value_with_comma(text_span span, double *value, GError **error);

/* Whether a word is what solvers print in place of a number: NaN, inf, ***** and their kin. */
bool is_non_number(const char *word, size_t length);

#endif
