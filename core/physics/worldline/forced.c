/* The forced orbit as a worldline. */
#include "core/physics/forced_orbit/orbit.h"

static plunge_event event_at(double z, size_t panel, const void *context) {
    const forced_orbit *orbit = context;
    const orbit_place place = orbit_place_at(orbit, panel, z - (double)panel);
    const clock_reading at = clock_read(&orbit->clock, panel, place.share);
    plunge_event event =
        orbit_event(&at, orbit_value(&place, orbit->log_speed), orbit_value(&place, orbit->ell));
    plunge_particle *particle = &event.particle;
    const double height = at.f * at.r; /* r - horizon, in a form that holds only without spin */
    particle->r_star = plunge_hole_tortoise(orbit->clock.hole, at.r, height);
    particle->mu = forces_at(&orbit->equations->forces, orbit->nu, orbit->charge, at.depth).mu;
    particle->dt_dT = event.t_rate;
    return event;
}

plunge_worldline plunge_orbit_worldline(const plunge_orbit *orbit) {
    return (plunge_worldline){.at = event_at, .context = &orbit->solution};
}
