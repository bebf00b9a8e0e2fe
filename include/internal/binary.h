/* A binary in GR, beyond the test mass (docs/inspiral.md). The IMR model follows one particle about
 * one hole. These functions say which forces on that particle give it the binary's motion. */
#ifndef INTERNAL_BINARY_H
#define INTERNAL_BINARY_H

#include <internal/circular_table.h>

/* The hole, and one on each side of it for a slope in the spin. */
enum { LESS_SPIN, OWN_SPIN, MORE_SPIN, NEARBY_SPINS };

typedef struct {
    circular_function z1, Phi;
    circular_function fluxes[NEARBY_SPINS][2]; /* through infinity and the horizon */
} circular_binary;

/* A function at the hole's spin: the run's own if it has computed that, and else the shipped. */
plunge_status load_own_or_shipped(const plunge_results *own, const plunge_results *shipped,
                                  circular_quantity quantity, const plunge_hole *hole,
                                  circular_function *function, plunge_error *error);

plunge_status circular_binary_load(const plunge_results *own, const plunge_results *shipped,
                                   const plunge_hole *hole, circular_binary *binary,
                                   plunge_error *error);

/* The forces at a radius are series in nu and in mu = nu (X1 chi2 + X2 chi1 - a), which is 0 if
 * both bodies have the hole's spin. These are their terms. */
enum { PER_NU, PER_MU, PER_NU_NU, PER_NU_MU, PER_MU_MU, SERIES_TERMS, FIRST_TERMS = PER_NU_NU };

typedef struct {
    double log_torque[SERIES_TERMS]; /* of the torque over the test mass's */
    double f_r[SERIES_TERMS];
} force_series;

force_series binary_forces(const circular_binary *binary, double r);

/* The test mass's torque dL/dtau, per nu. */
double binary_first_torque(const circular_binary *binary, double r);

/* What carries the forces on inside the ISCO: their values there, r times their slopes in r, and
 * r^2 times the second derivative of f^r. */
typedef struct {
    force_series values, slopes;
    double f_r_curvatures[SERIES_TERMS];
} isco_shape;

isco_shape binary_shape_at_isco(const circular_binary *binary);

/* What the small body's spin does to a mode's ln|H|, per nu chi2. */
double small_spin_amplitude(const plunge_hole *hole, double r, plunge_lm mode);

/* Those forces move the particle at a fixed frequency, and mu changes the hole's spin. This gives
 * what they do to ln|H|, PER_NU and PER_MU. It fills the places from the lowest l of that m to
 * l_max. */
plunge_status binary_amplitude_changes(const circular_binary *binary, double r, int m, int l_max,
                                       double (*by_l)[FIRST_TERMS], plunge_error *error);

/* The torque that the waves of the geodesic plunge without spin carry off, over its value at the
 * ISCO. It is known as far as LAST_TORQUE_X. */
static const double LAST_TORQUE_X = 5.0 / 6;
double plunge_torque_growth(double x);

/* At second order that is read at this x, for a plunge into any hole. */
double held_x(const plunge_hole *hole, double x);

/* The shape of the f^r that the plunge asks for. Without spin it begins as x^4. */
double quartic_shape(const plunge_hole *hole, double x);

/* What the module plunge_factors gives. Each mode's factor has its l and m appended. */
#define PLUNGE_FACTOR_STEM "plunge_factor"
#define QUARTIC_F_R_VARIABLE PLUNGE_FACTOR_STEM "_quartic_f_r"
#define TORQUE_SLOPE_VARIABLE PLUNGE_FACTOR_STEM "_torque_slope"

/* The second order is rough in the weak modes, and the plunge's is known only to this l. */
enum { HIGHEST_FACTOR_L = 5 };
static inline int lowest_factor_m(int l) {
    return l > 3 ? l - 2 : 1;
}

#endif
