/* A stage is solved by correcting its defect, with a matrix that leaves out the coupling between l.
 * That coupling is a few percent of M, so each pass gains about two digits. */
#include "core/numerics/stepping/simd.h"
#include "problem.h"
#include "slice.h"
#include "whole_matrix.h"

#include <math.h>
#include <string.h>

enum { MOST_PASSES = 200 };

/* A wave has settled once a pass moves it by this share of itself. */
static const double WAVE_TOLERANCE = 1e-10;

/* A path must end this near the horizon, as the field inside the particle is then dropped. */
static const double HIGHEST_END = 1e-4;

/* A correction that has stopped shrinking is taken for rounding if it is below this. */
static const double ROUNDING = 1e-9;

static plunge_status assemble(void *equation, double time, plunge_error *error) {
    return kerr_slice_assemble(equation, time, error);
}

static void combine(const kerr_slice *slice, size_t length, double first_factor,
                    const double *first, double second_factor, const double *second, double *sum) {
    combine_kernel_for(slice->problem->solver.simd)(
        length, 2, (double[]){first_factor, second_factor}, (const double *[]){first, second}, sum);
}

/* The stepper asks for these only where the last stage ended. */
static void find_rates(void *equation, const double *y, double *rates) {
    const kerr_slice *slice = equation;
    combine(slice, slice->layout.length, slice->tau_rate, slice->rates, 0, y, rates);
}

/* Makes psi continuous but for its jump, and sets k. */
static void impose_jumps(const kerr_slice *slice, double *z) {
    const multipoles *modes = &slice->modes;
    const size_t row = slice->layout.row;
    for (int node = slice->mesh.p; node < mesh_nodes(&slice->mesh); node += slice->mesh.p)
        memcpy(z + node * row, z + (node - 1) * row, row * sizeof *z);
    double *inside = z + (mesh_particle_node(&slice->mesh) + 1) * row;
    for (int k = 0; kerr_slice_particle(slice) && k < modes->count; k++) {
        row_set(modes, inside, k, row_get(modes, inside, k) + slice->source.J[k]);
        row_set(modes, z + slice->layout.k, k, slice->source.k[k]);
    }
}

/* The cells' defect, with S + k-dot at the particle. */
static void find_defect(const kerr_slice *slice, const kerr_stage *stage, const double *z) {
    const multipoles *modes = &slice->modes;
    slice->kernels->find_defect(stage, z, slice->defect);
    double *at_particle = slice->defect + mesh_particle_node(&slice->mesh) * slice->layout.row;
    for (int k = 0; kerr_slice_particle(slice) && k < modes->count; k++) {
        const double complex known = row_get(modes, stage->known_psi + slice->layout.k, k);
        const double complex k_dot = stage->sigma * slice->source.k[k] - stage->per_step * known;
        row_set(modes, at_particle, k, row_get(modes, at_particle, k) + slice->source.S[k] + k_dot);
    }
}

/* The corrections shrink by a steady ratio, so the error left is about the last one times that. */
static plunge_status iterate(const kerr_slice *slice, const kerr_stage *stage, double *z,
                             plunge_error *error) {
    const bool starts_steps = stage->per_step == 0 && slice->way.path->steps[0] > 0;
    const double tolerance = starts_steps ? STATIONARY_TOLERANCE : slice->problem->pass_tolerance;
    slice->kernels->factorize(stage, slice->factors);
    double last_change = INFINITY;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        find_defect(slice, stage, z);
        const squares sums = slice->kernels->correct(stage, slice->factors, slice->defect, z);
        const double change = sums.change == 0 ? 0 : sqrt(sums.change / sums.size);
        const double ratio = pass == 0 ? 1 : change / last_change;
        if (change * ratio <= tolerance || (pass > 0 && ratio > 0.9 && change < ROUNDING))
            return PLUNGE_OK;
        if (!isfinite(change))
            break;
        last_change = change;
    }
    return PLUNGE_FAIL(
        error,
        "the coupling between l is too strong for the batched solver; set solver.linear = klu");
}

/* Weak waves keep their digits only in a tight stationary solve. The scalar field needs none. */
static bool wants_weak_waves(const kerr_slice *slice) {
    return slice->modes.s != 0 && slice->way.path->steps[0] == 0 &&
           slice->problem->pass_tolerance <= STATIONARY_TOLERANCE;
}

/* Whether the last pass still brought some wave closer. One whose change no longer halves has
 * reached rounding. The defect holds that pass's correction, and infinity is the first node. */
static bool waves_are_settling(const kerr_slice *slice, const double *z, double *least_changes) {
    const multipoles *modes = &slice->modes;
    bool is_settling = false;
    for (int k = 0; k < modes->wanted; k++) {
        const double change = cabs(row_get(modes, slice->defect, k)) / cabs(row_get(modes, z, k));
        is_settling |= change > WAVE_TOLERANCE && change < least_changes[k] / 2;
        least_changes[k] = fmin(least_changes[k], change);
    }
    return is_settling;
}

