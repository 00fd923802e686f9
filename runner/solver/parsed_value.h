/* What the readers of a solver's output share. They work on open streams, and touch nothing else.
 * Their errors give the cause alone; the caller names the output and the file. */
#ifndef RUNNER_SOLVER_PARSED_VALUE_H
#define RUNNER_SOLVER_PARSED_VALUE_H

#include "solver/text_stream.h"

typedef struct {
    double value;
    long line;
} parsed_value;

/* Reads one number, with any blanks around it, and with a decimal comma where that is certain. */
bool parse_value(const char *text, size_t length, parsed_value *found, GError **error);

/* Whether a word is what solvers print in place of a number: NaN, inf, ***** and their kin. */
bool finding_is_non_number(const char *word, size_t length);

/* Sets an error that quotes text of the found line, as in "line 3: '***' is not ...". False. */
bool finding_refuse(const char *text, size_t length, long line, const char *why, GError **error);

#endif
