/* Cutting the inspiral's panels until they resolve the forces, and the way between the orbit's
 * panels and its outline's. */
#include "orbit.h"

#include <math.h>

/* Twice the cuts may change the phase at a fixed time by so many radians, plus this share of the
 * phase that is left before the ISCO. */
static const double PHASE_TOLERANCE = 1e-4, RELATIVE_TOLERANCE = 1e-10;

orbit_place orbit_place_from_outline(const forced_orbit *orbit, size_t panel, double share) {
    const orbit_clock *outline = &orbit->outline;
    if (panel >= outline->isco)
        return orbit_place_at(orbit, panel - outline->isco + orbit->clock.isco, share);
    if (panel < outline->near)
        return orbit_place_at(orbit, panel, share);
    const double cuts = (double)orbit->cuts, cut = fmin(fmax(floor(share * cuts), 0), cuts - 1);
    return orbit_place_at(orbit,
                          outline->near + (panel - outline->near) * orbit->cuts + (size_t)cut,
                          share * cuts - cut);
}

orbit_place orbit_place_of_outline_node(const forced_orbit *orbit, size_t node) {
    return orbit_place_from_outline(orbit, node / STAGES, orbit->rule->dense.nodes[node % STAGES]);
}

orbit_place outline_place(const forced_orbit *orbit, const orbit_place *place) {
    const orbit_clock *clock = &orbit->clock;
    orbit_place found = *place;
    if (place->panel >= clock->isco) {
        found.panel -= clock->isco - orbit->outline.isco;
    } else if (place->panel >= clock->near) {
        const size_t passed = place->panel - clock->near, panel = passed / orbit->cuts;
        found =
            orbit_place_at(orbit, clock->near + panel,
                           ((double)(passed % orbit->cuts) + place->share) / (double)orbit->cuts);
    }
    return found;
}

void outline_places(const forced_orbit *orbit, const orbit_places *places, orbit_places *found) {
    for (int j = 0; j < STAGES; j++) {
        const orbit_place place = outline_place(
            orbit, &(orbit_place){.panel = (size_t)places->panel[j], .share = places->share[j]});
        found->panel[j] = (int)place.panel;
        found->share[j] = place.share;
    }
    orbit_weigh_places(orbit, found);
}

/* The innermost radius at which the phases at a fixed time disagree, or 0 if there is none. */
static double radius_of_disagreement(const forced_orbit *coarse, const forced_orbit *fine) {
    for (size_t node = fine->clock.isco * STAGES; node-- > 0;) {
        const size_t panel = node / STAGES;
        const double share = ((double)(panel % 2) + fine->rule->dense.nodes[node % STAGES]) / 2;
        const orbit_place place = orbit_place_at(coarse, panel / 2, share);
        const double change = orbit_value(&place, coarse->phi) - fine->phi[node] -
                              fine->omega[node] * (orbit_value(&place, coarse->u) - fine->u[node]);
        if (!(fabs(change) <= PHASE_TOLERANCE + RELATIVE_TOLERANCE * fabs(fine->phi[node])))
            return fine->r[node];
    }
    return 0;
}

static plunge_status solve_with(forced_orbit *orbit, int refinement, size_t cuts, arena *memory,
                                plunge_error *error) {
    double *room = arena_alloc(memory, orbit_room_size(refinement, cuts), sizeof *room);
    return room ? orbit_solve(orbit, refinement, cuts, room, error) : PLUNGE_NO_MEMORY(error);
}

/* Gravity and the scalar force are smooth, and need no cuts. Any other force begins with as many
 * as its samples suggest, so that no feature of it falls between the nodes of both orbits. A solve
 * that fails may only be too coarse. */
plunge_status orbit_solve_to_convergence(forced_orbit *orbit, int refinement, arena *memory,
                                         plunge_error *error) {
    const force_model *forces = orbit->forces;
    plunge_status status = solve_with(orbit, refinement, forces->fineness, memory, error);
    if (!forces->may_be_rough)
        return status;
    double unresolved = 0;
    for (size_t cuts = 2 * forces->fineness; cuts <= (size_t)2 * MOST_CUTS; cuts *= 2) {
        forced_orbit finer = *orbit;
        const plunge_status coarse_status = status;
        status = solve_with(&finer, refinement, cuts, memory, error);
        if (status == PLUNGE_OK && coarse_status == PLUNGE_OK &&
            (unresolved = radius_of_disagreement(orbit, &finer)) == 0)
            return PLUNGE_OK;
        *orbit = finer;
    }
    PLUNGE_TRY(status);
    return PLUNGE_REFUSE(error,
                         "with nu = %.4g and charge = %.4g the orbit's phase does not converge "
                         "beyond r = %.4g M. A force there is too narrow for the model, or all but "
                         "cancels gravity's torque",
                         orbit->nu, orbit->charge, fmax(unresolved, orbit->outline.hole->isco));
}
