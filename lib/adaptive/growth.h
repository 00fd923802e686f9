/* Arrays that grow and keep what they hold. */
#ifndef TR_ADAPTIVE_GROWTH_H
#define TR_ADAPTIVE_GROWTH_H

#include "core/scratch.h"

#include <string.h>

/* A zeroed array of `capacity` elements that starts with the `used` ones of `array`, which it
 * frees. NULL if there is no memory, and then `array` is as it was. */
static inline void *tr_reallocate(void *array, size_t used, size_t capacity, size_t element_size) {
    void *larger = tr_allocate(capacity, 1, element_size);
    if (larger != NULL && array != NULL) {
        memcpy(larger, array, used * element_size);
        free(array);
    }
    return larger;
}

#endif
