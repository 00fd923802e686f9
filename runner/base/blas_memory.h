/* OpenBLAS maps a large buffer for each thread, and tries for ever if it cannot. Under a cap on
 * memory, such as `ulimit -v`, that would be a hang in place of an error. */
#ifndef RUNNER_BASE_BLAS_MEMORY_H
#define RUNNER_BASE_BLAS_MEMORY_H

#include <glib.h>
#include <stdbool.h>

/* Under a cap, takes the first buffer now, and lowers the library's threads to what fits. */
bool blas_memory_reserve(GError **error);

#endif
