#include "slice.h"

#include "stages.h"
#include "whole_matrix.h"

#include <math.h>

/* Differences span this share of a leg for each point. Their truncation and rounding are then both
 * near 1e-12. */
static const double DIFFERENCE_SHARE = 5e-4;

static state_layout layout_of(const kerr_slice *slice) {
    const size_t row = 2 * (size_t)slice->modes.width, field = kerr_mesh_nodes(&slice->mesh) * row;
    return (state_layout){.row = row,
                          .momenta = field,
                          .k = 2 * field,
                          .strain = 2 * field + row,
                          .strain_dot = 2 * field + 2 * row,
                          .length = 2 * field + 3 * row};
}

plunge_status kerr_slice_init(kerr_slice *slice, plunge_error *error) {
    const plunge_kerr_problem *problem = slice->problem;
    const plunge_solver solver = problem->solver;
    arena *memory = &slice->memory;
    if (!(slice->kernels = kerr_kernels_for(solver.simd)))
        return PLUNGE_REFUSE(error, "this processor lacks the instructions asked for");
    PLUNGE_TRY(multipoles_init(&slice->modes, problem, slice->kernels->lanes, memory, error));
    PLUNGE_TRY(kerr_mesh_init(&slice->mesh, problem, memory, error));
    slice->mesh.is_filtered = slice->modes.s != 0 && slice->path->steps[0] > 0;
    PLUNGE_TRY(jumps_init(&slice->source, &slice->modes, memory, error));
    const state_layout layout = slice->layout = layout_of(slice);
    const int p = slice->mesh.p;
    slice->rates = arena_alloc(memory, layout.length, sizeof(double));
    slice->defect = arena_alloc(memory, layout.momenta, sizeof(double));
    slice->scratch = arena_alloc(memory, kerr_scratch_size(p, slice->modes.width), sizeof(double));
    if (solver.linear == PLUNGE_KLU)
        PLUNGE_TRY(whole_matrix_new(&slice->mesh, &slice->modes, memory, &slice->whole, error));
    else
        slice->factors = arena_alloc(memory, layout.momenta, p * sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    const dirk_problem stages = {.operations = &TEUKOLSKY_STAGES,
                                 .equation = slice,
                                 .length = layout.length,
                                 .method = solver.method == PLUNGE_METHOD_BEST ? PLUNGE_STIFF5
                                                                               : solver.method,
                                 .simd = solver.simd};
    return dirk_new(&stages, memory, &slice->stepper, error);
}

void kerr_slice_free(kerr_slice *slice) {
    dirk_free(slice->stepper);
    whole_matrix_free(slice->whole);
    arena_free(&slice->memory);
}

static plunge_status find_particle(const kerr_slice *slice, double time,
                                   plunge_kerr_particle *particle, plunge_error *error) {
    *particle = (plunge_kerr_particle){.size = sizeof *particle};
    slice->path->at(time, slice->leg, particle, slice->path->context);
    plunge_kerr_complete(slice->problem->hole, particle);
    const double tau_rate = particle->proper_rate * particle->u_tau;
    if (!(particle->height > 0 && tau_rate > 0 &&
          isfinite(tau_rate + particle->u_phi + particle->r)))
        return PLUNGE_FAIL(
            error,
            "at its time %.9g the worldline does not move forwards in time outside the horizon",
            time);
    return PLUNGE_OK;
}

/* The differences lean to one side near the ends of a leg, so as to stay within it. */
static plunge_status sample_worldline(kerr_slice *slice, plunge_error *error) {
    const double first = slice->leg_times[0],
                 last = slice->leg_times[slice->path->steps[slice->leg]];
    worldline_piece *piece = &slice->piece;
    piece->spacing = slice->modes.s == 0 ? 0 : DIFFERENCE_SHARE * (last - first);
    piece->now = DIFFERENCE_POINTS / 2;
    if (piece->spacing == 0)
        return find_particle(slice, slice->time, &piece->particles[piece->now], error);
    while (piece->now > 0 && slice->time - piece->now * piece->spacing < first)
        piece->now--;
    while (piece->now < DIFFERENCE_POINTS - 1 &&
           slice->time + (DIFFERENCE_POINTS - 1 - piece->now) * piece->spacing > last)
        piece->now++;
    for (int point = 0; point < DIFFERENCE_POINTS; point++)
        PLUNGE_TRY(find_particle(slice, slice->time + (point - piece->now) * piece->spacing,
                                 &piece->particles[point], error));
    return PLUNGE_OK;
}

plunge_status kerr_slice_assemble(kerr_slice *slice, double time, plunge_error *error) {
    slice->time = time;
    if (!kerr_slice_particle(slice)) {
        slice->tau_rate = 1;
        const bool has_stopped = slice->mesh.cells == slice->mesh.outer_cells;
        return has_stopped ? PLUNGE_OK
                           : kerr_mesh_follow(&slice->mesh, slice->problem, NULL, error);
    }
    PLUNGE_TRY(sample_worldline(slice, error));
    const plunge_kerr_particle *particle = kerr_slice_particle(slice);
    slice->tau_rate = particle->proper_rate * particle->u_tau;
    slice->omega = particle->u_phi / particle->u_tau;
    PLUNGE_TRY(kerr_mesh_follow(&slice->mesh, slice->problem, particle, error));
    return find_jumps(&slice->source, slice->problem, &slice->modes, &slice->piece, error);
}

kerr_stage kerr_slice_present(const kerr_slice *slice) {
    return (kerr_stage){.mesh = &slice->mesh,
                        .modes = &slice->modes,
                        .sigma = CMPLX(0, -slice->modes.m * slice->omega),
                        .per_step = -1,
                        .known_psi = slice->rates,
                        .known_momenta = slice->rates + slice->layout.momenta,
                        .scratch = slice->scratch};
}
