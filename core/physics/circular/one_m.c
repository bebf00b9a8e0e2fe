/* The multipoles of one m on a circular orbit, by Teukolsky's equation (docs/spin.md). */
#include "circle.h"
#include "core/physics/teukolsky/circular_mesh.h"
#include "core/physics/teukolsky/problem.h"

#include <math.h>
#include <string.h>

plunge_status take_circle(const plunge_circle *given, plunge_circle *own, plunge_error *error) {
    PLUNGE_TRY(sized_copy(UNGROWN(plunge_circle), given, own, error));
    const bool is_gravity = own->field == PLUNGE_CIRCULAR_GRAVITY;
    if (!own->hole || !(is_gravity || own->field == PLUNGE_CIRCULAR_SCALAR))
        return PLUNGE_REFUSE(error, "a circular orbit needs a hole, and one of the two fields");
    PLUNGE_TRY(check_circular_radius(own->hole, own->radius, error));
    if (own->l_max < (is_gravity ? 2 : 0) || circle_highest_l(own) > PLUNGE_CIRCULAR_HIGHEST_L)
        return PLUNGE_REFUSE(error, "a circular orbit's multipoles must end between l = %d and %d",
                             is_gravity ? 2 : 0, PLUNGE_CIRCULAR_HIGHEST_L);
    if (own->amplitude_l_max != 0 && (!is_gravity || own->amplitude_l_max < 2))
        return PLUNGE_REFUSE(error, "only gravity has amplitudes, and they begin at l = 2");
    return PLUNGE_OK;
}

static plunge_status take_m(const plunge_circle *given, int m, plunge_circle *own,
                            plunge_error *error) {
    PLUNGE_TRY(take_circle(given, own, error));
    if (m < circle_lowest_m(own) || m > circle_highest_l(own))
        return PLUNGE_REFUSE(error, "m = %d is not among the circular orbit's modes", m);
    return PLUNGE_OK;
}

/* F_r is a derivative at fixed t and phi. The ingoing coordinates v and phi_in change along it, so
 * their gradients count too. */
void set_force_columns(const plunge_hole *hole, double r, const double *quantities,
                       double *columns) {
    const double a = hole->a, Delta = (r - hole->horizon) * (r - hole->inner_horizon);
    columns[PLUNGE_CIRCULAR_FIELD] = quantities[PLUNGE_PHI];
    columns[PLUNGE_CIRCULAR_F_T] = quantities[PLUNGE_GRAD_V];
    columns[PLUNGE_CIRCULAR_F_R] =
        quantities[PLUNGE_GRAD_R] +
        ((r * r + a * a) * quantities[PLUNGE_GRAD_V] + a * quantities[PLUNGE_GRAD_PHI]) / Delta;
}

/* +m and -m each carry omega^2 |psi|^2/4 pi to infinity. At the horizon that has the factor
 * (1 - m Omega_H/omega) (r^2 + a^2)/r^2, which is negative for superradiance. */
static void observe_scalar(const plunge_kerr_slice *slice, double *row, const void *context) {
    const plunge_hole *hole = context;
    const double r = slice->particle->r, omega = slice->m * plunge_circular_omega(hole, r);
    const double k = omega - slice->m * hole->horizon_omega;
    for (size_t index = 0; index < slice->count; index++) {
        double *columns = row + (size_t)slice->l[index] * PLUNGE_CIRCULAR_COLUMNS;
        double sums[PLUNGE_SCALAR_QUANTITIES] = {0};
        plunge_kerr_add_scalar_mode(slice, index, sums);
        set_force_columns(hole, r, sums, columns);
        columns[PLUNGE_CIRCULAR_FLUX_INFINITY] =
            omega * omega * pow(cabs(slice->at_infinity[index]), 2) / (2 * PLUNGE_PI);
        columns[PLUNGE_CIRCULAR_FLUX_HORIZON] =
            omega * k * pow(cabs(slice->at_horizon[index]), 2) / (PLUNGE_PI * hole->horizon);
    }
}

