#include <tailrank/random.h>

#include "sampling/random_kernel.h"

/* Philox needs no mixing of its key: neighbouring keys give independent streams. */
tr_stream tr_stream_from_seed(uint64_t seed) {
    return (tr_stream){seed};
}

tr_stream tr_stream_branch(tr_stream parent, uint64_t label) {
    const philox4x32_ctr_t words = tr_philox(parent.key, label, 0, TR_PURPOSE_BRANCH);
    return (tr_stream){(uint64_t)words.v[1] << 32 | words.v[0]};
}

void tr_random_normal(tr_stream stream, size_t rows, uint64_t first, size_t count, double *u) {
    TR_KERNEL_SELECT(tr_random_kernel)->normal(stream.key, rows, first, count, u);
}

void tr_random_uniform(tr_stream stream, size_t rows, uint64_t first, size_t count, double *p) {
    TR_KERNEL_SELECT(tr_random_kernel)->uniform(stream.key, rows, first, count, p);
}
