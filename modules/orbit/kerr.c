/* The correction about a spinning hole (docs/spin.md), in Boyer and Lindquist's coordinates.
 *
 * With K = delta_E - Omega_0 delta_L, and a prime for d/dr along the geodesic,
 *
 *   d delta_L/d(proper time) = (S f^t - G r^2 u^r f^r/Delta)/L
 *   K' = r^2 f^r/S - Omega_0' delta_L
 *
 * At the ISCO delta_L = pole/x + constant + O(x), and K = slope x + O(x^3). That K has no constant
 * and no term in x^2 is the paper's condition there. */
#include "orbit.h"

#include <internal/bisection.h>
#include <plunge/kerr.h>

#include <math.h>

/* The geodesic at one x. G is g_phiphi, S is Delta u^t, and b is L - a E. */
typedef struct {
    double r, dr_dx, u_r, E, L, b;
    double Delta, G, S;
    double omega, omega_slope; /* Omega_0 and Omega_0' */
} geodesic;

static geodesic geodesic_at(const plunge_hole *hole, double x) {
    plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_plunge(hole, plunge_point_at(PLUNGE_CLOCK_X, x), &particle);
    const double a = hole->a, r = particle.r, E = particle.E, L = particle.L, b = L - a * E;
    const double S = (r * r + a * a) * E - 2 * a * b / r;
    return (geodesic){.r = r,
                      .dr_dx = -2 * hole->c * x * r * r / hole->isco,
                      .u_r = particle.u_r,
                      .E = E,
                      .L = L,
                      .b = b,
                      .Delta = particle.height * (r - hole->inner_horizon),
                      .G = r * r + a * a * (1 + 2 / r),
                      .S = S,
                      .omega = (L - 2 * b / r) / S,
                      .omega_slope = 2 * (3 * b * E - a * b * b / (r * r) - r * E * L) / (S * S)};
}

/* Omega_0 rises inwards from the ISCO, and has at most one turning point. */
static bool find_peak(const plunge_hole *hole, plunge_point *peak) {
    bisection x = bisection_between(0, 1, FULL_PRECISION);
    while (x.halvings_left)
        bisection_narrow(&x, geodesic_at(hole, x.middle).omega_slope < 0);
    *peak = plunge_point_at(PLUNGE_CLOCK_X, x.middle);
    return geodesic_at(hole, 1).omega_slope > 0;
}

/* Omega_1 and F_1 are written with K, since with delta_E their terms would cancel at the ISCO. */
static correction correction_from_K(const geodesic *at, double K, double delta_L) {
    const double r2 = at->r * at->r, L = at->L, per_u_t = at->Delta / at->S;
    const double omega_1 = per_u_t * ((at->E - L * at->omega) * delta_L - L * K) / at->S;
    const double F_1 =
        per_u_t * per_u_t * ((L * L + at->G) * K / (r2 * at->u_r) - at->u_r * L * delta_L / at->S);
    return (correction){.of = {[OMEGA_1] = omega_1,
                               [RDOT_1] = F_1,
                               [DELTA_E] = K + at->omega * delta_L,
                               [DELTA_L] = delta_L}};
}

void add_effect(correction *total, const plunge_hole *hole, double x, constants change,
                double amount) {
    const geodesic at = geodesic_at(hole, x);
    const correction effect = correction_from_K(&at, change.E - at.omega * change.L, change.L);
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        total->of[quantity] += fabs(amount * effect.of[quantity]);
}

force_weights rates_per_force(const plunge_hole *hole, double x) {
    const geodesic at = geodesic_at(hole, x);
    const double r2 = at.r * at.r, w = (1 - x) * (1 + x);
    const double L_per_t = at.S * at.dr_dx / (at.u_r * at.L * w);
    const double L_per_r = -at.G * r2 * at.dr_dx / (at.Delta * at.L);
    return (force_weights){.t = {.E = at.omega * L_per_t, .L = L_per_t},
                           .r = {.E = 2 * hole->a / (at.r * at.G) * L_per_r, .L = L_per_r}};
}

force_weights start_per_force(const plunge_hole *hole) {
    const geodesic at = geodesic_at(hole, 0);
    /* x^2 d(proper time)/dx is sqrt(6 r^3/c) at the ISCO. */
    const double pole = -at.S / at.L * sqrt(6 * at.r / hole->c) * at.r;
    const double constant = at.r * at.r / (at.S * at.omega_slope);
    return (force_weights){.t = {.E = at.omega * pole, .L = pole},
                           .r = {.E = at.omega * constant, .L = constant}};
}

