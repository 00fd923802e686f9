#include "common/program.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void read_point(const char *text, size_t line, size_t input_count, double *inputs) {
    size_t found = 0;
    for (;; found++) {
        while (isspace((unsigned char)*text)) {
            text++;
        }
        if (!*text || found == input_count) {
            break;
        }
        char *end = NULL;
        inputs[found] = strtod(text, &end);
        if (!isfinite(inputs[found]) || (*end && !isspace((unsigned char)*end))) {
            fail("line %zu: input %zu is not a finite number", line, found + 1);
        }
        text = end;
    }
    if (*text || found < input_count) {
        fail("line %zu: a point has %zu inputs, and this line has %s", line, input_count,
             *text ? "more" : "fewer");
    }
}

void answer_batch(size_t input_count, model_function *model, void *context) {
    double *inputs = allocate(input_count, sizeof *inputs);
    char *text = NULL;
    size_t capacity = 0;
    for (size_t line = 1; getline(&text, &capacity, stdin) >= 0; line++) {
        read_point(text, line, input_count, inputs);
        printf("%.17g\n", model(context, inputs));
    }
    if (ferror(stdin) || fflush(stdout) != 0 || ferror(stdout)) {
        fail("cannot %s: %s", ferror(stdin) ? "read" : "write", strerror(errno));
    }
    free(text);
    free(inputs);
}

bool has_option(int argc, char *const *argv, const char *option) {
    return argc == 2 && strcmp(argv[1], option) == 0;
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count > 0 ? count : 1, size);
    if (!memory) {
        fail("out of memory");
    }
    return memory;
}

void fail(const char *format, ...) {
    fflush(stdout);
    fprintf(stderr, "%s: ", program_invocation_short_name);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    _Exit(EXIT_FAILURE);
}
