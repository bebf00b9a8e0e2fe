/* The forced orbit as a worldline, whose clock is the outline's. */
#include "forced.h"

static double mass_at(const forced_orbit *orbit, const orbit_place *place) {
    const clock_reading at = clock_read(&orbit->clock, place->panel, place->share);
    return forces_mass_at(orbit->forces, &orbit->strengths, at.depth, at.r);
}

plunge_kerr_particle forced_particle(const forced_orbit *orbit, size_t panel, double z) {
    const orbit_place place = orbit_place_from_outline(orbit, panel, z - (double)panel);
    plunge_kerr_particle particle = orbit_particle(orbit, &place);
    particle.proper_rate *= (double)orbit_cuts_in(orbit, panel);
    particle.mu = mass_at(orbit, &place);
    return particle;
}

static plunge_event event_at(double z, size_t panel, const void *context) {
    const forced_orbit *orbit = context;
    const orbit_place place = orbit_place_from_outline(orbit, panel, z - (double)panel);
    const clock_reading at = clock_read(&orbit->clock, place.panel, place.share);
    plunge_event event = orbit_event(orbit, &place);
    event.t_rate *= (double)orbit_cuts_in(orbit, panel);
    event.particle.r_star = plunge_hole_tortoise(orbit->clock.hole, at.r, at.height);
    event.particle.mu = mass_at(orbit, &place);
    event.particle.dt_dT = event.t_rate;
    return event;
}

plunge_worldline plunge_orbit_worldline(const plunge_orbit *orbit) {
    return (plunge_worldline){.at = event_at, .context = &orbit->solution};
}
