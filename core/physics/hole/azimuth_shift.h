#ifndef CORE_PHYSICS_HOLE_AZIMUTH_SHIFT_H
#define CORE_PHYSICS_HOLE_AZIMUTH_SHIFT_H

#include "core/common/clones.h"

#include <plunge/hole.h>

/* The formula of plunge_kerr_azimuth_shift. Every waveform needs it at each node of its orbit, so
 * the forced orbit inlines it with a logarithm that vectorises. */
INLINE double azimuth_shift_with(double (*logarithm)(double), const plunge_hole *hole, double r,
                                 double height) {
    const double inner = hole->inner_horizon;
    return hole->a / (hole->horizon - inner) * logarithm(height / (r - inner));
}

#endif
