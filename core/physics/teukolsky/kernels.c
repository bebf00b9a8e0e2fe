#include "kernels.h"

#include "core/numerics/stepping/simd.h"

extern const kerr_kernels kerr_kernels_portable, kerr_kernels_avx2, kerr_kernels_avx512;

const kerr_kernels *kerr_kernels_for(plunge_simd simd) {
    return SIMD_VARIANT(kerr_kernels, simd);
}
