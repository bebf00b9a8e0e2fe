/* The public functions of the forced orbit, which inspiral.h declares. */
#include "orbit.h"

#include <internal/forced_orbit.h>

#include <math.h>
#include <stdlib.h>

static plunge_status solve_with_settings(plunge_orbit *orbit, const plunge_results *results,
                                         const plunge_orbit_settings *settings, double start_radius,
                                         plunge_error *error) {
    if (!(settings->nu > 0 && settings->nu <= 0.25) || !isfinite(settings->charge) ||
        settings->gr_order < 0 || settings->gr_order > 2 || settings->refinement < 1 ||
        settings->refinement > PLUNGE_MOST_REFINEMENT)
        return PLUNGE_REFUSE(error,
                             "an orbit needs 0 < nu <= 1/4, a finite charge, an order in GR from 0 "
                             "to 2, and a refinement from 1 to %d",
                             PLUNGE_MOST_REFINEMENT);
    radau *rule = &orbit->rule;
    radau_init(rule);
    PLUNGE_TRY(forces_init(&orbit->forces, results, settings->gr_order, settings->adds_errors,
                           &orbit->memory, error));
    if (start_radius != 0)
        orbit->forces.start_radius = start_radius;
    forced_orbit *solution = &orbit->solution;
    solution->forces = &orbit->forces;
    solution->rule = rule;
    solution->nu = settings->nu;
    solution->charge = settings->charge;
    PLUNGE_TRY(orbit_solve_to_convergence(solution, settings->refinement, &orbit->memory, error));
    orbit->node_count = solution->outline.panel_count * STAGES + 1;
    for (size_t node = 0; node < orbit->node_count; node++)
        orbit->z[node] = floor((double)node / STAGES) + rule->dense.nodes[node % STAGES];
    return PLUNGE_OK;
}

plunge_status orbit_new_starting_at(const plunge_results *results,
                                    const plunge_orbit_settings *settings, double start_radius,
                                    plunge_orbit **orbit, plunge_error *error) {
    *orbit = calloc(1, sizeof **orbit);
    const plunge_status status =
        *orbit ? solve_with_settings(*orbit, results, settings, start_radius, error)
               : PLUNGE_NO_MEMORY(error);
    if (status != PLUNGE_OK) {
        plunge_orbit_free(*orbit);
        *orbit = NULL;
    }
    return status;
}

plunge_status plunge_orbit_new(const plunge_results *results, const plunge_orbit_settings *settings,
                               plunge_orbit **orbit, plunge_error *error) {
    return orbit_new_starting_at(results, settings, 0, orbit, error);
}

/* The steps are finer than the forces' samples. A force that all but cancels gravity's torque at
 * the ISCO is measured against what it leaves there. */
static double steady_radius(const force_model *forces, force_strengths strengths) {
    const double isco = forces_hole(forces)->isco, span = forces->start_radius / isco;
    const size_t steps = 4 * forces->fineness * PLUNGE_FORCE_RADII;
    forces_guard(forces, &strengths);
    const double least_share = LEAST_TORQUE * fmin(1, forces_share_left(forces, &strengths, isco));
    double steady = isco;
    for (size_t step = 1; least_share > 0 && step <= steps; step++) {
        const double r = isco * pow(span, (double)step / (double)steps);
        if (forces_share_left(forces, &strengths, r) <= 0)
            break;
        if (forces_are_steady(forces, &strengths, r, least_share))
            steady = r;
    }
    return steady;
}

plunge_status find_steady_radius(const plunge_results *results,
                                 const plunge_orbit_settings *settings, double *radius,
                                 plunge_error *error) {
    arena memory = {0};
    force_model forces;
    const plunge_status status =
        forces_init(&forces, results, settings->gr_order, settings->adds_errors, &memory, error);
    if (status == PLUNGE_OK)
        *radius = steady_radius(&forces,
                                (force_strengths){.nu = settings->nu, .charge = settings->charge});
    arena_free(&memory);
    return status;
}

void plunge_orbit_free(plunge_orbit *orbit) {
    if (orbit)
        arena_free(&orbit->memory);
    free(orbit);
}

size_t plunge_orbit_cuts(const plunge_orbit *orbit) {
    return orbit->solution.cuts;
}

const double *plunge_orbit_nodes(const plunge_orbit *orbit, size_t *count) {
    *count = orbit->node_count;
    return orbit->z;
}

static orbit_place place_of(const forced_orbit *orbit, double z) {
    const double panel = fmin(fmax(floor(z), 0), (double)orbit->outline.panel_count - 1);
    return orbit_place_from_outline(orbit, (size_t)panel, z - panel);
}

static double clock_of(const forced_orbit *orbit, orbit_place place) {
    const orbit_place on_outline = outline_place(orbit, &place);
    return (double)on_outline.panel + on_outline.share;
}

plunge_orbit_point plunge_orbit_at(const plunge_orbit *orbit, double z) {
    const forced_orbit *solution = &orbit->solution;
    const orbit_place place = place_of(solution, z);
    const clock_reading at = clock_read(&solution->clock, place.panel, place.share);
    return (plunge_orbit_point){.r = at.r,
                                .T = at.above_isco > 0 ? NAN : at.depth,
                                .u = orbit_value(&place, solution->u),
                                .phi = orbit_value(&place, solution->phi),
                                .omega = orbit_value(&place, solution->omega)};
}

double plunge_orbit_at_time(const plunge_orbit *orbit, double u) {
    const forced_orbit *solution = &orbit->solution;
    return clock_of(solution, orbit_find(solution, solution->u, solution->node_count, u));
}

double plunge_orbit_at_radius(const plunge_orbit *orbit, double r) {
    return clock_of(&orbit->solution, orbit_find_radius(&orbit->solution, r));
}

static void interpolate(const forced_orbit *orbit, const orbit_place *place, const double *values,
                        double value[2]) {
    const orbit_place at = outline_place(orbit, place);
    value[0] = value[1] = 0;
    for (size_t j = 0; j < PANEL_POINTS; j++)
        for (size_t part = 0; part < 2; part++)
            value[part] += at.weights[j] * values[2 * (at.panel * STAGES + j) + part];
}

void plunge_orbit_interpolate(const plunge_orbit *orbit, const double *values, double z,
                              double value[2]) {
    const orbit_place place = place_of(&orbit->solution, z);
    interpolate(&orbit->solution, &place, values, value);
}

typedef struct {
    const forced_orbit *orbit;
    const double *values;
} node_values;

static double squared_modulus(const orbit_place *place, void *context) {
    const node_values *of = context;
    double value[2];
    interpolate(of->orbit, place, of->values, value);
    return value[0] * value[0] + value[1] * value[1];
}

plunge_status plunge_orbit_peak(const plunge_orbit *orbit, const double *values, double *z,
                                plunge_error *error) {
    orbit_place peak;
    node_values of = {.orbit = &orbit->solution, .values = values};
    PLUNGE_TRY(orbit_find_peak(&orbit->solution, squared_modulus, &of, &peak, error));
    *z = clock_of(&orbit->solution, peak);
    return PLUNGE_OK;
}
