/* Vector kernels. The Makefile compiles each *_kernel.c once for each instruction set. Such a file
 * defines a table of functions named TR_KERNEL(name); TR_KERNEL_SELECT picks one at run time. */
#ifndef TR_CORE_KERNEL_H
#define TR_CORE_KERNEL_H

#include <tailrank/machine.h>

#if defined(TR_KERNEL_AVX512)
#define TR_KERNEL(name) name##_avx512
#define TR_VECTOR_BYTES 64
#elif defined(TR_KERNEL_AVX2)
#define TR_KERNEL(name) name##_avx2
#define TR_VECTOR_BYTES 32
#else
#define TR_KERNEL(name) name##_portable
#define TR_VECTOR_BYTES 16
#endif

#if defined(__x86_64__)
#define TR_KERNEL_DECLARE(type, name) extern const type name##_portable, name##_avx2, name##_avx512
#define TR_KERNEL_SELECT(name)                                                                     \
    (tr_isa_get() == TR_ISA_AVX512 ? &name##_avx512                                                \
     : tr_isa_get() == TR_ISA_AVX2 ? &name##_avx2                                                  \
                                   : &name##_portable)
#else
#define TR_KERNEL_DECLARE(type, name) extern const type name##_portable
#define TR_KERNEL_SELECT(name) (&name##_portable)
#endif

#endif
