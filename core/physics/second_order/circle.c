/* The waves of a circular orbit at second order, at a fixed frequency. */
#include "circle_drift.h"
#include "circle_response.h"
#include "each_m.h"
#include "sources.h"

#include <plunge/modes.h>

#include <math.h>

/* Of the central differences, per unit of epsilon or of the drift. */
static const double STEP = 1e-4;

/* The drift is left out within this share of the ISCO's radius. */
static const double NEAR_ISCO = 1e-3;

/* The gauge condition is read where r differs from the particle's by more than this factor, and not
 * in the particle's own two cells. There the field at second order is a distribution. */
static const double NEAR_PARTICLE = 2;

enum { MOST_MORE_L = 12 };

size_t circle_row_place(int l_max, int form_of_change) {
    return CIRCLE_HEAD +
           form_of_change * (SECOND_ORDER_ROW_HEAD + plunge_mode_count(PLUNGE_WITHOUT_M0, l_max));
}

bool circle_has_drift(const second_order_problem *problem) {
    return fabs(problem->radius / problem->hole->isco - 1) > NEAR_ISCO;
}

/* Two changes of the first order count as second. To fix M Omega, with the total mass M = 1 +
 * epsilon (1 + hole_mass), lowers Omega along the geodesics. And the self-force moves the orbit at
 * a fixed Omega. */
static orbit_change change_of_orbit(const circle_field *circle) {
    const plunge_hole *hole = circle->first.problem->hole;
    const double r = circle->first.particle.r, Omega = plunge_circular_omega(hole, r);
    const double Delta = r * r - 2 * r + hole->a * hole->a, u_t = plunge_circular_u_t(hole, r);
    return (orbit_change){.step = STEP,
                          .along = -(1 + circle->hole_mass) * Omega / omega_slope(hole, r),
                          .pushed =
                              -r * r * circle->radial_force / (3 * Delta * pow(u_t * Omega, 2))};
}

/* A wide orbit's second order is huge at the horizon, against its waves. There the spin couples the
 * l as strongly as ever, so more of them must be carried. */
