#include "kernels.h"

extern const kernels kernels_portable, kernels_avx2, kernels_avx512;

const kernels *kernels_for(plunge_simd simd) {
    const bool any = simd == PLUNGE_SIMD_BEST;
#ifdef __x86_64__
    if ((any || simd == PLUNGE_SIMD_AVX512) && __builtin_cpu_supports("avx512f"))
        return &kernels_avx512;
    if ((any || simd == PLUNGE_SIMD_AVX2) && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma"))
        return &kernels_avx2;
#endif
    return any || simd == PLUNGE_SIMD_PORTABLE ? &kernels_portable : NULL;
}

int plunge_simd_lanes(plunge_simd simd) {
    const kernels *chosen = kernels_for(simd);
    return chosen ? chosen->lanes : 0;
}
