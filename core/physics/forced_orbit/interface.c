/* The public functions of the forced orbit, which inspiral.h declares. */
#include "orbit.h"

#include <math.h>
#include <stdlib.h>

static plunge_status solve_with_settings(plunge_orbit *orbit, const plunge_results *results,
                                         const plunge_orbit_settings *settings,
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

plunge_status plunge_orbit_new(const plunge_results *results, const plunge_orbit_settings *settings,
                               plunge_orbit **orbit, plunge_error *error) {
    *orbit = calloc(1, sizeof **orbit);
    const plunge_status status =
        *orbit ? solve_with_settings(*orbit, results, settings, error) : PLUNGE_NO_MEMORY(error);
    if (status != PLUNGE_OK) {
        plunge_orbit_free(*orbit);
        *orbit = NULL;
    }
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
