#include "base/blas_memory.h"

#include "base/fault.h"

#include <cblas.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <tailrank/machine.h>

enum {
    BUFFER_MEGABYTES = 136,
    /* Its buffer, stack and heap, and as much again for the work itself. */
    THREAD_MEGABYTES = 512
};

static bool is_capped(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

static bool has_room(size_t megabytes) {
    const size_t bytes = megabytes << 20;
    void *probe = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return probe != MAP_FAILED && munmap(probe, bytes) == 0;
}

bool blas_memory_reserve(GError **error) {
    if (!is_capped(RLIMIT_AS) && !is_capped(RLIMIT_DATA)) {
        return true;
    }
    if (!has_room(BUFFER_MEGABYTES)) {
        return FAULT(error, FAULT_SYSTEM,
                     "out of memory: the cap on memory (ulimit -v or -d) does not leave the %d MB "
                     "that the linear algebra needs",
                     BUFFER_MEGABYTES);
    }
    const double one = 1;
    double solution = 1;
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, 1, 1, 1, &one, 1,
                &solution, 1);
    size_t threads = tr_threads_get();
    while (threads > 1 && !has_room(threads * THREAD_MEGABYTES)) {
        threads--;
    }
    tr_threads_set(threads);
    return true;
}
