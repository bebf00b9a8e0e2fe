#include "circle_drift.h"

#include <plunge/kerr.h>

#include <math.h>

static double slope_of(double (*function)(const plunge_hole *, double), const plunge_hole *hole,
                       double r) {
    const double step = 1e-5 * (r - hole->light_ring);
    return (function(hole, r + step) - function(hole, r - step)) / (2 * step);
}

double drift_rate(const plunge_hole *hole, double r, double torque) {
    return torque / (plunge_circular_u_t(hole, r) * slope_of(plunge_circular_L, hole, r));
}

double omega_slope(const plunge_hole *hole, double r) {
    return -1.5 * sqrt(r) * pow(plunge_circular_omega(hole, r), 2);
}

static double Delta_at(const plunge_hole *hole, double r) {
    return (r - hole->horizon) * (r - hole->inner_horizon);
}

/* The derivative of t - tau along a slice. */
static double delay_slope(const plunge_hole *hole, double r) {
    return 2 + 4 / r - (r * r + hole->a * hole->a) / Delta_at(hole, r);
}

double drag_of(const plunge_hole *hole, double r) {
    return hole->a / Delta_at(hole, r) + plunge_circular_omega(hole, r) * delay_slope(hole, r);
}

/* By stationary phase the amplitude is |H| over the root of the frequency's rate. The drag moves
 * the radius at which a frequency is reached, and changes that rate. The bend is the method's next
 * order. */
double fourier_change(const plunge_hole *hole, double r, drifting_wave wave) {
    const double slope = omega_slope(hole, r);
    const double log_bend = slope_of(omega_slope, hole, r) / slope;
    const double moved = -drag_of(hole, r) / slope * (creal(wave.slope) - log_bend / 2);
    const double hastened = slope_of(drag_of, hole, r) / slope + delay_slope(hole, r);
    const double next_order = cimag(wave.bend - log_bend * wave.slope) / (2 * wave.m * slope);
    return creal(wave.response) + moved - hastened / 2 + next_order;
}

double rate_change(const plunge_hole *hole, double r, drifting_wave wave) {
    const double Omega = plunge_circular_omega(hole, r);
    const double delay = r + 4 * log(r / 2) - 2 * log(r / 2 - 1); /* t - tau at the particle */
    return creal(wave.response) + (drag_of(hole, r) - cimag(wave.slope) / wave.m) / Omega +
           delay * (creal(wave.slope) + omega_slope(hole, r) / Omega);
}
