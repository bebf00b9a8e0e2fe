/* How fast a circular orbit's flux falls with l, where its sums may end, and the sums. */
#include "tails.h"

#include <plunge/numerics.h>

#include <gsl/gsl_poly.h>
#include <math.h>

enum { BARRIER_POINTS = 32 };

/* It keeps the tails finite at the light ring. */
static const double HIGHEST_RATIO = 1 - 1e-15;

/* The share of the flux that the automatic l_max leaves out. */
static const double LEFT_OUT = 1e-10;

/* A self-force's tail is fitted to the multipoles that no longer radiate. With this many, F_r errs
 * by under 1e-6 of itself at any ISCO. More do not help far out, where rounding limits the fit. */
static const double FORCE_L = 22, FORCE_L_PER_FLUX_L = 0.9;

/* At low l the flux falls more slowly than the ratio says, by a factor of up to about 2. */
static const double TAIL_MARGIN = 3;

/* Of one multipole's flux, relative to itself. */
static const double ROUNDING = 1e-13;

/* Most of a high multipole's flux is in m = l, whose waves follow
 * the equator's light rays with E/L = Omega. They tunnel from the particle to those rays' turning
 * point, which gives the factor exp(-2 l I), with I the integral of sqrt(-R)/Delta dr and
 * R = r (Omega^2 r^3 - (1 - a^2 Omega^2) r + 2 (1 - a Omega)^2). */
double circular_flux_ratio(const plunge_hole *hole, double radius) {
    const double a = hole->a, Omega = plunge_circular_omega(hole, radius), b = 1 / Omega;
    double roots[3] = {0};
    if (gsl_poly_solve_cubic(0, a * a - b * b, 2 * pow(b - a, 2), roots, roots + 1, roots + 2) < 3)
        return HIGHEST_RATIO; /* the light ring, to rounding */
    /* In ln r = ln(turning point) - span s^2, the integrand is smooth. */
    const double span = log(roots[2] / radius);
    double integral = 0;
    for (int k = 0; k < BARRIER_POINTS; k++) {
        const double s = (k + 0.5) / BARRIER_POINTS, r = roots[2] * exp(-span * s * s);
        const double minus_R = Omega * Omega * r * (r - roots[0]) * (r - roots[1]) * (roots[2] - r);
        integral +=
            sqrt(fabs(minus_R)) / (r * r - 2 * r + a * a) * 2 * r * span * s / BARRIER_POINTS;
    }
    return fmin(exp(-2 * integral), HIGHEST_RATIO);
}

int plunge_circular_flux_l_max(const plunge_hole *hole, double radius) {
    const double ratio = circular_flux_ratio(hole, radius);
    const double l_max = 2 + ceil(log(LEFT_OUT) / log(ratio));
    return (int)fmin(l_max, PLUNGE_CIRCULAR_HIGHEST_L);
}

double plunge_circular_flux_left_out(const plunge_hole *hole, double radius, int l_max) {
    return pow(circular_flux_ratio(hole, radius), l_max - 2);
}

int plunge_circular_force_l_max(const plunge_hole *hole, double radius) {
    return (int)fmin(FORCE_L + FORCE_L_PER_FLUX_L * plunge_circular_flux_l_max(hole, radius),
                     PLUNGE_CIRCULAR_HIGHEST_L);
}

double circular_flux_tail(const plunge_hole *hole, double radius, plunge_circular_field field,
                          plunge_circular_column column, int l_max, const double *const *rows) {
    const double ratio = circular_flux_ratio(hole, radius);
    /* The scalar monopole does not radiate. The dipole's flux is about Omega^4 r^2/3. */
    const double next = l_max == 0
                            ? pow(plunge_circular_omega(hole, radius), 4) * radius * radius / 3
                            : ratio * fabs(rows[l_max][column]);
    /* Near the light ring, the scalar flux rises as l until the exponential takes over. */
    const double length = 1 / (1 - ratio);
    const double rise = field == PLUNGE_CIRCULAR_SCALAR ? 1 + (length - 1) / (l_max + 1) : 1;
    return TAIL_MARGIN * next * length * rise;
}

plunge_estimate plunge_circular_flux_sum(const plunge_hole *hole, double radius,
                                         plunge_circular_field field, plunge_circular_column column,
                                         int l_max, const double *const *rows) {
    const int lowest = field == PLUNGE_CIRCULAR_GRAVITY ? 2 : 1;
    plunge_estimate sum = {0};
    for (int l = lowest; l <= l_max; l++) {
        const double flux = rows[l][column], coarse = rows[l][PLUNGE_CIRCULAR_COLUMNS + column];
        sum.re += flux;
        sum.error += fabs(flux - coarse) + ROUNDING * fabs(flux);
    }
    sum.error += circular_flux_tail(hole, radius, field, column, l_max < lowest ? 0 : l_max, rows);
    return sum;
}

plunge_status circular_scalar_sum(const plunge_hole *hole, double radius,
                                  plunge_circular_column column, double parameter, int l_max,
                                  const double *const *rows, plunge_estimate *sum,
                                  plunge_error *error) {
    if (column == PLUNGE_CIRCULAR_FLUX_INFINITY || column == PLUNGE_CIRCULAR_FLUX_HORIZON) {
        *sum = plunge_circular_flux_sum(hole, radius, PLUNGE_CIRCULAR_SCALAR, column, l_max, rows);
        return PLUNGE_OK;
    }
    double modes[PLUNGE_CIRCULAR_HIGHEST_L + 1], changes[PLUNGE_CIRCULAR_HIGHEST_L + 1];
    for (int l = 0; l <= l_max; l++) {
        modes[l] = rows[l][column] - parameter;
        changes[l] = rows[l][column] - rows[l][PLUNGE_CIRCULAR_COLUMNS + column];
    }
    /* F_t falls exponentially with l, as the flux does, and so has no tail to fit. */
    const plunge_multipoles series = {.l_max = l_max,
                                      .time_count = 1,
                                      .modes = modes,
                                      .changes = changes,
                                      .order = 2,
                                      .fits_tail = column != PLUNGE_CIRCULAR_F_T};
    *sum = (plunge_estimate){0};
    return plunge_mode_sum(&series, &sum->re, &sum->error, error);
}
