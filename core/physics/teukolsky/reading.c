/* What a module may read off a slice. */
#include "slice.h"

#include <math.h>
#include <string.h>

plunge_status reading_init(reading *self, kerr_slice *slice, plunge_error *error) {
    const multipoles *modes = &slice->modes;
    double complex **arrays[] = {&self->at_particle, &self->along_tau,  &self->along_rho,
                                 &self->at_infinity, &self->at_horizon, &self->strain};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        *arrays[k] = arena_alloc(&slice->memory, modes->count, sizeof(double complex));
    self->Y = arena_alloc(&slice->memory, modes->count, sizeof *self->Y);
    if (slice->memory.failed)
        return PLUNGE_NO_MEMORY(error);
    for (int k = 0; k < modes->count; k++)
        self->Y[k] = modes->Y[k][-modes->s];
    return PLUNGE_OK;
}

/* The polynomial's own slope at a cell's edge is poor. The flux through that edge is the cell's
 * defect there, and equals Gamma dpsi/drho + (M w - B) psi-dot - K psi. */
static void read_particle(const reading *self, const kerr_slice *slice, const double *y) {
    const multipoles *modes = &slice->modes;
    const plunge_kerr_particle *particle = kerr_slice_particle(slice);
    const kerr_stage present = kerr_slice_present(slice);
    slice->kernels->find_defect(&present, y, slice->defect);
    const size_t outer = mesh_particle_node(&slice->mesh) * slice->layout.row,
                 inner = outer + slice->layout.row;
    double complex *psi = self->at_particle, *dot = self->along_tau, *slope = self->along_rho;
    for (int k = 0; k < modes->count; k++) {
        psi[k] = (row_get(modes, y + outer, k) + row_get(modes, y + inner, k)) / 2;
        dot[k] =
            (row_get(modes, slice->rates + outer, k) + row_get(modes, slice->rates + inner, k)) /
                2 +
            present.sigma * psi[k];
    }
    const coefficients at = coefficients_at_particle(&slice->equation, particle);
    const double w = w_of(particle);
    for (int k = 0; k < modes->count; k++) {
        const double complex flux =
            (row_get(modes, slice->defect + inner, k) - row_get(modes, slice->defect + outer, k)) /
            2;
        slope[k] = flux - (at.M * w - at.B) * dot[k] -
                   w * l_matrix_times(&modes->inertia, dot, modes->count, k) + at.K * psi[k];
    }
    l_matrix_solve(&modes->inertia, Gamma_of(&at, w), -w * w, modes->count, slope,
                   slice->source.workspace);
    for (int k = 0; k < modes->count; k++)
        self->along_tau[k] = dot[k] - w * slope[k];
}

plunge_status read_slice(const reading *self, const kerr_slice *slice, double *row,
                         plunge_error *error) {
    const plunge_kerr_problem *problem = slice->problem;
    const multipoles *modes = &slice->modes;
    const double *y = dirk_solution(slice->way.stepper);
    const double *horizon = y + (mesh_nodes(&slice->mesh) - 1) * slice->layout.row;
    for (int k = 0; k < modes->count; k++) {
        self->at_infinity[k] = row_get(modes, y, k);
        self->at_horizon[k] = row_get(modes, horizon, k);
        self->strain[k] = row_get(modes, y + slice->layout.strain, k);
        self->at_particle[k] = self->along_tau[k] = self->along_rho[k] = NAN;
    }
    if (kerr_slice_particle(slice))
        read_particle(self, slice, y);
    const plunge_kerr_slice shown = {.size = sizeof shown,
                                     .particle = kerr_slice_particle(slice),
                                     .m = modes->m,
                                     .count = modes->wanted,
                                     .l = modes->l,
                                     .Y = self->Y,
                                     .at_particle = self->at_particle,
                                     .along_tau = self->along_tau,
                                     .along_rho = self->along_rho,
                                     .at_infinity = self->at_infinity,
                                     .at_horizon = self->at_horizon,
                                     .strain = self->strain};
    memset(row, 0, problem->row_size * sizeof *row);
    problem->observe(&shown, row, problem->context);
    for (size_t k = 0; k < problem->row_size; k++)
        if (!isfinite(row[k]))
            return PLUNGE_FAIL(error, "entry %zu of the observed row is not finite", k);
    return PLUNGE_OK;
}
