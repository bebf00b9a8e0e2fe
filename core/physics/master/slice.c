#include "slice.h"

#include "coupling.h"
#include "tangent.h"

#include <plunge/interpolation.h>

#include <math.h>
#include <string.h>

static plunge_status explain_node(double c, double sigma, plunge_error *error) {
    if (!(c <= 0))
        return PLUNGE_FAIL(error, "the mesh outruns light at sigma = %.6g", sigma);
    return PLUNGE_FAIL(error, "the potential is not finite at sigma = %.6g%s", sigma,
                       sigma == 0 ? ", which is null infinity. A massive field does not reach it: "
                                    "evolve that on PLUNGE_MESH_CAUSAL"
                                  : "");
}

/* c = (s' H a/4 - sigma')/J and g = s' H U J/4, with H = 1 outside and -1 inside. */
static plunge_status assemble_side(plunge_slice *slice, size_t part, int side,
                                   plunge_error *error) {
    const plunge_component *component = &slice->system->components[part];
    const plunge_field *field = component->field;
    const plunge_particle *particle = &slice->event.particle;
    const chain *system = &slice->parts[part].system;
    const double quarter_rate =
        slice->event.t_rate / 4 * (side == OUTER ? 1 - particle->beta : -particle->one_plus_beta);
    const int first = chain_first_cell(system, side) * system->p;
    const int last = first + system->cells[side] * system->p - 1;
    const mesh_point *at = slice->grid.nodes;
    const double *J = slice->grid.J;
    double *restrict c = system->c, *restrict g = system->g;
    for (int node = first; node <= last; node++)
        g[node] =
            quarter_rate * J[node] * field->potential(component->l, at[node].sigma, field->context);
    for (int node = first; node < last; node++) {
        const double a = at[node].sigma * at[node].sigma * at[node].z;
        c[node] = (quarter_rate * a - at[node].velocity) / J[node];
    }
    c[last] = 0;
    for (int node = first; node <= last; node++)
        if (!(c[node] + 0 * g[node] <= 0)) /* 0 g is NaN unless g is finite */
            return explain_node(c[node], at[node].sigma, error);
    return PLUNGE_OK;
}

chain_forcing slice_forcing(const slice_mode *mode, const plunge_event *event) {
    const plunge_field *field = mode->component->field;
    if (!field->source)
        return (chain_forcing){0};
    const plunge_source source = field->source(&mode->harmonic, &event->particle, field->context);
    const double complex outer = (event->particle.one_plus_beta * source.J0 - source.K) / 2;
    return (chain_forcing){.junction = -event->t_rate / 2 * source.G,
                           .offset = {outer, outer - source.J0}};
}

plunge_status slice_assemble(plunge_slice *slice, double time, plunge_error *error) {
    const plunge_worldline *worldline = &slice->path->worldline;
    slice->event = worldline->at(time, slice->stretch, worldline->context);
    mesh_follow(&slice->grid, &slice->event);
    const size_t parts = slice->tangent ? 1 : slice->system->component_count;
    const slice_mode *mode = slice->modes;
    for (size_t part = 0; part < parts; part++) {
        for (int side = 0; side < SIDES; side++)
            PLUNGE_TRY(assemble_side(slice, part, side, error));
        slice->parts[part].system.phi_rate = slice->event.particle.omega * slice->event.t_rate;
        for (int k = 0; k < slice->parts[part].system.modes; k++)
            slice->parts[part].forcing[k] = slice_forcing(mode++, &slice->event);
    }
    if (slice->tangent)
        tangent_assemble(slice, time);
    return PLUNGE_OK;
}

static plunge_status check_component(const plunge_component *component, bool is_driven,
                                     plunge_error *error) {
    const plunge_field *field = component->field;
    if (!field || !field->potential || !(field->source || is_driven))
        return PLUNGE_FAIL(error, "a field needs a potential and a source");
    if (component->m ? component->m_count == 0 : component->l < (int)field->parity)
        return PLUNGE_FAIL(error, "l = %d has no mode to solve", component->l);
    for (size_t k = 0; component->m && k < component->m_count; k++)
        if (component->m[k] < 0 || component->m[k] > component->l)
            return PLUNGE_FAIL(error, "m = %d does not lie between 0 and l", component->m[k]);
    return PLUNGE_OK;
}

static plunge_status check_system(const plunge_system *system, plunge_error *error) {
    const plunge_resolution *size = &system->resolution;
    if (system->component_count == 0 || !system->observe)
        return PLUNGE_FAIL(error, "a field problem needs a field and `observe`");
    if (size->outer_cells < 2 || size->inner_cells < 1 || size->nodes < 3 ||
        size->nodes > PLUNGE_MAX_NODES)
        return PLUNGE_FAIL(error, "a mesh needs 2 outer cells, 1 inner cell and 3 to %d nodes",
                           PLUNGE_MAX_NODES);
    for (size_t k = 0; k < system->component_count; k++)
        PLUNGE_TRY(check_component(&system->components[k],
                                   system->extended.fill && k >= system->extended.first_driven,
                                   error));
    return PLUNGE_OK;
}

