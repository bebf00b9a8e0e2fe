/* What the kernels share. A block is the LANES multipoles that are worked on together. */
#ifndef CORE_PHYSICS_TEUKOLSKY_KERNELS_ROWS_H
#define CORE_PHYSICS_TEUKOLSKY_KERNELS_ROWS_H

#include "core/numerics/stepping/kernels/lanes.h"
#include "core/physics/teukolsky/kernels.h"

#include <plunge/interpolation.h>

typedef double unaligned_lanes __attribute__((vector_size(sizeof(lanes)), aligned(8), may_alias));

INLINE lanes lanes_at(const double *numbers) {
    return *(const unaligned_lanes *)numbers;
}

/* `block` points to the block's first real part in a row. */
INLINE complex_lanes load(const double *block, size_t width) {
    return (complex_lanes){lanes_at(block), lanes_at(block + width)};
}

INLINE void store(double *block, size_t width, complex_lanes value) {
    *(lanes *)block = value.re;
    *(lanes *)(block + width) = value.im;
}

void FOR_VARIANT(kerr_factorize)(const kerr_stage *stage, double *factors);
squares FOR_VARIANT(kerr_correct)(const kerr_stage *stage, const double *factors, double *defect,
                                  double *psi);

#endif
