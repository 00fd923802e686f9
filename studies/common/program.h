/* What the model programs share: tailrank's batch interface, and ending on a fault. */
#ifndef STUDIES_COMMON_PROGRAM_H
#define STUDIES_COMMON_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The response at one point, or NaN where the model has none. */
typedef double model_function(void *context, const double *inputs);

/* Prints a line with the response for each line of inputs on standard input. */
void answer_batch(size_t input_count, model_function *model, void *context);

/* Whether the command line is this one option. */
bool has_option(int argc, char *const *argv, const char *option);

/* Zeroed memory, or the end of the program. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));

_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
