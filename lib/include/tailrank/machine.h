/* How much of the machine the library uses. Set these before work starts, from one thread. */
#ifndef TAILRANK_MACHINE_H
#define TAILRANK_MACHINE_H

#include <stddef.h>
#include <tailrank/status.h>

/* No result depends on the number of threads. Zero, the default, means all the usable cores. The
 * library keeps OpenBLAS to one thread, and spreads the work itself. */
TR_API void tr_threads_set(size_t threads);
TR_API size_t tr_threads_get(void);

typedef enum {
    TR_ISA_PORTABLE,
    TR_ISA_AVX2,
    TR_ISA_AVX512
} tr_isa;

/* The vector kernels in use: the widest that the processor has, up to the limit. */
TR_API tr_isa tr_isa_get(void);
TR_API void tr_isa_limit(tr_isa widest);
TR_API const char *tr_isa_name(tr_isa isa);

#endif
