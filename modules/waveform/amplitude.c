#include "amplitude.h"

static const double SMALL_STEP = 1e-4; /* in T, for derivatives */

/* These bring the time of a peak to 4e-9 of the samples' spacing, below the error of the slope. */
enum { BISECTIONS = 28 };

double complex value_at(const plunge_curve *H, double T) {
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    return CMPLX(plunge_curve_real(H, point), plunge_curve_imag(H, point));
}

double error_at(const plunge_curve *H, double T) {
    return plunge_curve_error(H, plunge_point_at(PLUNGE_CLOCK_T, T));
}

static double complex slope_at(const plunge_curve *H, double T) {
    return (value_at(H, T + SMALL_STEP) - value_at(H, T - SMALL_STEP)) / (2 * SMALL_STEP);
}

double time_of_peak_near(const plunge_curve *H, size_t sample) {
    double early = H->times[sample - 1], late = H->times[sample + 1];
    for (int halving = 0; halving < BISECTIONS; halving++) {
        const double T = (early + late) / 2;
        const bool is_rising = creal(conj(value_at(H, T)) * slope_at(H, T)) > 0;
        if (is_rising)
            early = T;
        else
            late = T;
    }
    return (early + late) / 2;
}

double frequency_at(const plunge_hole *hole, const plunge_curve *H, int m, double T) {
    const plunge_particle p = plunge_hole_geodesic(hole, plunge_point_at(PLUNGE_CLOCK_T, T));
    return (m * p.omega - cimag(slope_at(H, T) / value_at(H, T)) / p.dt_dT) / (1 - p.beta);
}
