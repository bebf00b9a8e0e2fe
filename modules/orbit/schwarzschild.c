/* The paper's equations for Omega_1 and F_1, and their conditions at the ISCO (its supplement). All
 * of them hold only without spin.
 *
 * Those of kerr.c give the same orbit at a = 0, but for its last digits. These are kept because a
 * checkpoint's H2 is reused only while the orbit that it read is the same bit for bit. So do not
 * reorder the arithmetic here.
 *
 * With w = 1 - x^2, both x Omega_1/w and x^2 F_1/w^2 are finite at both ends. IDA integrates their
 * departures from the values at the ISCO, so that its relative tolerance holds for those. */
#include "orbit.h"

#include <math.h>

enum { OMEGA, F };

typedef struct {
    const force_term *force;
    double at_isco[UNKNOWNS];
} equations;

/* r_p, and its distances from both ends with the digits that r_p has lost. */
typedef struct {
    double r, dr_dx, to_horizon, to_isco;
} position;

static position position_at(const plunge_hole *hole, double x) {
    const double c = hole->c, w = (1 - x) * (1 + x), isco_over_r = 1 + c * x * x;
    return (position){.r = hole->isco / isco_over_r,
                      .dr_dx = -2 * hole->isco * c * x / (isco_over_r * isco_over_r),
                      .to_horizon = hole->horizon * c * w / isco_over_r,
                      .to_isco = hole->isco * c * x * x / isco_over_r};
}

static void rates(const void *context, double x, const double *y, double *dy) {
    const equations *problem = context;
    const plunge_hole *hole = problem->force->hole;
    const position at = position_at(hole, x);
    const double w = (1 - x) * (1 + x), r = at.r, to_horizon = at.to_horizon, to_isco = at.to_isco;
    const double root_r = sqrt(r), to_isco_3_2 = to_isco * sqrt(to_isco);
    const double f_t = plunge_force_at(&problem->force->t, x) / w;
    const double f_r = plunge_force_at(&problem->force->r, x);

    const double omega_scale = w / x, F_scale = omega_scale * omega_scale;
    const double scale_rate = -1 / x - 2 * x / w; /* d ln(w/x)/dx */
    const double omega_1 = omega_scale * (problem->at_isco[OMEGA] + y[OMEGA]);
    const double F_1 = F_scale * (problem->at_isco[F] + y[F]);

    const double domega_dr = -2 * (r - hole->light_ring) / (r * to_horizon) * omega_1 -
                             sqrt(6) / 8 * f_r -
                             sqrt(3) * to_horizon * (2 * r * r * r - 27 * r + 54) /
                                 (4 * r * r * root_r * to_isco_3_2) * f_t;
    const double dF_dr = (5 * r + 6) / (r * to_horizon * to_isco) * F_1 -
                         12 * sqrt(3) * to_horizon / (root_r * to_isco_3_2) * omega_1 -
                         9 * to_horizon * to_horizon / (8 * r * r) * f_t -
                         9 * sqrt(2) * root_r * to_horizon / (4 * to_isco_3_2) * f_r;
    dy[OMEGA] = (domega_dr * at.dr_dx - scale_rate * omega_1) / omega_scale;
    dy[F] = (dF_dr * at.dr_dx - 2 * scale_rate * F_1) / F_scale;
}

/* The series about the ISCO, at a small x. */
static void start_near_isco(equations *problem, double x, double *y) {
    const plunge_hole *hole = problem->force->hole;
    const plunge_isco_fit *t = &problem->force->t.near_isco;
    const double f_t = t->g0, f_r = problem->force->r.near_isco.g0;
    const double df_t_dr = -(plunge_isco_fit_h(t, 0) + f_t) / (hole->isco * hole->c);
    const double w = (1 - x) * (1 + x), to_isco = position_at(hole, x).to_isco;
    const double omega_1 = -9 * sqrt(2) * f_t / sqrt(to_isco) - 0.75 * sqrt(1.5) * f_r -
                           3 * (11 * f_t + 12 * df_t_dr) / (2 * sqrt(2)) * sqrt(to_isco);
    const double F_1 = -864 * f_t / to_isco + 24 * (f_t - 12 * df_t_dr);
    problem->at_isco[OMEGA] = -1.5 * sqrt(6) * f_t;
    problem->at_isco[F] = -72 * f_t;
    y[OMEGA] = omega_1 * x / w - problem->at_isco[OMEGA];
    y[F] = F_1 * x * x / (w * w) - problem->at_isco[F];
}

