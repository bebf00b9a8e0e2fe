/* Collocation at the Radau IIA nodes of [0, 1]. It is L-stable, and so damps any eccentricity. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_RADAU_H
#define CORE_PHYSICS_FORCED_ORBIT_RADAU_H

#include "core/numerics/interpolation/lagrange.h"

#include <plunge/inspiral.h>

enum { STAGES = PLUNGE_PANEL_NODES, PANEL_POINTS = STAGES + 1 };

typedef struct {
    lagrange stages;                   /* the nodes alone */
    lagrange dense;                    /* the start, and then the nodes */
    double integral[STAGES][STAGES];   /* the Butcher matrix A */
    double derivative[STAGES][STAGES]; /* its inverse */
} radau;

void radau_init(radau *rule);

#endif
