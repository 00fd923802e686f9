#include "base/blas_memory.h"

#include "base/fault.h"

#include <cblas.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <tailrank/machine.h>

enum {
    BUFFER_MEGABYTES = 136,
    /* Its buffer, stack and heap, and as much again for the work itself. */
    THREAD_MEGABYTES = 512
};

static char **borrowed_entry;
static char *displaced_variable;

#if defined(__GLIBC__)
static char **find_entry(char **environment, const char *start) {
    while (*environment && strncmp(*environment, start, strlen(start)) != 0) {
        environment++;
    }
    return *environment ? environment : NULL;
}

/* Runs before any library starts, so before setenv() works. No library reads PATH as it starts. */
static void ask_for_one_thread(int argc, char **argv, char **environment) {
    (void)argc;
    (void)argv;
    static char one_thread[] = "OPENBLAS_NUM_THREADS=1";
    borrowed_entry = find_entry(environment, "OPENBLAS_NUM_THREADS=");
    if (!borrowed_entry) {
        borrowed_entry = find_entry(environment, "PATH=");
    }
    if (borrowed_entry) {
        displaced_variable = *borrowed_entry;
        *borrowed_entry = one_thread;
    }
}

__attribute__((used, section(".preinit_array"))) static void (*const at_start)(
    int, char **, char **) = ask_for_one_thread;
#endif

void blas_memory_restore_environment(void) {
    if (borrowed_entry) {
        *borrowed_entry = displaced_variable;
    }
}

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
