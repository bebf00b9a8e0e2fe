#include "field.h"

#include <math.h>
#include <string.h>

static plunge_status find_couplings(metric_field *field, plunge_error *error) {
    const metric_problem *problem = field->problem;
    PLUNGE_TRY(sphere_grid_init(&field->grid, &field->set, &field->memory, error));
    coupling_request request = {.rows = gauge_rows,
                                .hole = problem->hole,
                                .set = &field->set,
                                .grid = &field->grid,
                                .gauge = problem->gauge,
                                .lender = field->lender ? &field->lender->gauge : NULL};
    PLUNGE_TRY(tabulate_coupling(&field->gauge, &request, &field->memory, error));
    request.rows = equation_rows;
    request.lender = field->lender ? &field->lender->equation : NULL;
    request.still_mesh = path_step_count(field->way.path) == 0 ? &field->mesh : NULL;
    request.polar_inertia = problem->hole->a * problem->hole->a;
    request.frequency = problem->modes->m * field->omega;
    return tabulate_coupling(&field->equation, &request, &field->memory, error);
}

/* Curved cells would let a mode of the monopole grow on the plunge. */
mesh_shape metric_mesh_shape(const metric_problem *problem, bool is_on_plunge) {
    return (mesh_shape){.outer_cells = problem->resolution.outer_cells,
                        .inner_cells = problem->resolution.inner_cells,
                        .nodes = problem->resolution.nodes,
                        .far_cells = problem->far_cells,
                        .near_scale = problem->near_scale,
                        .far_radius = problem->far_radius,
                        .outer_crowding = problem->outer_crowding,
                        .inner_crowding = problem->inner_crowding,
                        .has_straight_cells = is_on_plunge};
}

plunge_status field_init(metric_field *field, plunge_error *error) {
    const metric_problem *problem = field->problem;
    arena *memory = &field->memory;
    if (!(field->kernels = metric_kernels_for(problem->solver.simd)))
        return PLUNGE_REFUSE(error, "this processor lacks the instructions asked for");
    const mesh_shape shape = metric_mesh_shape(problem, field->way.path->steps[0] > 0);
    PLUNGE_TRY(slice_mesh_init(&field->mesh, problem->hole, shape, memory, error));
    PLUNGE_TRY(mode_set_init(&field->set, problem->modes, problem->count, field->kernels->lanes,
                             memory, error));
    field->size = mesh_nodes(&field->mesh) * field->set.row;
    field->terms = arena_alloc(memory, mesh_nodes(&field->mesh), sizeof *field->terms);
    field->source = arena_alloc(memory, field->set.row, sizeof(double));
    field->rates = arena_alloc(memory, 2 * field->size, sizeof(double));
    field->u = arena_alloc(memory, field->size, sizeof(double));
    field->v = arena_alloc(memory, field->size, sizeof(double));
    field->defect = arena_alloc(memory, field->size, sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(field_assemble(field, field->way.path->times[0], error));
    return find_couplings(field, error);
}

void velocity_in_frame(const plunge_kerr_particle *particle, const frame *at,
                       double complex u[LEGS]) {
    for (int A = 0; A < LEGS; A++)
        u[A] = at->covector[A][ALONG_V] * particle->u_v + at->covector[A][ALONG_R] * particle->u_r +
               at->covector[A][ALONG_PHI] * particle->u_phi;
}

/* S_AB = 16 pi rho (u_A u_B + g_AB/2) Y/u^tau. */
static void find_source(const metric_field *field) {
    const plunge_kerr_particle *particle = &field->particle;
    const mode_set *set = &field->set;
    frame at;
    frame_at(field->problem->hole->a, particle->r, PLUNGE_PI / 2, &at);
    double complex u[LEGS];
    velocity_in_frame(particle, &at, u);
    const double strength = 16 * PLUNGE_PI / (particle->r * particle->u_tau);
    for (const metric_mode *mode = set->modes; mode < set->modes + set->count; mode++)
        for (int k = 0; k < mode->components; k++) {
            const int A = LEGS_OF[k][0], B = LEGS_OF[k][1];
            mode_add(set, mode, field->source, k,
                     strength * mode->on_equator[k].value * (u[A] * u[B] + frame_metric(A, B) / 2));
        }
}

plunge_status field_assemble(metric_field *field, double time, plunge_error *error) {
    const plunge_hole *hole = field->problem->hole;
    plunge_kerr_particle *particle = path_has_particle(&field->way) ? &field->particle : NULL;
    memset(field->source, 0, field->set.row * sizeof *field->source);
    field->tau_rate = 1;
    if (particle) {
        PLUNGE_TRY(path_particle(&field->way, hole, time, particle, error));
        field->tau_rate = particle->proper_rate * particle->u_tau;
        field->omega = particle->u_phi / particle->u_tau;
        find_source(field);
    }
    PLUNGE_TRY(slice_mesh_follow(&field->mesh, particle, error));
    const wave_equation scalar = {.hole = hole, .m = field->set.modes->m}; /* m comes only with a */
    return find_weak_form(&scalar, &field->mesh, field->terms, error);
}

metric_stage field_stage(const metric_field *field, double identity_rate, double per_step,
                         const double *known) {
    return (metric_stage){.mesh = &field->mesh,
                          .terms = field->terms,
                          .set = &field->set,
                          .grid = &field->grid,
                          .identity_rate = identity_rate,
                          .omega = field->omega,
                          .per_step = per_step,
                          .known_psi = known,
                          .known_momenta = known ? known + field->size : NULL};
}

void field_find_defect(const metric_field *field, const metric_stage *stage, const double *psi) {
    const sloped_field sloped = {.psi = psi, .u = field->u, .v = field->v};
    field->kernels->find_slopes(stage, sloped);
    field->kernels->couple(stage, &field->equation, sloped, field->defect);
    field->kernels->find_defect(stage, sloped, field->defect);
}

void field_add_source(const metric_field *field, const metric_stage *stage, weak_source source) {
    const mode_set *set = &field->set;
    double *defect = field->defect + source.first_node * set->row;
    for (size_t k = 0; k < source.node_count * set->row; k++)
        defect[k] += source.rows[k];
    for (size_t row = 0; source.momenta && row < source.node_count * set->row; row += set->row)
        for (const metric_mode *mode = set->modes; mode < set->modes + set->count; mode++)
            for (int k = 0; k < mode->components; k++)
                mode_add(set, mode, defect + row, k,
                         CMPLX(stage->identity_rate, -mode->m * stage->omega) *
                             mode_get(set, mode, source.momenta + row, k));
}
