#include "core/physics/forced_orbit/orbit.h"

#include <math.h>

static plunge_event at(double z, size_t panel, const void *context) {
    const forced_orbit *orbit = context;
    const orbit_place place = orbit_place_at(orbit, panel, z - (double)panel);
    const clock_reading clock = clock_read(&orbit->clock, panel, place.share);
    plunge_event event =
        orbit_event(&clock, orbit_value(&place, orbit->q), orbit_value(&place, orbit->ell));
    plunge_particle *particle = &event.particle;
    particle->r_star = clock.r + 2 * log(clock.f * clock.r / 2);
    particle->mu = forces_at(&orbit->equations->forces, orbit->nu, orbit->charge, clock.depth).mu;
    particle->dt_dT = event.t_rate;
    return event;
}

plunge_worldline plunge_orbit_worldline(const plunge_orbit *orbit) {
    return (plunge_worldline){at, &orbit->solution};
}
