/* The master equations of a slice, as the stepper sees them: y' = A y + b, where y holds one chain
 * after another. */
#include "coupling.h"
#include "kernels.h"
#include "slice.h"
#include "tangent.h"

#include <string.h>

static equation_part *end_of_parts(const plunge_slice *slice) {
    return slice->parts + slice->system->component_count;
}

static plunge_status explain_node(double c, double sigma, plunge_error *error) {
    if (!(c <= 0))
        return PLUNGE_FAIL(error, "the mesh outruns light at sigma = %.6g", sigma);
    return PLUNGE_FAIL(error, "the potential is not finite at sigma = %.6g%s", sigma,
                       sigma == 0 ? ", which is null infinity. A massive field does not reach it: "
                                    "evolve that on PLUNGE_MESH_CAUSAL"
                                  : "");
}

/* The coefficients of chain.h are c = (s' H a/4 - sigma')/J and g = s' H U J/4. Here U is the
 * potential, a = sigma^2 (1 - sigma), and H is 1 outside the particle and -1 inside. */
static plunge_status assemble_side(plunge_slice *slice, size_t part, int side,
                                   plunge_error *error) {
    const plunge_component *component = &slice->system->components[part];
    const plunge_field *field = component->field;
    const chain *system = &slice->parts[part].system;
    const double quarter_rate = slice_rate(&slice->event, side) / (side == OUTER ? 4 : -4);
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

/* Brings the mesh, and every part's coefficients and forcing, to a time. */
static plunge_status assemble(void *equation, double time, plunge_error *error) {
    plunge_slice *slice = equation;
    const plunge_worldline *worldline = &slice->path->worldline;
    slice->has_drives = false;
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

/* Adds factor times the part's b to v. The parts before it have their values in y. */
static void add_forcing(plunge_slice *slice, const equation_part *part, const double *y,
                        double factor, double *v) {
    const chain *system = &part->system;
    double *share = v + part->offset;
    system->kernels->add_forcing(system, part->forcing, factor, share);
    if (!part->drive)
        return;
    if (!slice->has_drives)
        (slice->tangent ? tangent_drive : coupling_drive)(slice, y);
    slice->has_drives = true;
    slice->combine(chain_length(system), 2, (double[]){1, factor},
                   (const double *[]){share, part->drive}, share);
}

static void find_rates(void *equation, const double *y, double *rates) {
    plunge_slice *slice = equation;
    for (const equation_part *part = slice->parts; part < end_of_parts(slice); part++) {
        part->system.kernels->apply(&part->system, y + part->offset, rates + part->offset);
        add_forcing(slice, part, y, 1, rates);
    }
}

/* Each part is copied just before it is solved for, while it is in the cache. */
static plunge_status solve(void *equation, double identity, double step, const double *known,
                           double *z, plunge_error *error) {
    plunge_slice *slice = equation;
    slice->has_drives = false; /* two stages may share a time */
    for (equation_part *part = slice->parts; part < end_of_parts(slice); part++) {
        part->system.identity = identity;
        part->system.step = step;
        double *own = z + part->offset;
        memcpy(own, known + part->offset, chain_length(&part->system) * sizeof *z);
        add_forcing(slice, part, z, step, z);
        if (slice->workspace)
            part->system.kernels->solve(&part->system, slice->workspace, own, own);
        else if (!klu_solver_solve(&part->sparse, &part->system, own))
            return PLUNGE_FAIL(error, "the linear solver met a singular matrix");
    }
    return PLUNGE_OK;
}

/* A resumed run has no old pivots, so an unbroken run must forget its own to give the same digits.
 */
static void restart(void *equation) {
    const plunge_slice *slice = equation;
    for (equation_part *part = slice->parts; part < end_of_parts(slice); part++)
        part->sparse.needs_pivots = true;
}

const dirk_operations MASTER_STAGES = {
    .assemble = assemble, .rates = find_rates, .solve = solve, .restart = restart};
