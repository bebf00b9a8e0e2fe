#include "kernels.h"

#include "core/numerics/stepping/simd.h"

extern const metric_kernels metric_kernels_portable, metric_kernels_avx2, metric_kernels_avx512;

const metric_kernels *metric_kernels_for(plunge_simd simd) {
    return SIMD_VARIANT(metric_kernels, simd);
}