static plunge_status solve_scalar(arena *memory, plunge_kerr_problem problem, double radius,
                                  int solve, circle_mode *modes, plunge_error *error) {
    problem.row_size = (size_t)(problem.l_max + 1) * PLUNGE_CIRCULAR_COLUMNS;
    problem.observe = observe_scalar;
    problem.context = problem.hole;
    double(*row)[PLUNGE_CIRCULAR_COLUMNS] = arena_alloc(memory, problem.row_size, sizeof(double));
    if (!row)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(plunge_kerr_solve_circular(&problem, radius, (double *)row, error));
    for (int l = 0; l <= problem.l_max; l++)
        memcpy(modes[l].columns[solve], row[l], sizeof row[l]);
    return PLUNGE_OK;
}

/* A row holds the strain of each l, and then psi at the horizon. */
static void observe_gravity(const plunge_kerr_slice *slice, double *row, const void *context) {
    (void)context;
    memcpy(row, slice->strain, slice->count * sizeof *slice->strain);
    memcpy(row + 2 * slice->count, slice->at_horizon, slice->count * sizeof *slice->at_horizon);
}

/* The solver's strain and H both have the orbit's rotation taken out, but by different angles. The
 * solver uses the particle's phi_in at tau = u, and H its phi at t = u + r_star. This gives the
 * second angle less the first. */
static double phase_lead(const plunge_hole *hole, double r) {
    const double height = r - hole->horizon;
    const double delay = 2 * (plunge_hole_tortoise(hole, r, height) - r - 2 * log(r / 2));
    return plunge_circular_omega(hole, r) * delay - plunge_kerr_azimuth_shift(hole, r, height);
}

static plunge_status solve_gravity(arena *memory, const plunge_kerr_problem *problem, double radius,
                                   int solve, circle_mode *modes, plunge_error *error) {
    /* The spheroidal harmonics need the spare l too. */
    plunge_kerr_problem whole = *problem;
    whole.l_max += whole.spare_l;
    whole.spare_l = 0;
    const int m = whole.m, lowest_l = m > 2 ? m : 2;
    const size_t count = whole.l_max - lowest_l + 1;
    whole.row_size = 4 * count;
    whole.observe = observe_gravity;
    double complex *strain = arena_alloc(memory, 2 * count, sizeof *strain);
    double *horizon_fluxes = arena_alloc(memory, count, sizeof *horizon_fluxes);
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    const double omega = m * plunge_circular_omega(whole.hole, radius);
    PLUNGE_TRY(plunge_kerr_solve_circular(&whole, radius, (double *)strain, error));
    PLUNGE_TRY(find_horizon_fluxes(memory, problem, omega, strain + count, horizon_fluxes, error));

    const double complex turn = cexp(CMPLX(0, m * phase_lead(whole.hole, radius)));
    for (int l = lowest_l; l <= problem->l_max; l++) {
        const double complex H = modes[l].H[solve] = strain[l - lowest_l] * turn;
        double *columns = modes[l].columns[solve];
        columns[PLUNGE_CIRCULAR_FLUX_INFINITY] = pow(omega * cabs(H), 2) / (8 * PLUNGE_PI);
        columns[PLUNGE_CIRCULAR_FLUX_HORIZON] = horizon_fluxes[l - lowest_l];
    }
    return PLUNGE_OK;
}

plunge_status plunge_circle_plan_m(const plunge_circle *circle, int m, size_t *result_size,
                                   double *cost, plunge_error *error) {
    plunge_circle own;
    PLUNGE_TRY(take_m(circle, m, &own, error));
    const plunge_kerr_problem problem = circle_problem(&own, m, FINE);
    *result_size = (circle_highest_l(&own) + 1) * (sizeof(circle_mode) / sizeof(double));
    *cost = plunge_kerr_step_cost(&problem);
    return PLUNGE_OK;
}

plunge_status plunge_circle_solve_m(const plunge_circle *circle, int m, double *result,
                                    plunge_error *error) {
    plunge_circle own;
    PLUNGE_TRY(take_m(circle, m, &own, error));
    circle_mode *modes = (circle_mode *)result;
    memset(modes, 0, (circle_highest_l(&own) + 1) * sizeof *modes);
    arena memory = {0};
    plunge_status status = PLUNGE_OK;
    for (int solve = FINE; solve < SOLVES && status == PLUNGE_OK; solve++) {
        const plunge_kerr_problem problem = circle_problem(&own, m, solve);
        status = own.field == PLUNGE_CIRCULAR_GRAVITY
                     ? solve_gravity(&memory, &problem, own.radius, solve, modes, error)
                     : solve_scalar(&memory, problem, own.radius, solve, modes, error);
    }
    arena_free(&memory);
    return status;
}
