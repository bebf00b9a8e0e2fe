/* The forced orbit as the solvers follow it. */
#ifndef CORE_PHYSICS_WORLDLINE_FORCED_H
#define CORE_PHYSICS_WORLDLINE_FORCED_H

#include "core/physics/forced_orbit/orbit.h"

/* The particle with its mass, at a z within one of the outline's panels. */
plunge_kerr_particle forced_particle(const forced_orbit *orbit, size_t panel, double z);

#endif