/* A circular orbit's waves of high l are far below the rounding of the whole field, yet each is
 * wanted to its own last digits. That takes a few more passes. */
static void settle_waves(const kerr_slice *slice, const kerr_stage *stage, double *z) {
    double *least_changes = slice->source.workspace;
    for (int k = 0; k < slice->modes.wanted; k++)
        least_changes[k] = INFINITY;
    while (waves_are_settling(slice, z, least_changes)) {
        find_defect(slice, stage, z);
        slice->kernels->correct(stage, slice->factors, slice->defect, z);
    }
}

/* The strain obeys d^2h/dtau^2 = 2 psi at infinity. A stationary field with m = 0 has no strain. */
static void integrate_strain(const kerr_slice *slice, const kerr_stage *stage, double *z) {
    const multipoles *modes = &slice->modes;
    const state_layout *layout = &slice->layout;
    const double complex per_sigma = stage->sigma == 0 ? 0 : 1 / stage->sigma;
    for (int k = 0; k < modes->count; k++) {
        const double complex known_dot = row_get(modes, stage->known_psi + layout->strain_dot, k);
        const double complex known = row_get(modes, stage->known_psi + layout->strain, k);
        const double complex dot =
            (2 * row_get(modes, z, k) + stage->per_step * known_dot) * per_sigma;
        row_set(modes, z + layout->strain_dot, k, dot);
        row_set(modes, z + layout->strain, k, (dot + stage->per_step * known) * per_sigma);
    }
}

static plunge_status solve(void *equation, double identity, double step, const double *known,
                           double *z, plunge_error *error) {
    const kerr_slice *slice = equation;
    const state_layout *layout = &slice->layout;
    const double tau_step = step * slice->tau_rate, per_step = identity / tau_step;
    const kerr_stage stage = {.mesh = &slice->mesh,
                              .terms = slice->terms,
                              .ripple = slice->ripple,
                              .modes = &slice->modes,
                              .sigma = CMPLX(per_step, -slice->modes.m * slice->omega),
                              .per_step = per_step,
                              .known_psi = known,
                              .known_momenta = known + layout->momenta,
                              .scratch = slice->scratch};
    /* The first guess has the rates of the last stage. */
    combine(slice, layout->length, 1, known, identity * tau_step, slice->rates, z);
    impose_jumps(slice, z);
    if (slice->whole) {
        find_defect(slice, &stage, z);
        PLUNGE_TRY(whole_matrix_correct(slice->whole, &stage, slice->defect, z, error));
    } else {
        PLUNGE_TRY(iterate(slice, &stage, z, error));
        if (wants_weak_waves(slice))
            settle_waves(slice, &stage, z);
    }
    slice->kernels->find_momenta(&stage, z, z + layout->momenta);
    integrate_strain(slice, &stage, z);
    combine(slice, layout->length, per_step, z, -per_step, known, slice->rates);
    return PLUNGE_OK;
}

static void restart(void *equation) {
    whole_matrix_renew_pivots(((kerr_slice *)equation)->whole);
}

/* psi and the outer cells' momenta stay. The momenta's rates then follow from the equation. */
static plunge_status begin_ringdown(void *equation, double last_time, plunge_error *error) {
    kerr_slice *slice = equation;
    PLUNGE_TRY(kerr_slice_assemble(slice, last_time, error));
    if (!(kerr_slice_particle(slice)->height < HIGHEST_END))
        return PLUNGE_FAIL(error, "a ringdown needs a path that ends within %g of the horizon",
                           HIGHEST_END);
    const state_layout *layout = &slice->layout;
    const double *y = dirk_solution(slice->way.stepper);
    const size_t outer = (mesh_particle_node(&slice->mesh) + 1) * layout->row;
    slice_mesh_stop_rates(&slice->mesh, layout->row, y, slice->rates);
    memset(slice->rates + outer, 0, (layout->strain - outer) * sizeof *y);
    slice->way.leg = slice->way.path->leg_count;
    PLUNGE_TRY(kerr_slice_assemble(slice, 0, error));
    const kerr_stage present = kerr_slice_present(slice);
    slice->kernels->find_defect(&present, y, slice->defect);
    memcpy(slice->rates + layout->momenta, slice->defect, outer * sizeof *y);
    return PLUNGE_OK;
}

plunge_status make_stepper(kerr_slice *slice, plunge_error *error) {
    static const dirk_operations operations = {
        .assemble = assemble, .rates = find_rates, .solve = solve, .restart = restart};
    const plunge_solver solver = slice->problem->solver;
    const dirk_problem stages = {.operations = &operations,
                                 .equation = slice,
                                 .length = slice->layout.length,
                                 .method = solver.method == PLUNGE_METHOD_BEST ? PLUNGE_STIFF5
                                                                               : solver.method,
                                 .simd = solver.simd};
    slice->way.begin_ringdown = begin_ringdown;
    slice->way.equation = slice;
    return dirk_new(&stages, &slice->memory, &slice->way.stepper, error);
}