static int lowest_m(const plunge_component *component) {
    return (component->l + (int)component->field->parity) % 2;
}

static int modes_of(const plunge_component *component) {
    return component->m ? (int)component->m_count : (component->l - lowest_m(component)) / 2 + 1;
}

static plunge_status add_part(plunge_slice *slice, size_t index, plunge_error *error) {
    const plunge_system *system = slice->system;
    const plunge_component *component = &system->components[index];
    equation_part *part = &slice->parts[index];
    const int modes = modes_of(component);
    PLUNGE_TRY(chain_init(&part->system, &slice->memory, &system->resolution, modes,
                          system->solver.simd, error));
    if (!(part->forcing = arena_alloc(&slice->memory, modes, sizeof *part->forcing)))
        return PLUNGE_NO_MEMORY(error);
    for (int mode = 0; mode < modes; mode++) {
        const int m = component->m ? component->m[mode] : lowest_m(component) + 2 * mode;
        part->system.m[mode] = m;
        slice->modes[slice->mode_count++] =
            (slice_mode){.harmonic = plunge_equatorial_harmonic(component->l, m),
                         .component = component,
                         .part = part,
                         .index = mode};
    }
    slice->grid.l = component->l > slice->grid.l ? component->l : slice->grid.l;
    return PLUNGE_OK;
}

/* The field at the particle is stiff, and there the method of order 3 has the least error. */
static plunge_method best_method(plunge_mesh kind) {
    return kind == PLUNGE_MESH_CAUSAL || kind == PLUNGE_MESH_REFINED ? PLUNGE_ESDIRK3
                                                                     : PLUNGE_ESDIRK5;
}

plunge_status slice_init(plunge_slice *slice, plunge_error *error) {
    const plunge_system *system = slice->system;
    PLUNGE_TRY(check_system(system, error));
    size_t modes = 0;
    for (size_t k = 0; k < system->component_count; k++)
        modes += modes_of(&system->components[k]);
    arena *memory = &slice->memory;
    slice->parts = arena_alloc(memory, system->component_count, sizeof *slice->parts);
    slice->modes = arena_alloc(memory, modes, sizeof *slice->modes);
    if (!slice->parts || !slice->modes)
        return PLUNGE_NO_MEMORY(error);
    slice->grid.system = &slice->parts[0].system;
    slice->grid.kind = slice->path->mesh;
    for (size_t k = 0; k < system->component_count; k++)
        PLUNGE_TRY(add_part(slice, k, error));
    PLUNGE_TRY(mesh_init(&slice->grid, memory, error));
    if (system->extended.fill)
        PLUNGE_TRY(coupling_init(slice, error));
    if (slice->linearized)
        PLUNGE_TRY(tangent_init(slice, error));
    PLUNGE_TRY(stages_init(slice, error));

    const plunge_method method = system->solver.method;
    const dirk_problem problem = {
        .operations = &MASTER_STAGES,
        .equation = slice,
        .length = slice->solvers.length,
        .method = method == PLUNGE_METHOD_BEST ? best_method(slice->grid.kind) : method,
        .simd = system->solver.simd};
    return dirk_new(&problem, memory, &slice->stepper, error);
}

void slice_free(plunge_slice *slice) {
    dirk_free(slice->stepper);
    stages_free(slice);
    arena_free(&slice->memory);
}

plunge_status slice_observe(const plunge_slice *slice, double *row, plunge_error *error) {
    const plunge_system *system = slice->system;
    /* Each solve ties the junction to every other unknown of its mode. */
    for (const slice_mode *mode = slice->modes; mode < slice->modes + slice->mode_count; mode++) {
        const chain *own = &mode->part->system;
        const double complex R =
            chain_get(own, slice_solution(slice, mode), mode->index, chain_junction(own));
        if (!isfinite(creal(R) + cimag(R)))
            return PLUNGE_FAIL(error, "the mode (%d,%d) is not finite", mode->harmonic.l,
                               mode->harmonic.m);
    }
    memset(row, 0, system->row_size * sizeof *row);
    system->observe(slice, row, system->context);
    for (size_t k = 0; k < system->row_size; k++)
        if (!isfinite(row[k]))
            return PLUNGE_FAIL(error, "entry %zu of the observed row is not finite", k);
    return PLUNGE_OK;
}

plunge_status slice_in_context(const plunge_slice *slice, plunge_status status,
                               plunge_error *error) {
    if (status != PLUNGE_FAILED || !slice->stepper)
        return status;
    const plunge_component *first = slice->system->components;
    const plunge_name fields = plunge_format_name(
        "%s field, l = %d%s", first->field->name, first->l,
        slice->system->component_count > 1 && !slice->tangent ? ", and others" : "");
    const plunge_event *event = &slice->event;
    if (isnan(event->x))
        return plunge_in_context(status, error, "%s, at r_p = %.9g", fields.text,
                                 event->particle.r);
    return plunge_in_context(status, error, "%s, at time x = %.9g (r_p = %.9g)", fields.text,
                             event->x, event->particle.r);
}
