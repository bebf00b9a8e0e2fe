/* The waves of a circular orbit at second order, at a fixed frequency and without its drift. */
#include "circle_field.h"
#include "core/physics/metric/stationary.h"
#include "sources.h"

#include <plunge/modes.h>

#include <math.h>

/* Of the central difference that moves the orbit, per unit of epsilon. */
static const double STEP = 1e-4;

/* A particle at any radius and frequency, which is in general no geodesic. */
static plunge_kerr_particle particle_with(const plunge_hole *hole, double r, double Omega) {
    const double a = hole->a, g_tt = 2 / r - 1, g_tphi = -2 * a / r,
                 g_phiphi = r * r + a * a + 2 * a * a / r;
    const double u_t = 1 / sqrt(-g_tt - (2 * g_tphi + g_phiphi * Omega) * Omega);
    return (plunge_kerr_particle){.size = sizeof(plunge_kerr_particle),
                                  .r = r,
                                  .height = r - hole->horizon,
                                  .E = -u_t * (g_tt + g_tphi * Omega),
                                  .L = u_t * (g_tphi + g_phiphi * Omega),
                                  .mu = 1,
                                  .proper_rate = 1 / u_t};
}

/* Two changes of the first order count as second. The self-force moves the orbit at a fixed Omega,
 * by -r^2 f^r/(3 Delta (u^t Omega)^2). And to fix M Omega, with the total mass M = 1 + epsilon
 * (1 + hole_mass), lowers Omega along the geodesics. This is the particle after both. */
static plunge_kerr_particle moved_particle(const circle_field *circle, double epsilon) {
    const first_order *first = &circle->first;
    const plunge_hole *hole = first->problem->hole;
    const double r = first->particle.r, Omega = plunge_circular_omega(hole, r);
    const double Delta = r * r - 2 * r + hole->a * hole->a, added_mass = 1 + circle->hole_mass;
    const double pushed =
        -r * r * circle->radial_force / (3 * Delta * pow(plunge_circular_u_t(hole, r) * Omega, 2));
    const double per_log_omega = -2 / (3 * Omega * sqrt(r));
    return particle_with(hole, r + epsilon * (pushed - added_mass * per_log_omega),
                         Omega * (1 - epsilon * added_mass));
}

/* The second order's source, for all its modes. */
typedef struct {
    mode_set targets;
    weak_source source;
} circle_load;

static plunge_status find_load(const first_order *first, arena *memory, circle_load *load,
                               plunge_error *error) {
    const second_order_problem *problem = first->problem;
    plunge_lm modes[SECOND_ORDER_HIGHEST_TARGET * SECOND_ORDER_HIGHEST_L];
    int count = 0;
    for (int m = 1; m <= problem->l_max; m++)
        for (int l = m; l <= problem->l_max + problem->spare_l; l++)
            modes[count++] = (plunge_lm){.l = l, .m = m};
    PLUNGE_TRY(mode_set_init(&load->targets, modes, count, 1, memory, error));
    source_maker maker;
    PLUNGE_TRY(source_maker_init(&maker, first, &load->targets, &first->mesh, memory, error));
    double *sample = arena_alloc(memory, maker.sample_size, sizeof *sample);
    if (!sample)
        return PLUNGE_NO_MEMORY(error);
    sample_source(&maker, true, sample);
    load->source = weak_form_of_source(&maker, sample, 1, &first->mesh);
    return PLUNGE_OK;
}

/* Moves the l of one m from the layout of all the targets to a solver's. */
static void copy_modes(const mode_set *targets, const double *all, const metric_field *field,
                       double *own) {
    const metric_mode *target = targets->modes;
    while (target->m != field->set.modes->m)
        target++;
    for (int n = 0; n < field->set.count; n++, target++)
        for (int node = 0; node < mesh_nodes(&field->mesh); node++)
            for (int k = 0; k < target->components; k++)
                mode_put(&field->set, &field->set.modes[n], own + node * field->set.row, k,
                         mode_get(targets, target, all + node * targets->row, k));
}

static plunge_status solve(circle_solver *self, const circle_load *load, plunge_error *error) {
    metric_field *field = &self->field;
    if (!load)
        return solve_stationary(&self->solver, self->psi, error);
    double *own = arena_alloc(&field->memory, 2 * field->size, sizeof *own);
    if (!own)
        return PLUNGE_NO_MEMORY(error);
    copy_modes(&load->targets, load->source.rows, field, own);
    copy_modes(&load->targets, load->source.momenta, field, own + field->size);
    const metric_stage stage = field_stage(field, 0, 0, NULL);
    const weak_source source = {0, mesh_nodes(&field->mesh), own, own + field->size};
    return solve_to_rounding(&self->solver, &stage, source, self->psi, error);
}