/* The correction at x that follows from changes of E and L alone. */
static correction closed_form(double x, double delta_E, double delta_L) {
    const double w = (1 - x) * (1 + x), W = 1 + x * x + x * x * x * x;
    const double isco_over_r = 1 + 2 * x * x;
    const double omega_1 =
        w * isco_over_r * isco_over_r * (sqrt(2) * delta_L / 72 - sqrt(3) * delta_E / 24);
    const double F_1 =
        w * w * (sqrt(3) * isco_over_r * isco_over_r * delta_L / 36 - sqrt(2) * W * delta_E / 2) /
        (x * x * x);
    return (correction){
        .of = {[OMEGA_1] = omega_1, [RDOT_1] = F_1, [DELTA_E] = delta_E, [DELTA_L] = delta_L}};
}

/* The inverse of closed_form. */
static correction correction_from_rates(double x, double omega_1, double F_1) {
    const correction per_E = closed_form(x, 1, 0);
    const correction per_L = closed_form(x, 0, 1);
    const double determinant =
        per_E.of[OMEGA_1] * per_L.of[RDOT_1] - per_L.of[OMEGA_1] * per_E.of[RDOT_1];
    const double delta_E = (omega_1 * per_L.of[RDOT_1] - F_1 * per_L.of[OMEGA_1]) / determinant;
    const double delta_L = (F_1 * per_E.of[OMEGA_1] - omega_1 * per_E.of[RDOT_1]) / determinant;
    return (correction){
        .of = {[OMEGA_1] = omega_1, [RDOT_1] = F_1, [DELTA_E] = delta_E, [DELTA_L] = delta_L}};
}

static plunge_status solve(const force_term *force, tolerances allowed,
                           const double times[ORBIT_TIMES], correction_curves *values,
                           plunge_error *error) {
    equations problem = {.force = force};
    double y[ORBIT_TIMES][UNKNOWNS];
    start_near_isco(&problem, times[0], y[0]);
    PLUNGE_TRY(integrate_rates(rates, &problem, allowed, times, y, error));
    for (int k = 0; k < ORBIT_TIMES; k++) {
        const double x = times[k], scale = (1 - x) * (1 + x) / x;
        const double omega_1 = scale * (problem.at_isco[OMEGA] + y[k][OMEGA]);
        const double F_1 = scale * scale * (problem.at_isco[F] + y[k][F]);
        set_correction(values, k, correction_from_rates(x, omega_1, F_1));
    }
    return PLUNGE_OK;
}

/* Both errors change E and L as a move to a neighbouring circular orbit would, so that delta_L is
 * delta_E/Omega_0 at the ISCO. */
static correction start_error(const plunge_hole *hole, double x, double finite_part, double f_r) {
    (void)hole;
    const double delta_E = 12 * sqrt(2) * finite_part + 3 * sqrt(2) * f_r;
    correction effect = closed_form(x, delta_E, delta_E * 6 * sqrt(6));
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        effect.of[quantity] = fabs(effect.of[quantity]);
    return effect;
}

static bool find_peak(const plunge_hole *hole, plunge_point *peak) {
    *peak = plunge_hole_point(hole, hole->light_ring);
    return true;
}

const orbit_equations orbit_in_schwarzschild = {
    .solve = solve, .start_error = start_error, .find_peak = find_peak};
