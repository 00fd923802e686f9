/* The library's one use of threads. */
#ifndef TR_CORE_PARALLEL_H
#define TR_CORE_PARALLEL_H

#include <tailrank/machine.h>

/* `worker` is below tr_threads_get(), and tells a task which scratch space is its own. */
typedef tr_status (*tr_task)(void *context, size_t index, size_t worker);

/* Runs tasks 0 to count - 1 in any order. After a failure no more start, and the caller gets the
 * status and message of the lowest index that failed. Inside a task it runs as a plain loop. */
tr_status tr_parallel_for(size_t count, tr_task task, void *context);
/* The same for tasks that call BLAS or LAPACK, which one build of OpenBLAS cannot share. */
tr_status tr_parallel_for_blas(size_t count, tr_task task, void *context);

/* Call before BLAS, LAPACK or GSL: keeps OpenBLAS to one thread, so that its sums have one order,
 * and keeps GSL from aborting. */
void tr_libraries_prepare(void);

#endif
