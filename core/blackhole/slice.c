#include "slice.h"

#include <plunge/numerics.h>

#include <math.h>
#include <string.h>

static void move_particle(plunge_slice *slice, double time) {
    const plunge_evolution *evolution = slice->evolution;
    const bool steps_in_T = evolution->step_rule == PLUNGE_STEPS_RINGDOWN ||
                            evolution->step_rule == PLUNGE_STEPS_STEEP_START;
    const plunge_point point = plunge_point_at(steps_in_T ? PLUNGE_CLOCK_T : PLUNGE_CLOCK_X, time);
    plunge_particle particle = plunge_geodesic(point);
    if (evolution->correct)
        evolution->correct(point, &particle, slice->problem->context);
    slice->anchor = (mesh_anchor){particle, point.x, particle.dt_dT / (steps_in_T ? 1 : point.w)};
}

/* c = (s' H a/4 - sigma')/J and g = s' H U J/4, with H = 1 outside and -1 inside. */
static plunge_status assemble_side(plunge_slice *slice, int side, plunge_error *error) {
    const plunge_field *field = slice->problem->field;
    const plunge_particle *particle = &slice->anchor.particle;
    const chain *system = &slice->system;
    const double quarter_rate =
        slice->anchor.t_rate / 4 * (side == OUTER ? 1 - particle->beta : -particle->one_plus_beta);
    const int first = chain_first_cell(system, side) * system->p;
    const int last = first + system->cells[side] * system->p - 1;
    for (int node = first; node <= last; node++) {
        const mesh_point *at = &slice->grid.nodes[node];
        const double J = slice->grid.J[node], a = at->sigma * at->sigma * at->z;
        system->c[node] = node == last ? 0 : (quarter_rate * a - at->velocity) / J;
        system->g[node] =
            quarter_rate * J * field->potential(slice->problem->l, at->sigma, field->context);
        if (!(system->c[node] <= 0))
            return PLUNGE_FAIL(error, "the mesh outruns light at sigma = %.6g", at->sigma);
    }
    return PLUNGE_OK;
}

/* The jump conditions. */
static chain_forcing forcing_of(const plunge_slice *slice, int mode) {
    const plunge_field *field = slice->problem->field;
    const plunge_particle *particle = &slice->anchor.particle;
    const plunge_source source = field->source(&slice->harmonics[mode], particle, field->context);
    const double complex outer = (particle->one_plus_beta * source.J0 - source.K) / 2;
    return (chain_forcing){-slice->anchor.t_rate / 2 * source.G, {outer, outer - source.J0}};
}

static plunge_status assemble(void *context, double time, plunge_error *error) {
    plunge_slice *slice = context;
    if (slice->evolution)
        move_particle(slice, time);
    mesh_follow(&slice->grid, &slice->anchor);
    for (int side = 0; side < SIDES; side++)
        PLUNGE_TRY(assemble_side(slice, side, error));
    slice->system.spin = slice->anchor.particle.omega * slice->anchor.t_rate;
    for (int mode = 0; mode < slice->system.modes; mode++)
        slice->forcing[mode] = forcing_of(slice, mode);
    return PLUNGE_OK;
}

static plunge_status check_problem(const plunge_problem *problem, const plunge_resolution *size,
                                   plunge_error *error) {
    const plunge_field *field = problem->field;
    if (!field || !field->potential || !field->source || !problem->observe)
        return PLUNGE_FAIL(error, "a field problem needs a potential, a source and `observe`");
    if (size->outer_cells < 2 || size->inner_cells < 1 || size->nodes < 3 ||
        size->nodes > PLUNGE_MAX_NODES)
        return PLUNGE_FAIL(error, "a mesh needs 2 outer cells, 1 inner cell and 3 to %d nodes",
                           PLUNGE_MAX_NODES);
    if (problem->m ? problem->m_count == 0 : problem->l < (int)field->parity)
        return PLUNGE_FAIL(error, "l = %d has no mode to solve", problem->l);
    for (size_t k = 0; problem->m && k < problem->m_count; k++)
        if (problem->m[k] < 0 || problem->m[k] > problem->l)
            return PLUNGE_FAIL(error, "m = %d does not lie between 0 and l", problem->m[k]);
    return PLUNGE_OK;
}

