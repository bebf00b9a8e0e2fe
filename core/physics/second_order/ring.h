/* The source that the metric makes with itself, on one ring of constant r and theta.
 *
 * It is a product of two fields. On a grid in phi that is one multiplication for all modes at once.
 * There everything is real, in the frame l, n, e2, e3, where m = (e2 + i e3)/sqrt(2). */
#ifndef CORE_PHYSICS_SECOND_ORDER_RING_H
#define CORE_PHYSICS_SECOND_ORDER_RING_H

#include "core/physics/metric/forms.h"

#include <internal/second_order.h>

/* In that frame only l and n swap when an index is raised. */
static inline int raised(int leg) {
    return leg < LEG_M ? partner(leg) : leg;
}

enum { WEIGHTED, WHOLE, FACTORS };

/* The coefficient of exp(i m phi) in each component of a tensor, for one m >= 0. */
typedef double complex ring_mode[LEGS][LEGS];

/* The quadratic part of the Ricci tensor is a divergence and a remainder. Its parts are W^tau,
 * W^r, W^theta and W^phi, and all that has no derivative of W. */
enum { REST = COORDINATES, RICCI_PARTS };

typedef struct {
    double r;
    double vector[LEGS][COORDINATES], connection[LEGS][LEGS][LEGS]; /* as in frame.h */
    int m_count, target_count;     /* the m of the factors, and of the result, from 0 */
    int angle_count;               /* a multiple of 8 */
    const double *cosines, *sines; /* of m phi, by m and angle; aligned as by arena_alloc */
    /* psi = r h and its derivatives, but for that along phi. */
    ring_mode factors[FACTORS][SECOND_ORDER_HIGHEST_L + 1][BY_PHI];
    ring_mode ricci[SECOND_ORDER_HIGHEST_TARGET + 1][RICCI_PARTS];
} ring;

/* Fills `ricci` from the rest. */
typedef void ring_kernel(ring *self);
ring_kernel multiply_on_ring_portable, multiply_on_ring_avx2, multiply_on_ring_avx512;

#endif
