/* Checks that what was read is the whole number: a pattern or a range of columns can take part of
 * one, and a file can end in the middle of one. */
#ifndef RUNNER_SOLVER_OUTPUT_CUT_NUMBER_H
#define RUNNER_SOLVER_OUTPUT_CUT_NUMBER_H

#include "solver/output/selection.h"

/* Whether the letters that touch `part` in its line make it a piece of a different number, or of
 * one that is not finite. That is then *whole. `value` is the part's. */
bool number_is_cut(text_span line, text_span part, double value, text_span *whole);

/* For a number with which the file ends, without a line end. `previous` is the number printed in
 * the same place before it, or empty. Fails if it is clearly cut short; otherwise it may doubt. */
bool check_unended(selection *found, text_span number, const char *previous, GError **error);

#endif
