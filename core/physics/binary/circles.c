/* A binary's angular momentum and flux are known as functions of its frequency. But the forced
 * orbit needs forces at a radius. So at each radius this finds the frequency whose circular path
 * has the binary's L, and the force that holds it on that path. Nothing is dropped on the way, so
 * no spurious terms in nu^2 arise. */
#include "circles.h"
#include "spin_flux.h"

#include <internal/binary.h>
#include <plunge/complex.h>

#include <math.h>

/* Of central differences: in ln Omega and in a, and then in nu and mu. */
static const double STEP = 1e-4, SERIES_STEP = 5e-3;

enum { NEWTON_STEPS = 4 };

plunge_status load_own_or_shipped(const plunge_results *own, const plunge_results *shipped,
                                  circular_quantity quantity, const plunge_hole *hole,
                                  circular_function *function, plunge_error *error) {
    circular_table table;
    PLUNGE_TRY(circular_table_load(results_have_circular_table(own, quantity) ? own : shipped,
                                   quantity, &table, error));
    circular_table_at_spin(&table, hole, function);
    return PLUNGE_OK;
}

/* A run at one spin cannot know a slope in the spin, so the fluxes are always the shipped ones. */
plunge_status circular_binary_load(const plunge_results *own, const plunge_results *shipped,
                                   const plunge_hole *hole, circular_binary *binary,
                                   plunge_error *error) {
    PLUNGE_TRY(load_own_or_shipped(own, shipped, CIRCULAR_Z1, hole, &binary->z1, error));
    PLUNGE_TRY(load_own_or_shipped(own, shipped, CIRCULAR_PHI, hole, &binary->Phi, error));
    for (int k = 0; k < NEARBY_SPINS; k++) {
        plunge_hole nearby = PLUNGE_HOLE_INIT;
        PLUNGE_TRY(plunge_hole_with_spin(hole->a + (k - OWN_SPIN) * STEP, &nearby, error));
        for (int end = 0; end < 2; end++)
            PLUNGE_TRY(load_own_or_shipped(shipped, shipped,
                                           end ? CIRCULAR_GW_HORIZON : CIRCULAR_GW_INFINITY,
                                           &nearby, &binary->fluxes[k][end], error));
    }
    return PLUNGE_OK;
}

/* Of the test mass on the geodesic with a given frequency. A gyroscope on it precesses at Omega_p.
 */
typedef struct {
    double r, L, Omega_p, log_flux;
} geodesic;

static geodesic geodesic_at(const circular_binary *binary, int spin, double Omega) {
    const circular_function *fluxes = binary->fluxes[spin];
    const plunge_hole *hole = &fluxes->hole;
    const double r = geodesic_radius(hole->a, Omega);
    return (geodesic){.r = r,
                      .L = plunge_circular_L(hole, r),
                      .Omega_p = 1 / (r * sqrt(r) * plunge_circular_u_t(hole, r)),
                      .log_flux = log(circular_function_at(&fluxes[0], r).re +
                                      circular_function_at(&fluxes[1], r).re)};
}

/* Per nu and nu^2, with M = 1. */
typedef struct {
    double L, log_flux;
} binary_state;

/* The first law of binary mechanics gives the change of L from z1. The horizon's flux takes the
 * same factor as that at infinity, as a stand-in. The terms in nu^2 are post-Newtonian, without
 * spin. */
