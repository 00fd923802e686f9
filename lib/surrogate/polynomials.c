#include "surrogate/polynomials.h"

#include <math.h>
#include <pthread.h>

static tr_recurrence recurrences[TR_LEGENDRE + 1];

static void fill_recurrences(void) {
    for (size_t k = 1; k <= TR_MAX_ORDERS; k++) {
        const double degree = (double)k;
        recurrences[TR_HERMITE].beta[k] = degree;
        recurrences[TR_LEGENDRE].beta[k] = degree * degree / (4 * degree * degree - 1);
    }
    for (size_t basis = 0; basis <= TR_LEGENDRE; basis++) {
        double squared_norm = 1;
        for (size_t k = 0; k < TR_MAX_ORDERS; k++) {
            recurrences[basis].scale[k] = 1 / sqrt(squared_norm);
            squared_norm *= recurrences[basis].beta[k + 1];
        }
    }
}

const tr_recurrence *tr_recurrences(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_recurrences);
    return recurrences;
}

tr_model tr_surrogate_model(const void *surrogate, size_t dimension,
                            tr_status (*evaluate)(void *, size_t, const double *, double *)) {
    const union {
        const void *borrowed;
        void *context;
    } pointer = {surrogate};
    return (tr_model){.inputs = dimension,
                      .outputs = 1,
                      .evaluate = evaluate,
                      .context = pointer.context,
                      .concurrent = true};
}
