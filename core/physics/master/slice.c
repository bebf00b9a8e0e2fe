#include "slice.h"

#include "coupling.h"
#include "kernels.h"
#include "tangent.h"

#include <plunge/interpolation.h>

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
    part->offset = slice->length;
    slice->length += chain_length(&part->system);
    if (system->solver.linear == PLUNGE_KLU && !klu_solver_init(&part->sparse, &part->system))
        return PLUNGE_NO_MEMORY(error);
    return PLUNGE_OK;
}

static plunge_status prepare_batched_solver(plunge_slice *slice, plunge_error *error) {
    const chain *first = &slice->parts[0].system;
    slice->workspace =
        arena_alloc(&slice->memory, first->kernels->workspace_size(first), sizeof(double));
    if (!slice->workspace)
        return PLUNGE_NO_MEMORY(error);
    first->kernels->prepare(first, slice->workspace);
    return PLUNGE_OK;
}

/* The method for a caller who chose none. These two meshes serve the field at the particle, where
 * the equation is stiff, and there ESDIRK3 has less error than ESDIRK5. */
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
    if (system->solver.linear != PLUNGE_KLU)
        PLUNGE_TRY(prepare_batched_solver(slice, error));
    slice->combine = combine_kernel_for(system->solver.simd);

    const plunge_method method = system->solver.method;
    const dirk_problem problem = {
        .operations = &MASTER_STAGES,
        .equation = slice,
        .length = slice->length,
        .method = method == PLUNGE_METHOD_BEST ? best_method(slice->grid.kind) : method,
        .simd = system->solver.simd};
    return dirk_new(&problem, memory, &slice->stepper, error);
}

void slice_free(plunge_slice *slice) {
    dirk_free(slice->stepper);
    for (size_t k = 0; slice->parts && k < slice->system->component_count; k++)
        sparse_free(&slice->parts[k].sparse);
    arena_free(&slice->memory);
}
