/* Numbers to text and back, the same in every locale. */
#ifndef RUNNER_BASE_NUMBER_H
#define RUNNER_BASE_NUMBER_H

#include <glib.h>
#include <stdbool.h>

/* Appends a finite number with the fewest digits that read back as the same double. */
void number_append(GString *text, double value);

/* Reads all `length` bytes as one finite decimal number, Fortran's 1.5D+03 and 3.78-101 too. */
bool number_parse(const char *text, size_t length, double *value);

#endif
