#include "slice.h"

#include "problem.h"
#include "whole_matrix.h"

#include <math.h>

/* Differences span this share of a leg for each point. Their truncation and rounding are then both
 * near 1e-12. */
static const double DIFFERENCE_SHARE = 5e-4;

/* On the plunge, waves from beyond this radius are smooth enough for one cell. */
static const double USUAL_FAR_RADIUS = 80;

static mesh_shape shape_of(const plunge_kerr_problem *problem) {
    const double horizons_gap = problem->hole->horizon - problem->hole->inner_horizon;
    return (mesh_shape){.outer_cells = problem->resolution.outer_cells,
                        .inner_cells = problem->resolution.inner_cells,
                        .nodes = problem->resolution.nodes,
                        .near_scale = problem->near_scale ? problem->near_scale : horizons_gap,
                        .far_radius = problem->far_radius ? problem->far_radius : USUAL_FAR_RADIUS,
                        .outer_crowding = problem->outer_crowding,
                        .inner_crowding = problem->inner_crowding};
}

/* W times the highest Legendre polynomial, scaled so that its square integrates to 1. */
static double *make_ripple(const slice_mesh *mesh, arena *memory) {
    double *ripple = arena_alloc(memory, mesh->p, sizeof *ripple);
    for (int i = 0; ripple && i < mesh->p; i++)
        ripple[i] = (i % 2 ? -1 : 1) * sqrt(mesh->W[i] / mesh->p);
    return ripple;
}

static state_layout layout_of(const kerr_slice *slice) {
    const size_t row = 2 * (size_t)slice->modes.width, field = mesh_nodes(&slice->mesh) * row;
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
    PLUNGE_TRY(slice_mesh_init(&slice->mesh, problem->hole, shape_of(problem), memory, error));
    slice->equation = equation_of(problem);
    slice->terms = arena_alloc(memory, mesh_nodes(&slice->mesh), sizeof *slice->terms);
    if (slice->modes.s != 0 && slice->way.path->steps[0] > 0)
        slice->ripple = make_ripple(&slice->mesh, memory);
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
    return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

void kerr_slice_free(kerr_slice *slice) {
    dirk_free(slice->way.stepper);
    whole_matrix_free(slice->whole);
    arena_free(&slice->memory);
}

static plunge_status find_particle(kerr_slice *slice, int point, plunge_error *error) {
    worldline_piece *piece = &slice->piece;
    const double time = slice->time + (point - piece->now) * piece->spacing;
    return path_particle(&slice->way, slice->problem->hole, time, &piece->particles[point], error);
}

/* The differences lean to one side near the ends of a leg, so as to stay within it. */
static plunge_status sample_worldline(kerr_slice *slice, plunge_error *error) {
    const double first = slice->way.leg_times[0],
                 last = slice->way.leg_times[slice->way.path->steps[slice->way.leg]];
    worldline_piece *piece = &slice->piece;
    piece->spacing = slice->modes.s == 0 ? 0 : DIFFERENCE_SHARE * (last - first);
    piece->now = DIFFERENCE_POINTS / 2;
    if (piece->spacing == 0)
        return find_particle(slice, piece->now, error);
    while (piece->now > 0 && slice->time - piece->now * piece->spacing < first)
        piece->now--;
    while (piece->now < DIFFERENCE_POINTS - 1 &&
           slice->time + (DIFFERENCE_POINTS - 1 - piece->now) * piece->spacing > last)
        piece->now++;
    for (int point = 0; point < DIFFERENCE_POINTS; point++)
        PLUNGE_TRY(find_particle(slice, point, error));
    return PLUNGE_OK;
}

static plunge_status move_mesh(kerr_slice *slice, plunge_error *error) {
    PLUNGE_TRY(slice_mesh_follow(&slice->mesh, kerr_slice_particle(slice), error));
    return find_weak_form(&slice->equation, &slice->mesh, slice->terms, error);
}

plunge_status kerr_slice_assemble(kerr_slice *slice, double time, plunge_error *error) {
    slice->time = time;
    if (!kerr_slice_particle(slice)) {
        slice->tau_rate = 1;
        const bool has_stopped = slice->mesh.cells == slice->mesh.shape.outer_cells;
        return has_stopped ? PLUNGE_OK : move_mesh(slice, error);
    }
    PLUNGE_TRY(sample_worldline(slice, error));
    const plunge_kerr_particle *particle = kerr_slice_particle(slice);
    slice->tau_rate = particle->proper_rate * particle->u_tau;
    slice->omega = particle->u_phi / particle->u_tau;
    PLUNGE_TRY(move_mesh(slice, error));
    return find_jumps(&slice->source, slice->problem, &slice->modes, &slice->piece, error);
}

kerr_stage kerr_slice_present(const kerr_slice *slice) {
    return (kerr_stage){.mesh = &slice->mesh,
                        .terms = slice->terms,
                        .ripple = slice->ripple,
                        .modes = &slice->modes,
                        .sigma = CMPLX(0, -slice->modes.m * slice->omega),
                        .per_step = -1,
                        .known_psi = slice->rates,
                        .known_momenta = slice->rates + slice->layout.momenta,
                        .scratch = slice->scratch};
}