plunge_status slice_init(plunge_slice *slice, const plunge_resolution *resolution,
                         plunge_error *error) {
    const plunge_problem *problem = slice->problem;
    PLUNGE_TRY(check_problem(problem, resolution, error));
    const int l = problem->l, lowest_m = (l + (int)problem->field->parity) % 2;
    const int modes = problem->m ? (int)problem->m_count : (l - lowest_m) / 2 + 1;
    arena *memory = &slice->memory;
    PLUNGE_TRY(chain_init(&slice->system, memory, resolution, modes, problem->solver.simd, error));
    slice->grid = (mesh){.system = &slice->system,
                         .kind = slice->evolution ? slice->evolution->mesh : PLUNGE_MESH_RADIATIVE,
                         .is_static = !slice->evolution,
                         .l = l};
    PLUNGE_TRY(mesh_init(&slice->grid, memory, error));
    slice->harmonics = arena_alloc(memory, modes, sizeof *slice->harmonics);
    slice->forcing = arena_alloc(memory, modes, sizeof *slice->forcing);
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (int mode = 0; mode < modes; mode++) {
        const int m = problem->m ? problem->m[mode] : lowest_m + 2 * mode;
        slice->harmonics[mode] = plunge_equatorial_harmonic(l, m);
        slice->system.m[mode] = m;
    }
    const dirk_equation equation = {&slice->system, slice->forcing, assemble, slice};
    /* The field at the particle is stiff, and there the method of order 3 has the least error. */
    plunge_solver solver = problem->solver;
    if (solver.method == PLUNGE_METHOD_BEST)
        solver.method = slice->grid.kind == PLUNGE_MESH_RADIATIVE ? PLUNGE_ESDIRK5 : PLUNGE_ESDIRK3;
    return dirk_new(&equation, solver, memory, &slice->stepper, error);
}

void slice_free(plunge_slice *slice) {
    dirk_free(slice->stepper);
    arena_free(&slice->memory);
}

plunge_status slice_observe(const plunge_slice *slice, double *row, plunge_error *error) {
    const plunge_problem *problem = slice->problem;
    /* Each solve ties the junction to every other unknown of its mode. */
    for (int mode = 0; mode < slice->system.modes; mode++) {
        const double complex R = chain_get(&slice->system, dirk_state(slice->stepper), mode,
                                           chain_junction(&slice->system));
        if (!isfinite(creal(R) + cimag(R)))
            return PLUNGE_FAIL(error, "the mode (%d,%d) is not finite", problem->l,
                               slice->harmonics[mode].m);
    }
    memset(row, 0, problem->row_size * sizeof *row);
    problem->observe(slice, row, problem->context);
    for (size_t k = 0; k < problem->row_size; k++)
        if (!isfinite(row[k]))
            return PLUNGE_FAIL(error, "entry %zu of the observed row is not finite", k);
    return PLUNGE_OK;
}

plunge_status slice_in_context(const plunge_slice *slice, plunge_status status,
                               plunge_error *error) {
    if (status != PLUNGE_FAILED || !slice->stepper)
        return status;
    const char *field = slice->problem->field->name;
    if (!slice->evolution)
        return plunge_in_context(status, error, "%s field, l = %d", field, slice->problem->l);
    return plunge_in_context(status, error, "%s field, l = %d, at time x = %.9g (r_p = %.9g)",
                             field, slice->problem->l, slice->anchor.x, slice->anchor.particle.r);
}

static plunge_status solve_stationary(plunge_slice *slice, double *row, plunge_error *error) {
    PLUNGE_TRY(slice_init(slice, &slice->problem->resolution, error));
    PLUNGE_TRY(dirk_solve_stationary(slice->stepper, 0, error));
    return slice_observe(slice, row, error);
}

plunge_status plunge_solve_circular(const plunge_problem *problem, double radius, double *row,
                                    plunge_error *error) {
    if (!(radius > 3) || isinf(radius))
        return PLUNGE_REFUSE(error, "there is no circular orbit at r = %g; r must exceed 3",
                             radius);
    plunge_slice slice = {.problem = problem,
                          .anchor = {.particle = plunge_circular_orbit(radius), .t_rate = 1}};
    const plunge_status status =
        slice_in_context(&slice, solve_stationary(&slice, row, error), error);
    slice_free(&slice);
    return status;
}
