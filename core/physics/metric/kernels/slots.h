/* What the metric's kernels share. A slot is one complex_lanes. */
#ifndef CORE_PHYSICS_METRIC_KERNELS_SLOTS_H
#define CORE_PHYSICS_METRIC_KERNELS_SLOTS_H

#include "core/numerics/stepping/kernels/lanes.h"
#include "core/physics/metric/kernels.h"

INLINE size_t slots_in_row(const metric_stage *stage) {
    return stage->set->row / (2 * (size_t)LANES);
}

INLINE const complex_lanes *row_of(const metric_stage *stage, const double *field, size_t node) {
    return (const complex_lanes *)(field + node * stage->set->row);
}

INLINE complex_lanes *row_to_fill(const metric_stage *stage, double *field, size_t node) {
    return (complex_lanes *)(field + node * stage->set->row);
}

/* One slot's part of an array that has a real number for each lane. */
INLINE lanes of_slot(const double *numbers, size_t slot) {
    return ((const lanes *)numbers)[slot];
}

INLINE complex_lanes sigma_of(const metric_stage *stage, size_t slot) {
    return (complex_lanes){all_lanes(stage->identity_rate),
                           -stage->omega * of_slot(stage->set->m, slot)};
}

/* One entry of the matrices, at the rho of these weights. */
INLINE complex_lanes entry_at(const coupling *self, const lane_matrices *matrices, int entry,
                              const double *weights) {
    const complex_lanes *values =
        (const complex_lanes *)matrices->values + (size_t)entry * self->radii.count;
    complex_lanes sum = real_lanes(0);
    for (int j = 0; j < self->radii.count; j++)
        sum = plus(sum, scaled(weights[j], values[j]));
    return sum;
}

void FOR_VARIANT(metric_couple)(const metric_stage *stage, const coupling *matrices,
                                sloped_field field, double *product);
void FOR_VARIANT(metric_solve)(const metric_stage *stage, const coupling *matrices, int batch,
                               const batch_factors *factors, double *defect);

#endif
