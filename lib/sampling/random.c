#include <tailrank/random.h>

#include "sampling/random_kernel.h"

#include <Random123/philox.h>

tr_stream tr_stream_branch(tr_stream parent, uint64_t label) {
    const philox4x32_ctr_t counter = {
        {(uint32_t)label, (uint32_t)(label >> 32), 0, TR_PURPOSE_BRANCH}};
    const philox4x32_key_t key = {{(uint32_t)parent.key, (uint32_t)(parent.key >> 32)}};
    const philox4x32_ctr_t words = philox4x32(counter, key);
    return (tr_stream){(uint64_t)words.v[1] << 32 | words.v[0]};
}

/* Philox needs no mixing of its key: neighbouring keys give independent streams. */
tr_stream tr_stream_from_seed(uint64_t seed) {
    return (tr_stream){seed};
}

static void fill_block(tr_pair_filler fill, tr_stream stream, size_t rows, uint64_t first,
                       size_t count, double *block) {
    for (size_t row = 0; row < rows && count > 0; row += 2) {
        double *even = block + row * count;
        fill(stream.key, (uint32_t)(row / 2), first, count, even,
             row + 1 < rows ? even + count : NULL);
    }
}

void tr_random_normal(tr_stream stream, size_t rows, uint64_t first, size_t count, double *u) {
    fill_block(TR_KERNEL_SELECT(tr_random_kernel)->normal, stream, rows, first, count, u);
}

void tr_random_uniform(tr_stream stream, size_t rows, uint64_t first, size_t count, double *p) {
    fill_block(TR_KERNEL_SELECT(tr_random_kernel)->uniform, stream, rows, first, count, p);
}
