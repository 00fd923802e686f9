/* What the readers of a solver's output share. They work on open streams, and touch nothing else.
 * Their errors give the cause alone; the caller names the output and the file. */
#ifndef RUNNER_MODEL_FINDING_H
#define RUNNER_MODEL_FINDING_H

#include "model/text_stream.h"

typedef struct {
    double value;
    long line;
} finding;

/* Reads one number, with any blanks around it, and with a decimal comma where that is certain. */
bool finding_parse(const char *text, size_t length, finding *found, GError **error);

/* Whether a word is what solvers print in place of a number: NaN, inf, ***** and their kin. */
bool finding_is_non_number(const char *word, size_t length);

/* Sets an error that quotes text of the found line, as in "line 3: '***' is not ...". False. */
bool finding_refuse(const char *text, size_t length, long line, const char *why, GError **error);

#endif