static int last_target(const second_order_problem *problem) {
    const double more = 2 * fabs(problem->hole->a) * log(problem->radius / 6);
    return problem->l_max + problem->spare_l + (int)ceil(fmin(fmax(more, 0), MOST_MORE_L));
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
        for (int l = m; l <= last_target(problem); l++)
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

/* Moves the l of one m from a layout of many m to a solver's. */
static void copy_modes(const mode_set *many, const double *all, const metric_field *field,
                       double *own) {
    const metric_mode *mode = many->modes;
    while (mode->m != field->set.modes->m)
        mode++;
    for (int n = 0; n < field->set.count; n++, mode++)
        for (int node = 0; node < mesh_nodes(&field->mesh); node++)
            for (int k = 0; k < mode->components; k++)
                mode_put(&field->set, &field->set.modes[n], own + node * field->set.row, k,
                         mode_get(many, mode, all + node * many->row, k));
}

/* The integral of a field's square over the slice, away from the particle and without spare l. */
static double squared_away(const metric_field *field, int l_max, const double *values) {
    const mode_set *set = &field->set;
    double sum = 0;
    for (int node = 0; node < mesh_nodes(&field->mesh); node++) {
        const double r_p_over_r = field->particle.r * field->mesh.points[node].rho;
        const bool touches = fabs(node - mesh_particle_node(&field->mesh) - 0.5) < field->mesh.p;
        if (touches || fmax(r_p_over_r, 1 / r_p_over_r) < NEAR_PARTICLE)
            continue;
        for (int n = 0; n < set->count && set->modes[n].l <= l_max; n++)
            for (int k = 0; k < set->modes[n].components; k++) {
                const double complex z = mode_get(set, &set->modes[n], values + node * set->row, k);
                sum += field->terms[node].weight * creal(z * conj(z));
            }
    }
    return sum;
}

typedef struct {
    circle_field circle;
    circle_load load;
    solver_of_m lender;
    double *result;
} circle_work;

/* The fields of one m, beside the first order. */
enum { LOAD, LOAD_MOMENTA, SECOND, VIOLATION, SLOPE, MOMENTA_SLOPE, BEND, DRIFTED, FIELDS };

static plunge_status solve_second(const circle_work *work, responder *self, double *fields[FIELDS],
                                  second_norms *norms, plunge_error *error) {
    const metric_field *field = &self->solver.circle.field;
    const first_order *first = &work->circle.first;
    const int m = field->set.modes->m, l_max = first->problem->l_max;
    copy_modes(&first->set, first->fields[BY_VALUE], field, self->psi);
    copy_modes(&work->load.targets, work->load.source.rows, field, fields[LOAD]);
    copy_modes(&work->load.targets, work->load.source.momenta, field, fields[LOAD_MOMENTA]);
    const weak_source load = {.rows = fields[LOAD], .momenta = fields[LOAD_MOMENTA]};
    const orbit_change change = change_of_orbit(&work->circle);
    PLUNGE_TRY(find_response(self, change, load, fields[SECOND], error));
    PLUNGE_TRY(add_violation_of(self, change, fields[SECOND], 1, fields[VIOLATION], error));
    norms->rate = pow(m * field->omega, 2) * squared_away(field, l_max, fields[SECOND]);
    norms->violations[CIRCLE_BARE_VIOLATION] = squared_away(field, l_max, fields[VIOLATION]);
    return PLUNGE_OK;
}

static plunge_status solve_drift(responder *self, double r_rate, double *fields[FIELDS],
                                 plunge_error *error) {
    const orbit_change drift = {.step = STEP, .slopes = fields[SLOPE]};
    PLUNGE_TRY(find_slopes_in_radius(self, fields[SLOPE], fields[BEND], error));
    PLUNGE_TRY(find_response(self, drift, (weak_source){0}, fields[DRIFTED], error));
    return add_violation_of(self, drift, fields[DRIFTED], r_rate, fields[VIOLATION], error);
}

static void read_amplitudes(const circle_work *work, const responder *self, const metric_mode *mode,
                            double r_rate, double *fields[FIELDS]) {
    const second_order_problem *problem = work->circle.first.problem;
    const mode_set *set = &self->solver.circle.field.set;
    double complex per_H[FIELDS];
    for (int k = 0; k < FIELDS; k++)
        per_H[k] = mode_get(set, mode, fields[k], H_MM) / mode_get(set, mode, self->psi, H_MM);
    const drifting_wave wave = {mode->m, per_H[SLOPE], per_H[BEND], per_H[DRIFTED]};
    const double per_drift[CIRCLE_FORMS] = {
        [IN_FOURIER_DOMAIN] = fourier_change(problem->hole, problem->radius, wave),
        [WITH_DRIFT] = problem->hole->a ? 0 : rate_change(problem->hole, problem->radius, wave)};
    double *A = work->result + SECOND_ORDER_ROW_HEAD +
                plunge_mode_index(PLUNGE_WITHOUT_M0, mode->l, mode->m);
    for (int k = 0; k < CIRCLE_FORMS; k++) /* the 1 is from epsilon m1 = nu M (1 + nu) */
        A[circle_row_place(problem->l_max, k)] = 1 + creal(per_H[SECOND]) + r_rate * per_drift[k];
}

static plunge_status find_amplitudes(circle_work *work, responder *self, plunge_error *error) {
    const second_order_problem *problem = work->circle.first.problem;
    metric_field *field = &self->solver.circle.field;
    PLUNGE_TRY(responder_init(self, error));
    double *fields[FIELDS] = {arena_alloc(&field->memory, FIELDS, field->size * sizeof(double))};
    if (!fields[0])
        return PLUNGE_NO_MEMORY(error);
    for (int k = 1; k < FIELDS; k++)
        fields[k] = fields[k - 1] + field->size;
    second_norms norms = {0};
    PLUNGE_TRY(solve_second(work, self, fields, &norms, error));
    double r_rate = 0;
    if (circle_has_drift(problem)) {
        r_rate = drift_rate(problem->hole, problem->radius, work->circle.torque);
        PLUNGE_TRY(solve_drift(self, r_rate, fields, error));
        norms.violations[CIRCLE_VIOLATION] = squared_away(field, problem->l_max, fields[VIOLATION]);
    }
    const int m = field->set.modes->m;
#pragma omp critical(circle_state) /* a checkpoint copies both the result and the state */
    {
        for (int l = m > 2 ? m : 2; l <= problem->l_max; l++)
            read_amplitudes(work, self, &field->set.modes[l - m], r_rate, fields);
        work->circle.norms[m] = norms;
    }
    return PLUNGE_OK;
}

static plunge_status solve_m(void *context, int m, plunge_error *error) {
    circle_work *work = context;
    const second_order_problem *problem = work->circle.first.problem;
    const bool is_saved = work->circle.norms[m].rate != 0;
    if (!is_saved) {
        responder self;
        plunge_status status = solver_of_m_init(&self.solver, &work->circle, m,
                                                last_target(problem), &work->lender, error);
        if (status == PLUNGE_OK)
            status = find_amplitudes(work, &self, error);
        circle_solver_free(&self.solver.circle);
        PLUNGE_TRY(status);
    }
    return report_progress(&work->circle, (1 - FIRST_ORDER_SHARE) / problem->l_max, error);
}

static double complex first_strain(const first_order *first, int l, int m) {
    return mode_get(&first->set, first_order_mode(first, l, m), first->fields[BY_VALUE], H_MM);
}

/* Phi = 2 sum(F_lm A_lm)/sum(F_lm). The flux F is known far beyond l_max. There the mean A of each
 * l goes on as a straight line, and the change to a parabola's is the error of that. */
static void find_flux(const first_order *first, double *row) {
    const double *A = row + SECOND_ORDER_ROW_HEAD;
    row[SECOND_ORDER_PHI] = row[SECOND_ORDER_TAIL_ERROR] = 0;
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

/* At fixed m1 Omega and chi1. */
static double redshift_z1(const circle_field *circle) {
    const plunge_hole *hole = circle->first.problem->hole;
    const double r = circle->first.particle.r;
    return -circle->h_uu / (2 * plunge_circular_u_t(hole, r)) +
           plunge_circular_omega(hole, r) * plunge_circular_L(hole, r) * circle->hole_mass;
}

static plunge_status find_result(circle_work *work, const second_order_problem *problem,
                                 plunge_item *item, arena *memory, plunge_error *error) {
    const int l_max = problem->l_max;
    PLUNGE_TRY(solve_circle_field(&work->circle, problem, item, memory, error));
    PLUNGE_TRY(find_load(&work->circle.first, memory, &work->load, error));
    PLUNGE_TRY(
        solver_of_m_init(&work->lender, &work->circle, l_max, last_target(problem), NULL, error));
    PLUNGE_TRY(for_each_m(1, l_max, solve_m, work, error));
    work->result[circle_redshift_place(l_max)] = redshift_z1(&work->circle);
    for (int k = 0; k < CIRCLE_FORMS; k++)
        find_flux(&work->circle.first, work->result + circle_row_place(l_max, k));
    for (int k = 0; k < CIRCLE_HEAD; k++) {
        double violation = 0, rate = 0;
        for (int m = 1; m <= l_max; m++) {
            violation += work->circle.norms[m].violations[k];
            rate += work->circle.norms[m].rate;
        }
        work->result[k] = sqrt(violation / rate);
    }
    return PLUNGE_OK;
}

plunge_status second_order_on_circle(const second_order_problem *problem, plunge_item *item,
                                     double *result, plunge_error *error) {
    arena memory = {0};
    circle_work work = {0};
    work.result = result;
    const plunge_status status = find_result(&work, problem, item, &memory, error);
    circle_solver_free(&work.lender.circle);
    arena_free(&memory);
    return status;
}
