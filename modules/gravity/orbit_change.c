#include "gravity.h"

#include <math.h>

plunge_status orbit_correction_load(const plunge_task *task, const plunge_term *term,
                                    orbit_correction *correction, plunge_error *error) {
    static const char *const NAMES[CORRECTIONS] = {[OMEGA_1] = "omega_1",
                                                   [RDOT_1] = "rdot_1",
                                                   [DELTA_E] = "delta_E",
                                                   [DELTA_L] = "delta_L",
                                                   [MASS_1] = "mass_1"};
    const plunge_results *inputs = plunge_inputs(task);
    *correction = (orbit_correction){.hole = plunge_task_hole(task)};
    for (int which = 0; which < CORRECTIONS; which++) {
        const plunge_name name = plunge_term_variable(term, "%s", NAMES[which]);
        if (which != MASS_1 || plunge_results_find(inputs, name.text))
            PLUNGE_TRY(plunge_results_curve(inputs, name.text, &correction->curves[which], error));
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
    const orbit_correction *correction = context;
    const plunge_curve *curves = correction->curves;
    const double c = correction->hole->c, f = c * point.w / (c + 1); /* only without spin */
    return (plunge_orbit_change){.beta = plunge_curve_real(&curves[RDOT_1], point) / f,
                                 .omega = plunge_curve_real(&curves[OMEGA_1], point),
                                 .E = plunge_curve_real(&curves[DELTA_E], point),
                                 .L = plunge_curve_real(&curves[DELTA_L], point),
                                 .mu = mass_at(&curves[MASS_1], point)};
}

/* Averaged over x = 0.3, 0.4, ..., 0.8, which avoids both ends, where the curves diverge or
 * vanish. */
static double relative_error(const plunge_curve *curve) {
    double value = 1e-100, error = 0; /* not 0, since a curve may vanish throughout */
    for (int k = 3; k <= 8; k++) {
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, 0.1 * k);
        value += fabs(plunge_curve_real(curve, point));
        error += plunge_curve_error(curve, point);
    }
    return error / value;
}

double orbit_correction_error(const orbit_correction *correction) {
    double largest = 0;
    for (int which = 0; which < CORRECTIONS && correction->curves[which].count; which++)
        largest = fmax(largest, relative_error(&correction->curves[which]));
    return largest;
}
