/* Collocation at the Radau IIA nodes of [0, 1]. It is L-stable, and so damps any eccentricity. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_RADAU_H
#define CORE_PHYSICS_FORCED_ORBIT_RADAU_H

#include "core/numerics/interpolation/lagrange.h"

#include <plunge/inspiral.h>

enum { STAGES = PLUNGE_PANEL_NODES, PANEL_POINTS = STAGES + 1 };

typedef struct {
    lagrange stages; /* the nodes alone */
    lagrange dense;  /* the start, and then the nodes */
    /* The Butcher matrix A and its inverse, as [column][row]. A loop over the rows then vectorises.
     */
    double integral[STAGES][MOST_POINTS], derivative[STAGES][MOST_POINTS];
} radau;

void radau_init(radau *rule);

/* From values at the stages to the integral from the start, at one stage. */
INLINE double radau_integral(const radau *rule, int stage, const double *rates) {
    return weighted_sum_at(stage, STAGES, rule->integral, rates);
}

/* The reverse: from the changes since the start to the rate at one stage. */
INLINE double radau_derivative(const radau *rule, int stage, const double *changes) {
    return weighted_sum_at(stage, STAGES, rule->derivative, changes);
}

#endif
