/* A run's series as the store holds them: for each output the length, the number of values along
 * it (0 or the length), the values, and those along it, all as doubles. */
#ifndef RUNNER_STORE_SERIES_BLOB_H
#define RUNNER_STORE_SERIES_BLOB_H

#include "study/outputs.h"

/* The caller frees it. */
GArray *series_to_blob(const output_series *series, size_t count);
/* `count` series, which are empty past the end of the blob. */
output_series *series_from_blob(const void *blob, size_t bytes, size_t count);

/* Series i of the result is a copy of sources[i], or of i without `sources`. NULL for NULL. */
output_series *series_copy(const output_series *series, const size_t *sources, size_t count);
void series_free(output_series *series, size_t count);

#endif
