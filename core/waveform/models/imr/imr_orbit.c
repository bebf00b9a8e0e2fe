/* The forced orbit at the nodes of a panel, and at a given radius or frequency. */
#include "imr_state.h"

#include <string.h>

_Static_assert((int)NODES == (int)STAGES, "the orbit finds a panel's nodes at once");

void imr_move_nodes_to(binary *pair, const orbit_place *place) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    orbit_nodes *nodes = &state_of(pair)->nodes;
    for (int j = 0; j < NODES; j++) {
        nodes->places.panel[j] = (int)place->panel;
        nodes->places.share[j] = place->share;
    }
    orbit_weigh_places(orbit, &nodes->places);
    orbit_values(&nodes->places, orbit->u, nodes->u);
    orbit_values(&nodes->places, orbit->phi, nodes->phi);
    nodes->is_described = false;
}

/* The inner nodes may miss Chebyshev's by a share `tolerance` of the span. */
static orbit_panel orbit_near_nodes(binary *pair, double start, double end, double tolerance) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const double *chi = pair->model->rule->chi;
    orbit_nodes *nodes = &state_of(pair)->nodes;
    double times[NODES], tolerances[NODES];
    for (int j = 0; j < NODES; j++) {
        const double share = (chi[j] + 1) / 2;
        times[j] = (1 - share) * start + share * end;
        tolerances[j] = tolerance * (end - start);
    }
    tolerances[0] = tolerances[NODES - 1] = 0;
    orbit_find_times(orbit, times, tolerances, &nodes->places, nodes->u);
    orbit_values(&nodes->places, orbit->phi, nodes->phi);
    nodes->is_described = false;
    orbit_panel found = {0};
    memcpy(found.u, nodes->u, sizeof found.u);
    memcpy(found.phi, nodes->phi, sizeof found.phi);
    return found;
}

/* The sampler takes the nodes wherever they are, so they need not be found exactly. */
orbit_panel imr_orbit_on(binary *pair, size_t panel) {
    orbit_panel nodes = orbit_near_nodes(pair, pair->u[panel], pair->u[panel + 1], 1e-3);
    nodes.panel = panel;
    return nodes;
}

motion_panel imr_motion_on(const binary *pair, size_t panel) {
    (void)panel;
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const orbit_places *places = &state_of(pair)->nodes.places;
    motion_panel motion;
    orbit_values(places, orbit->r, motion.r);
    orbit_values(places, orbit->rdot, motion.rdot);
    orbit_values(places, orbit->omega, motion.omega);
    return motion;
}

static orbit_panel orbit_between(binary *pair, double start, double end) {
    return orbit_near_nodes(pair, start, end, 0);
}

static double time_at_radius(const binary *pair, double r) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const orbit_place place = orbit_find_radius(orbit, r);
    return orbit_value(&place, orbit->u);
}

static double omega_at_time(const binary *pair, double u) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const orbit_place place = orbit_find(orbit, orbit->u, orbit->node_count, u);
    return orbit_value(&place, orbit->omega);
}

/* The number of nodes in the orbit's whole panels before omega peaks. */
static size_t count_rising_nodes(const forced_orbit *orbit) {
    size_t rising = orbit->first_panel * STAGES + 1;
    while (rising < orbit->clock.light_ring * STAGES &&
           orbit->omega[rising] > orbit->omega[rising - 1])
        rising++;
    return (rising - 1) / STAGES * STAGES + 1;
}

static omega_range rising_omega(const binary *pair) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    /* An orbit that was spared its far panels would have them for a lower frequency. */
    const bool is_cut_short = orbit->forces->reaches_far && !orbit->starts_far;
    return (omega_range){.lowest = is_cut_short ? plunge_circular_omega(pair->hole, VERY_FAR_RADIUS)
                                                : orbit->omega[0],
                         .highest = orbit->omega[count_rising_nodes(orbit) - 1]};
}

static orbit_place place_at_omega(const forced_orbit *orbit, double omega) {
    return orbit_find(orbit, orbit->omega, count_rising_nodes(orbit), omega);
}

static double time_at_omega(const binary *pair, double omega) {
    const forced_orbit *orbit = &state_of(pair)->orbit;
    const orbit_place place = place_at_omega(orbit, omega);
    return orbit_value(&place, orbit->u);
}

/* As in LAL, the phase is that at the time t = u, which is r_star earlier on the orbit. */
static void zero_phase_at_omega(binary *pair, double omega) {
    forced_orbit *orbit = &state_of(pair)->orbit;
    const orbit_place place = place_at_omega(orbit, omega);
    const double r = clock_read(&orbit->clock, place.panel, place.share).r;
    const double r_star = plunge_hole_tortoise(pair->hole, r, r - pair->hole->horizon);
    const double phi = orbit_value(&place, orbit->phi) - orbit_value(&place, orbit->omega) * r_star;
    for (size_t node = 0; node < orbit->node_count; node++)
        orbit->phi[node] -= phi;
}

const inspiral_operations imr_inspiral = {.orbit_between = orbit_between,
                                          .time_at_radius = time_at_radius,
                                          .omega_at_time = omega_at_time,
                                          .rising_omega = rising_omega,
                                          .time_at_omega = time_at_omega,
                                          .zero_phase_at_omega = zero_phase_at_omega};
