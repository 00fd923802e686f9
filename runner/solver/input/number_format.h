/* How a marker writes its number. */
#ifndef RUNNER_SOLVER_INPUT_NUMBER_FORMAT_H
#define RUNNER_SOLVER_INPUT_NUMBER_FORMAT_H

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char conversion; /* e, f or g in either case, or d; 0 for the default */
    char flags[6];
    int width; /* 0 for any */
    int precision;
} number_format;

/* Lets nothing but one conversion of a number through to printf. */
bool number_format_parse(const char *text, number_format *format, GError **error);
/* Whether no number at all has room in its width, as in the customary %1.5e. */
bool number_format_is_always_wider(const number_format *format);

/* The shortest exact text. Unless `may_be_whole`, it has a decimal point: without one, Fortran's
 * F8.2 reads 3 as 0.03, and Tcl divides it as an integer. */
void number_write_plain(GString *text, double value, bool may_be_whole);
/* Appends a finite number, with fewer decimals if need be to stay within the width. Gives how many
 * were dropped, or -1 if it is still too wide. */
int number_write(GString *text, const number_format *format, double value, bool may_be_whole);

#endif
