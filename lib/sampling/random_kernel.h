/* Philox4x32-10 and the maps from its bits to uniform and normal numbers. One counter, made of a
 * point, a pair of variables and a purpose, gives the two numbers of that pair at that point. */
#ifndef TR_SAMPLING_RANDOM_KERNEL_H
#define TR_SAMPLING_RANDOM_KERNEL_H

#include "core/kernel.h"

#include <stdint.h>

/* The counter's last word, which keeps the uses of one key independent. */
typedef enum {
    TR_PURPOSE_NORMAL,
    TR_PURPOSE_UNIFORM,
    TR_PURPOSE_BRANCH
} tr_purpose;

/* Fills two rows of `count` numbers. `odd` is NULL when the pair's second row is not wanted. */
typedef void (*tr_pair_filler)(uint64_t key, uint32_t pair, uint64_t first, size_t count,
                               double *even, double *odd);

typedef struct {
    tr_pair_filler normal, uniform;
    /* The two normal numbers that Philox's four words stand for. It lets a test reach the far
     * tails, which no feasible sample does. */
    void (*normal_of_words)(const uint32_t words[4], double normals[2]);
} tr_random_kernels;

TR_KERNEL_DECLARE(tr_random_kernels, tr_random_kernel);

#endif
