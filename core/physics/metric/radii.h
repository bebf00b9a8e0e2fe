/* What depends only on the hole is smooth in rho, and without spin it is a cubic at most. So it is
 * worked out at a few radii, and interpolated to the nodes as those move. */
#ifndef CORE_PHYSICS_METRIC_RADII_H
#define CORE_PHYSICS_METRIC_RADII_H

#include <plunge/hole.h>

enum { MOST_RADII = 20 };

typedef struct {
    int count;
    double rhos[MOST_RADII], scales[MOST_RADII];
} table_radii;

table_radii choose_radii(const plunge_hole *hole);

/* The weight of each radius in the value at rho. */
void radii_weights(const table_radii *self, double rho, double weights[MOST_RADII]);

#endif