static binary_state binary_at(const circular_binary *binary, double Omega, double nu, double mu) {
    const plunge_hole *hole = &binary->z1.hole;
    const geodesic own = geodesic_at(binary, OWN_SPIN, Omega),
                   fast = geodesic_at(binary, OWN_SPIN, Omega * exp(STEP)),
                   slow = geodesic_at(binary, OWN_SPIN, Omega * exp(-STEP)),
                   more = geodesic_at(binary, MORE_SPIN, Omega),
                   less = geodesic_at(binary, LESS_SPIN, Omega);
    const double per_Omega = 1 / (2 * STEP * Omega), L_per_a = (more.L - less.L) / (2 * STEP);
    const double z1_rise =
        circular_function_at(&binary->z1, fast.r).re - circular_function_at(&binary->z1, slow.r).re;
    const double by_mass =
        hole->a * L_per_a - (Omega * (fast.L - slow.L) + z1_rise / 2) * per_Omega;
    const double by_spin = (fast.Omega_p - slow.Omega_p) * per_Omega - 1 - L_per_a;
    const double small_spin = nu * hole->a + mu, pi = PLUNGE_PI;
    const double third = nu * nu * pow(Omega, 4.0 / 3), y = hole->isco / (6 * own.r);
    const double L_third =
        1.0 / 24 + 59.0 / 48 * y + (349177.0 / 3456 - 2255 * pi * pi / 576) * y * y;
    const double flux_third = 65.0 / 18 - 5131.0 / 288 * y + 149705 * pi / 3024 * y * sqrt(y);
    return (binary_state){
        .L = own.L * (1 + third * L_third) + nu * by_mass + small_spin * by_spin,
        .log_flux = own.log_flux +
                    log1p(nu * circular_function_at(&binary->Phi, own.r).re + third * flux_third) +
                    small_spin * small_spin_flux(hole, own.r) -
                    mu * (more.log_flux - less.log_flux) / (2 * STEP)};
}

static double excess_of_L(const circular_binary *binary, double r, double Omega, double nu,
                          double mu) {
    return circle_at(binary->z1.hole.a, r, Omega).L - binary_at(binary, Omega, nu, mu).L;
}

enum { LOG_TORQUE, F_R, FORCES };

static void find_forces(const circular_binary *binary, double r, double nu, double mu,
                        double forces[FORCES]) {
    const double a = binary->z1.hole.a;
    double Omega = plunge_circular_omega(&binary->z1.hole, r);
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const double excess = excess_of_L(binary, r, Omega, nu, mu);
        Omega -=
            STEP * Omega * excess / (excess_of_L(binary, r, Omega * (1 + STEP), nu, mu) - excess);
    }
    const double u_t = circle_at(a, r, Omega).u_t, Delta = r * r - 2 * r + a * a;
    forces[LOG_TORQUE] = binary_at(binary, Omega, nu, mu).log_flux + log(u_t / Omega);
    forces[F_R] = Delta * pow(u_t / r, 2) * (pow((1 - a * Omega) / r, 2) - r * Omega * Omega);
}

force_series binary_forces(const circular_binary *binary, double r) {
    const double h = SERIES_STEP;
    double at[3][3][FORCES];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            find_forces(binary, r, (i - 1) * h, (j - 1) * h, at[i][j]);
    force_series series;
    for (int k = 0; k < FORCES; k++) {
        double *terms = k == F_R ? series.f_r : series.log_torque;
        terms[PER_NU] = (at[2][1][k] - at[0][1][k]) / (2 * h);
        terms[PER_MU] = (at[1][2][k] - at[1][0][k]) / (2 * h);
        terms[PER_NU_NU] = (at[2][1][k] + at[0][1][k] - 2 * at[1][1][k]) / (2 * h * h);
        terms[PER_MU_MU] = (at[1][2][k] + at[1][0][k] - 2 * at[1][1][k]) / (2 * h * h);
        terms[PER_NU_MU] = (at[2][2][k] + at[0][0][k] - at[2][0][k] - at[0][2][k]) / (4 * h * h);
    }
    return series;
}

double binary_first_torque(const circular_binary *binary, double r) {
    const plunge_hole *hole = &binary->z1.hole;
    const double Omega = plunge_circular_omega(hole, r);
    return -plunge_circular_u_t(hole, r) * exp(geodesic_at(binary, OWN_SPIN, Omega).log_flux) /
           Omega;
}

isco_shape binary_shape_at_isco(const circular_binary *binary) {
    const double isco = binary->z1.hole.isco, step = 2e-3; /* of a central difference */
    const force_series out = binary_forces(binary, isco * (1 + step)),
                       in = binary_forces(binary, isco * (1 - step));
    isco_shape shape = {.values = binary_forces(binary, isco)};
    for (int term = 0; term < SERIES_TERMS; term++) {
        shape.slopes.log_torque[term] = (out.log_torque[term] - in.log_torque[term]) / (2 * step);
        shape.slopes.f_r[term] = (out.f_r[term] - in.f_r[term]) / (2 * step);
        shape.f_r_curvatures[term] =
            (out.f_r[term] + in.f_r[term] - 2 * shape.values.f_r[term]) / (step * step);
    }
    return shape;
}
