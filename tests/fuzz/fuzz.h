/* What the fuzz targets share. Each fuzz_NAME.c reads the inputs of corpus/NAME. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* libFuzzer calls it, or else replay.c. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Writes a file into a scratch folder that is removed at exit. The caller frees its path. */
char *fuzz_write(const char *name, const void *data, size_t size);
/* Aborts unless the reader either succeeded or said why not, in valid text. */
void fuzz_check_outcome(bool succeeded, const GError *error);
/* Stands in for console_warn, and aborts unless the warning is valid text. */
void fuzz_check_warning(const char *format, ...) G_GNUC_PRINTF(1, 2);

#endif
