/* Numbers as spreadsheets write them, with a decimal point or comma, and marks between thousands.
 */
#ifndef RUNNER_FORMATS_DECIMAL_H
#define RUNNER_FORMATS_DECIMAL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double value;
    char mark;     /* the decimal mark that the number has or implies; 0 if it tells nothing */
    bool grouped;  /* the other mark stands between its thousands */
    bool doubtful; /* as in 1,234: the mark could also stand between thousands */
} decimal;

/* Reads all `length` bytes as one finite number. */
bool decimal_parse(const char *text, size_t length, decimal *number);

#endif
