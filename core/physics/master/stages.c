#include "stages.h"

#include "coupling.h"
#include "kernels.h"
#include "linear_solvers.h"
#include "tangent.h"

#include <string.h>

static equation_part *end_of_parts(const plunge_slice *slice) {
    return slice->parts + slice->system->component_count;
}

plunge_status stages_init(plunge_slice *slice, plunge_error *error) {
    stage_solvers *self = &slice->solvers;
    const plunge_solver solver = slice->system->solver;
    arena *memory = &slice->memory;
    self->combine = combine_kernel_for(solver.simd);
    if (sundials_new_context(&self->context) ||
        !(self->view = N_VNewEmpty_Serial(1, self->context)))
        return PLUNGE_NO_MEMORY(error);
    const bool is_klu = solver.linear == PLUNGE_KLU;
    double *workspace = is_klu ? NULL : batched_workspace_new(&slice->parts->system, memory);
    for (equation_part *part = slice->parts; part < end_of_parts(slice); part++) {
        part->offset = self->length;
        self->length += chain_length(&part->system);
        part->linear_solver =
            is_klu ? klu_solver_new(&part->system, memory, self->context)
                   : batched_solver_new(&part->system, workspace, memory, self->context);
        if (!part->linear_solver)
            return PLUNGE_NO_MEMORY(error);
    }
    return PLUNGE_OK;
}

void stages_free(plunge_slice *slice) {
    if (!slice->solvers.context)
        return;
    for (equation_part *part = slice->parts; part < end_of_parts(slice); part++)
        SUNLinSolFree(part->linear_solver);
    N_VDestroy(slice->solvers.view);
    SUNContext_Free(&slice->solvers.context);
}

static plunge_status assemble(void *equation, double time, plunge_error *error) {
    plunge_slice *slice = equation;
    slice->solvers.has_drives = false;
    return slice_assemble(slice, time, error);
}

/* Adds factor times the part's b to v. The parts before it have their values in y. */
static void add_forcing(plunge_slice *slice, const equation_part *part, const double *y,
                        double factor, double *v) {
    const chain *system = &part->system;
    double *share = v + part->offset;
    system->kernels->add_forcing(system, part->forcing, factor, share);
    if (!part->drive)
        return;
    if (!slice->solvers.has_drives)
        (slice->tangent ? tangent_drive : coupling_drive)(slice, y);
    slice->solvers.has_drives = true;
    slice->solvers.combine(chain_length(system), 2, (double[]){1, factor},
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
    N_Vector view = slice->solvers.view;
    slice->solvers.has_drives = false; /* two stages may share a time */
    for (equation_part *part = slice->parts; part < end_of_parts(slice); part++) {
        part->system.identity = identity;
        part->system.step = step;
        memcpy(z + part->offset, known + part->offset, chain_length(&part->system) * sizeof *z);
        add_forcing(slice, part, z, step, z);
        N_VSetArrayPointer(z + part->offset, view);
        if (SUNLinSolSolve(part->linear_solver, NULL, view, view, 0))
            return PLUNGE_FAIL(error, "the linear solver met a singular matrix");
    }
    return PLUNGE_OK;
}

static void restart(void *equation) {
    const plunge_slice *slice = equation;
    for (const equation_part *part = slice->parts; part < end_of_parts(slice); part++)
        SUNLinSolInitialize(part->linear_solver);
}

const dirk_operations MASTER_STAGES = {
    .assemble = assemble, .rates = find_rates, .solve = solve, .restart = restart};
