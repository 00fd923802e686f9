/* Every allocation of the library goes through here, so a test can fail each in turn. */
#ifndef TR_CORE_MEMORY_H
#define TR_CORE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

/* Zeroed, aligned for the widest vectors, and released by free(). NULL only on failure, which
 * includes a size that overflows. */
void *tr_allocate(size_t rows, size_t columns, size_t element_size) __attribute__((malloc));

#define TR_NEW(type, count) ((type *)tr_allocate((count), 1, sizeof(type)))
#define TR_NEW_BLOCK(rows, columns) ((double *)tr_allocate((rows), (columns), sizeof(double)))

#endif
