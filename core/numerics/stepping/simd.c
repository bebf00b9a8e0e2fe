#include "simd.h"

#include <stdbool.h>

int plunge_simd_lanes(plunge_simd simd) {
    const bool any = simd == PLUNGE_SIMD_BEST;
#ifdef __x86_64__
    if ((any || simd == PLUNGE_SIMD_AVX512) && __builtin_cpu_supports("avx512f"))
        return 8;
    if ((any || simd == PLUNGE_SIMD_AVX2) && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma"))
        return 4;
#endif
    return any || simd == PLUNGE_SIMD_PORTABLE ? 2 : 0;
}

combine_kernel combine_portable, combine_avx2, combine_avx512;

combine_kernel *combine_kernel_for(plunge_simd simd) {
    combine_kernel *chosen = SIMD_VARIANT(combine, simd);
    return chosen ? chosen : combine_portable;
}
