#include "core/parallel.h"

#include "core/error.h"

#include <cblas.h>
#include <gsl/gsl_errno.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

static size_t chosen_threads;

void tr_threads_set(size_t threads) {
    chosen_threads = threads;
}

size_t tr_threads_get(void) {
    static atomic_size_t known_cores;
    size_t cores = known_cores;
    if (cores == 0) {
        cores = (size_t)omp_get_num_procs();
        known_cores = cores;
    }
    return chosen_threads > 0 && chosen_threads < cores ? chosen_threads : cores;
}

static void prepare_libraries(void) {
    /* OpenBLAS's OpenMP build changes the program's thread count too; our loops name their own. */
    openblas_set_num_threads(1);
    gsl_set_error_handler_off();
}

void tr_libraries_prepare(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, prepare_libraries);
}

static tr_status run_in_order(size_t count, tr_task task, void *context) {
    tr_status status = TR_OK;
    for (size_t index = 0; index < count && status == TR_OK; index++) {
        status = task(context, index, 0);
    }
    return status;
}

tr_status tr_parallel_for(size_t count, tr_task task, void *context) {
    tr_libraries_prepare();
    if (count < 2 || tr_threads_get() < 2 || omp_in_parallel()) {
        return run_in_order(count, task, context);
    }
    atomic_size_t next = 0;
    size_t failed_index = count;
    tr_status failure = TR_OK;
    char message[TR_MESSAGE_SIZE] = "";
#pragma omp parallel num_threads((int)tr_threads_get())
    for (size_t index = next++; index < count; index = next++) {
        const tr_status status = task(context, index, (size_t)omp_get_thread_num());
        if (status != TR_OK) {
            next = count;
#pragma omp critical(tr_parallel_failure)
            if (index < failed_index) {
                failed_index = index;
                failure = status;
                snprintf(message, sizeof message, "%s", tr_error_message());
            }
        }
    }
    return failure == TR_OK ? TR_OK : TR_FAIL(failure, "%s", message);
}

tr_status tr_parallel_for_blas(size_t count, tr_task task, void *context) {
    if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL) {
        return run_in_order(count, task, context);
    }
    return tr_parallel_for(count, task, context);
}
