/* Where a mode peaks, and its frequency there. */
#include <internal/amplitudes.h>
#include <internal/bisection.h>
#include <plunge/geodesic.h>

static const double SMALL_STEP = 1e-4; /* in T, for derivatives */

/* These bring the time of a peak to 4e-9 of the samples' spacing, below the error of the slope. */
enum { HALVINGS = 28 };

static double complex at_T(const plunge_curve *H, double T) {
    return amplitude_at(H, plunge_point_at(PLUNGE_CLOCK_T, T));
}

static double complex slope_at(const plunge_curve *H, double T) {
    return (at_T(H, T + SMALL_STEP) - at_T(H, T - SMALL_STEP)) / (2 * SMALL_STEP);
}

double mode_frequency(const plunge_hole *hole, const plunge_curve *H, int m, double T) {
    const plunge_particle p = plunge_hole_geodesic(hole, plunge_point_at(PLUNGE_CLOCK_T, T));
    return (m * p.omega - cimag(slope_at(H, T) / at_T(H, T)) / p.dt_dT) / (1 - p.beta);
}

double crest_time(const plunge_curve *H, size_t sample) {
    bisection search = bisection_between(H->times[sample - 1], H->times[sample + 1], HALVINGS);
    while (search.halvings_left) {
        const bool is_rising = creal(conj(at_T(H, search.middle)) * slope_at(H, search.middle)) > 0;
        bisection_narrow(&search, is_rising);
    }
    return search.middle;
}