/* Fills H[l] of one m, but for its sign. The source is the load, or if that is NULL the particle.
 */
static plunge_status find_strain(const first_order *first, int m,
                                 const plunge_kerr_particle *particle, const circle_load *load,
                                 plunge_item *item, double complex *H, plunge_error *error) {
    l_list modes;
    const metric_problem problem = problem_of_m(first->problem, m, first->problem->l_max, modes);
    circle_solver solver;
    plunge_status status = circle_solver_init(&solver, &problem, particle, item, error);
    if (status == PLUNGE_OK)
        status = solve(&solver, load, error);
    for (int l = m; status == PLUNGE_OK && l <= first->problem->l_max; l++)
        H[l] = mode_get(&solver.field.set, &solver.field.set.modes[l - m], solver.psi, H_MM);
    circle_solver_free(&solver);
    return status;
}

static double complex first_strain(const first_order *first, int l, int m) {
    return mode_get(&first->set, first_order_mode(first, l, m), first->fields[BY_VALUE], H_MM);
}

/* The 1 is from epsilon m1 = nu M (1 + nu). */
static plunge_status find_amplitudes(const circle_field *circle, const circle_load *load, int m,
                                     plunge_item *item, double *A, plunge_error *error) {
    const first_order *first = &circle->first;
    const plunge_kerr_particle ahead = moved_particle(circle, STEP),
                               behind = moved_particle(circle, -STEP);
    double complex H2[SECOND_ORDER_HIGHEST_TARGET + 1], moved[2][SECOND_ORDER_HIGHEST_TARGET + 1];
    PLUNGE_TRY(find_strain(first, m, &first->particle, load, item, H2, error));
    PLUNGE_TRY(find_strain(first, m, &ahead, NULL, item, moved[0], error));
    PLUNGE_TRY(find_strain(first, m, &behind, NULL, item, moved[1], error));
    for (int l = m > 2 ? m : 2; l <= first->problem->l_max; l++)
        A[plunge_mode_index(PLUNGE_WITHOUT_M0, l, m)] =
            1 + creal(H2[l] / first_strain(first, l, m)) +
            log(cabs(moved[0][l] / moved[1][l])) / (2 * STEP);
    return PLUNGE_OK;
}

/* Phi = 2 sum(F_lm A_lm)/sum(F_lm). The flux F is known far beyond l_max. There the mean A of each
 * l goes on as a straight line, and the change to a parabola's is the error of that. */
static void find_flux(const first_order *first, const double *A, double *row) {
    const int l_max = first->problem->l_max;
    double total = 0, means[SECOND_ORDER_HIGHEST_L + 1] = {0};
    for (int l = 2; l <= first->highest_l; l++) {
        double flux = 0;
        for (int m = 1; m <= l; m++) {
            const double own = pow(m * cabs(first_strain(first, l, m)), 2);
            flux += own;
            means[l] += l <= l_max ? own * A[plunge_mode_index(PLUNGE_WITHOUT_M0, l, m)] : 0;
        }
        means[l] = l <= l_max ? means[l] / flux : 2 * means[l - 1] - means[l - 2];
        const double beyond = fmax(l - l_max, 0),
                     bend = means[l_max] - 2 * means[l_max - 1] + means[l_max - 2];
        total += flux;
        row[SECOND_ORDER_PHI] += 2 * flux * means[l];
        row[SECOND_ORDER_TAIL_ERROR] += flux * beyond * (beyond + 1) * fabs(bend);
    }
    row[SECOND_ORDER_PHI] /= total;
    row[SECOND_ORDER_TAIL_ERROR] /= total;
}

static plunge_status find_row(const second_order_problem *problem, plunge_item *item, arena *memory,
                              double *row, plunge_error *error) {
    circle_field circle;
    circle_load load;
    PLUNGE_TRY(solve_circle_field(&circle, problem, item, memory, error));
    PLUNGE_TRY(find_load(&circle.first, memory, &load, error));
    for (int m = 1; m <= problem->l_max; m++)
        PLUNGE_TRY(find_amplitudes(&circle, &load, m, item, row + SECOND_ORDER_ROW_HEAD, error));
    row[SECOND_ORDER_PHI] = row[SECOND_ORDER_TAIL_ERROR] = 0;
    find_flux(&circle.first, row + SECOND_ORDER_ROW_HEAD, row);
    return PLUNGE_OK;
}

plunge_status second_order_on_circle(const second_order_problem *problem, plunge_item *item,
                                     double *row, plunge_error *error) {
    arena memory = {0};
    const plunge_status status = find_row(problem, item, &memory, row, error);
    arena_free(&memory);
    return status;
}
