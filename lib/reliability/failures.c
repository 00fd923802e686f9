#include "reliability/failures.h"

#include "core/error.h"
#include "core/memory.h"

#include <string.h>

tr_status tr_failures_open(size_t inputs, size_t most, tr_failures *failures) {
    *failures = (tr_failures){.inputs = inputs, .most = most};
    if (most == 0) {
        return TR_OK;
    }
    failures->u = TR_NEW_BLOCK(inputs, most);
    failures->weights = TR_NEW(double, most);
    return failures->u && failures->weights ? TR_OK : TR_FAIL_MEMORY();
}

void tr_failures_close(const tr_failures *failures) {
    free(failures->u);
    free(failures->weights);
}

void tr_failures_add(tr_failures *failures, const double *u, size_t stride, double weight) {
    if (failures->count == failures->most) {
        return;
    }
    for (size_t i = 0; i < failures->inputs; i++) {
        failures->u[i * failures->most + failures->count] = u[i * stride];
    }
    failures->weights[failures->count++] = weight;
}

void tr_failures_pack(tr_failures *failures) {
    for (size_t i = 1; i < failures->inputs && failures->count > 0; i++) {
        memmove(failures->u + i * failures->count, failures->u + i * failures->most,
                failures->count * sizeof *failures->u);
    }
    failures->most = failures->count;
}
