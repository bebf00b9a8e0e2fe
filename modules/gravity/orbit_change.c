#include "orbit_change.h"

#include <math.h>

plunge_status orbit_correction_load(const plunge_results *inputs, const plunge_term *term,
                                    orbit_correction *orbit, plunge_error *error) {
    static const char *const NAMES[] = {"omega_1", "rdot_1", "delta_E", "delta_L", "mass_1"};
    *orbit = (orbit_correction){0};
    for (int which = 0; which < CORRECTIONS; which++) {
        const plunge_name name = plunge_term_variable(term, "%s", NAMES[which]);
        if (which != MASS_1 || plunge_results_find(inputs, name.text))
            PLUNGE_TRY(plunge_results_curve(inputs, name.text, &orbit->curves[which], error));
    }
    return PLUNGE_OK;
}

/* A user's mass may end short of the horizon, and stays as it is from there. */
static double mass_at(const plunge_curve *mass, plunge_point point) {
    if (mass->count == 0)
        return 0;
    const double last = mass->times[mass->count - 1];
    return plunge_curve_real(mass, point.x > last ? plunge_point_at(PLUNGE_CLOCK_X, last) : point);
}

plunge_orbit_change orbit_change_at(plunge_point point, const void *context) {
    const plunge_curve *curves = ((const orbit_correction *)context)->curves;
    const double f = 2 * point.w / 3;
    return (plunge_orbit_change){.beta = plunge_curve_real(&curves[RDOT_1], point) / f,
                                 .omega = plunge_curve_real(&curves[OMEGA_1], point),
                                 .E = plunge_curve_real(&curves[DELTA_E], point),
                                 .L = plunge_curve_real(&curves[DELTA_L], point),
                                 .mu = mass_at(&curves[MASS_1], point)};
}

static double relative_error(const plunge_curve *curve) {
    double value = 1e-100, error = 0;
    for (int k = 3; k <= 8; k++) {
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, 0.1 * k);
        value += fabs(plunge_curve_real(curve, point));
        error += plunge_curve_error(curve, point);
    }
    return error / value;
}

double orbit_correction_error(const orbit_correction *orbit) {
    double largest = 0;
    for (int which = 0; which < CORRECTIONS && orbit->curves[which].count; which++)
        largest = fmax(largest, relative_error(&orbit->curves[which]));
    return largest;
}