static correction start_error(const plunge_hole *hole, double x, double finite_part, double f_r) {
    const force_weights start = start_per_force(hole);
    correction total = {0};
    add_effect(&total, hole, x, start.t, finite_part);
    add_effect(&total, hole, x, start.r, f_r);
    return total;
}

/* The terms that are known at the ISCO would swamp IDA's tolerance. So it integrates only the rest:
 * delta_L - pole/x - constant, and K/x - slope. */
enum { L_REST, K_REST };

typedef struct {
    const force_term *force;
    geodesic isco;
    double pole_per_force, pole, constant, slope;
} equations;

static double delta_L_of(const equations *problem, double x, const double *y) {
    return problem->pole / x + problem->constant + y[L_REST];
}

/* What f^t adds to d delta_L/dx, less the pole's part. That rate is r^2 S g/(x^2 (1 - x^2)) times a
 * constant, where g is the smooth factor of f^t. Both r^2 S and g are written as their value at the
 * ISCO plus x^2 times a rest, so that no digits are lost there. */
static double regular_torque(const equations *problem, const geodesic *at, double x) {
    const plunge_hole *hole = problem->force->hole;
    const plunge_isco_fit *fit = &problem->force->t.near_isco;
    const double a = hole->a, r = at->r, isco = hole->isco;
    const double g = plunge_force_at(&problem->force->t, x);
    const double g_rest = x < fit->reach / 2 ? plunge_isco_fit_h(fit, x) : (g - fit->g0) / (x * x);
    const double r2S_rest =
        -hole->c * r * (at->E * (r + isco) * (r * r + isco * isco + a * a) - 2 * a * at->b);
    return -problem->pole_per_force *
           (r2S_rest / (isco * isco * problem->isco.S) * g + g_rest + fit->g0) /
           ((1 - x) * (1 + x));
}

static void rates(const void *context, double x, const double *y, double *dy) {
    const equations *problem = context;
    const plunge_hole *hole = problem->force->hole;
    const geodesic at = geodesic_at(hole, x);
    const double f_r = plunge_force_at(&problem->force->r, x);
    const double dK_dr = at.r * at.r * f_r / at.S - at.omega_slope * delta_L_of(problem, x, y);
    dy[L_REST] = regular_torque(problem, &at, x) + rates_per_force(hole, x).r.L * f_r;
    dy[K_REST] = (dK_dr * at.dr_dx - problem->slope - y[K_REST]) / x;
}

static equations equations_for(const force_term *force) {
    const plunge_hole *hole = force->hole;
    const force_weights start = start_per_force(hole);
    equations problem = {.force = force,
                         .isco = geodesic_at(hole, 0),
                         .pole_per_force = start.t.L,
                         .pole = start.t.L * force->t.near_isco.g0,
                         .constant = start.r.L * force->r.near_isco.g0};
    problem.slope = 2 * hole->c * hole->isco * problem.isco.omega_slope * problem.pole;
    return problem;
}

/* At a small x the rest of delta_L grows as x, and that of K as x^2. */
static void start_near_isco(const equations *problem, double x, double *y) {
    double dy[UNKNOWNS];
    rates(problem, x / 2, (double[UNKNOWNS]){0}, dy);
    y[L_REST] = x * dy[L_REST];
    y[K_REST] = 0;
    rates(problem, x, y, dy);
    y[K_REST] = x * dy[K_REST] / 3;
}

static plunge_status solve(const force_term *force, tolerances allowed,
                           const double times[ORBIT_TIMES], correction_curves *values,
                           plunge_error *error) {
    const equations problem = equations_for(force);
    double y[ORBIT_TIMES][UNKNOWNS];
    start_near_isco(&problem, times[0], y[0]);
    allowed.absolute *= fabs(problem.pole_per_force); /* from the force's units to delta_L's */
    PLUNGE_TRY(integrate_rates(rates, &problem, allowed, times, y, error));
    for (int k = 0; k < ORBIT_TIMES; k++) {
        const double x = times[k], K = x * (problem.slope + y[k][K_REST]);
        const geodesic at = geodesic_at(force->hole, x);
        set_correction(values, k, correction_from_K(&at, K, delta_L_of(&problem, x, y[k])));
    }
    return PLUNGE_OK;
}

const orbit_equations orbit_in_kerr = {
    .solve = solve, .start_error = start_error, .find_peak = find_peak, .stores_peak = true};
