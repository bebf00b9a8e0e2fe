/* How fast a circular orbit's flux falls with l. */
#ifndef CORE_PHYSICS_CIRCULAR_TAILS_H
#define CORE_PHYSICS_CIRCULAR_TAILS_H

#include <plunge/hole.h>

/* The ratio of the fluxes of l + 1 and l, for high l. It tends to 1 at the light ring. */
double circular_flux_ratio(const plunge_hole *hole, double radius);

#endif
