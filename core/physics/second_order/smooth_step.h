#ifndef CORE_PHYSICS_SECOND_ORDER_SMOOTH_STEP_H
#define CORE_PHYSICS_SECOND_ORDER_SMOOTH_STEP_H

#include <math.h>

/* Rises from 0 at `start` to 1 at `end`, with four continuous derivatives. */
static inline double smooth_step(double x, double start, double end) {
    const double s = fmin(fmax((x - start) / (end - start), 0), 1);
    return pow(s, 5) * (126 + s * (-420 + s * (540 + s * (-315 + 70 * s))));
}

#endif
