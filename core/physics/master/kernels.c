#include "kernels.h"

#include "core/numerics/stepping/simd.h"

extern const kernels kernels_portable, kernels_avx2, kernels_avx512;

const kernels *kernels_for(plunge_simd simd) {
    return SIMD_VARIANT(kernels, simd);
}
