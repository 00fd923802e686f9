#include <tailrank/machine.h>

static tr_isa limit = TR_ISA_AVX512;

tr_isa tr_isa_get(void) {
#if defined(__x86_64__)
    if (limit >= TR_ISA_AVX512 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512vl")) {
        return TR_ISA_AVX512;
    }
    if (limit >= TR_ISA_AVX2 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return TR_ISA_AVX2;
    }
#endif
    return TR_ISA_PORTABLE;
}

void tr_isa_limit(tr_isa widest) {
    limit = widest;
}

const char *tr_isa_name(tr_isa isa) {
    return isa == TR_ISA_AVX512 ? "avx512" : isa == TR_ISA_AVX2 ? "avx2" : "portable";
}
