/* Philox4x32-10 and the maps from its bits to uniform and normal numbers. One counter, made of a
 * point, a group of variables and a purpose, gives four normal or two uniform numbers. */
#ifndef TR_SAMPLING_RANDOM_KERNEL_H
#define TR_SAMPLING_RANDOM_KERNEL_H

#include "core/kernel.h"

#include <Random123/philox.h>
#include <stdint.h>

/* The counter's last word, which keeps the uses of one key independent. */
typedef enum {
    TR_PURPOSE_NORMAL,
    TR_PURPOSE_UNIFORM,
    TR_PURPOSE_BRANCH,
    TR_PURPOSE_TAIL
} tr_purpose;

static inline philox4x32_ctr_t tr_philox(uint64_t key, uint64_t point, uint32_t group,
                                         tr_purpose purpose) {
    return philox4x32(
        ((philox4x32_ctr_t){{(uint32_t)point, (uint32_t)(point >> 32), group, purpose}}),
        ((philox4x32_key_t){{(uint32_t)key, (uint32_t)(key >> 32)}}));
}

typedef struct {
    void (*normal)(uint64_t key, size_t rows, uint64_t first, size_t count, double *u);
    void (*uniform)(uint64_t key, size_t rows, uint64_t first, size_t count, double *p);
    /* The pair of normal numbers whose radius is exceeded with probability p. It lets a test reach
     * the far tails, which no feasible sample does. */
    void (*normal_pair)(double p, uint32_t direction, double pair[2]);
} tr_random_kernels;

TR_KERNEL_DECLARE(tr_random_kernels, tr_random_kernel);

#endif
