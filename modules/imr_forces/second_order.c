#include "second_order.h"

#include "redshift.h"

#include <math.h>

static const double STEP = 1e-4; /* of central differences, in ln Omega and in a */

/* Of the circular orbit with a given frequency. A gyroscope on it precesses at Omega_p. */
typedef struct {
    double L, z1, Omega_p;
} invariants;

static double radius_at(double a, double Omega) {
    return pow(1 / Omega - a, 2.0 / 3);
}

static invariants invariants_at(const plunge_hole *hole, double Omega) {
    const double r = radius_at(hole->a, Omega);
    return (invariants){.L = plunge_circular_L(hole, r),
                        .z1 = redshift_z1(hole, r),
                        .Omega_p = 1 / (r * sqrt(r) * plunge_circular_u_t(hole, r))};
}

/* L needs nothing of a hole but its spin. */
static double L_at(double a, double Omega) {
    const plunge_hole hole = {.size = sizeof hole, .a = a};
    return plunge_circular_L(&hole, radius_at(a, Omega));
}

/* The change of r at fixed Omega, per nu. The first law of binary mechanics gives that of L. */
static double radius_change(const plunge_hole *hole, body_spins spins, double r) {
    const double a = hole->a, Omega = plunge_circular_omega(hole, r);
    const invariants fast = invariants_at(hole, Omega * exp(STEP)),
                     slow = invariants_at(hole, Omega * exp(-STEP));
    const double per_Omega = 1 / (2 * STEP * Omega);
    const double L_per_a = (L_at(a + STEP, Omega) - L_at(a - STEP, Omega)) / (2 * STEP);
    const double L_change = a * L_per_a -
                            (Omega * (fast.L - slow.L) + (fast.z1 - slow.z1) / 2) * per_Omega +
                            spins.mixed * ((fast.Omega_p - slow.Omega_p) * per_Omega - 1 - L_per_a);
    return L_change * sqrt(r) / (2 * plunge_circular_u_t(hole, r));
}

double second_order_f_r(const plunge_hole *hole, body_spins spins, double r) {
    const double Delta = (r - hole->horizon) * (r - hole->inner_horizon);
    const double u_phi = plunge_circular_u_t(hole, r) * plunge_circular_omega(hole, r);
    return -3 * Delta / (r * r) * u_phi * u_phi * radius_change(hole, spins, r);
}

/* The flux at second order over that at first. Its terms without spin are those of the 4.5PN flux
 * (Blanchet et al., arXiv:2304.11185), and its spin terms are post-Newtonian through 2.5PN.
 *
 * Only the last three are fitted: to the second-order flux of Warburton, Pound, Wardell, Miller and
 * Durkan (2021), as WaSABI has it. tests/modules/imr_forces holds those rows. */
static double flux_ratio(const plunge_hole *hole, body_spins spins, double r) {
    const double X = pow(plunge_circular_omega(hole, r), 2.0 / 3), root_X = sqrt(X);
    const double y = hole->isco / (plunge_schwarzschild()->isco * r), root_y = sqrt(y);
    const double fitted = -4823.9 + (123495.1 - 695244.8 * y) * y;
    const double from_3pn = 4.848581 + 36.399984 * root_y + (60.871202 * log(y) - 289.709569) * y +
                            270.58949 * y * root_y + fitted * y * y;
    const double at_2_5pn = -39.662607 + 1891.0 / 224 * spins.sum + 1649.0 / 144 * hole->a;
    return X * (-35.0 / 12 + 1.5 * spins.sum * root_X + (7.570188 - spins.product / 4) * X +
                at_2_5pn * X * root_X + from_3pn * X * X);
}

double second_order_torque(const plunge_hole *hole, body_spins spins, double r,
                           double torque_power) {
    return flux_ratio(hole, spins, r) - radius_change(hole, spins, r) * torque_power / r;
}
