#include "corrected_orbit.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static double correction_at(const corrected_orbit *orbit, int which, plunge_point point) {
    const plunge_curve *curve = &orbit->curves[which];
    if (curve->count == 0)
        return 0;
    /* A user's mass may end short of the horizon, and stays as it is from there. */
    const double last = curve->times[curve->count - 1];
    return plunge_curve_real(
        curve, which == MASS_1 && point.x > last ? plunge_point_at(PLUNGE_CLOCK_X, last) : point);
}

double corrected_orbit_change(const corrected_orbit *orbit, plunge_point point) {
    const plunge_particle p = plunge_geodesic(point);
    const double sizes[CORRECTIONS] = {p.omega, p.f * p.beta, p.E, p.L, p.mu};
    double largest = 0;
    for (int which = 0; which < CORRECTIONS; which++)
        largest = fmax(largest, fabs(correction_at(orbit, which, point) / sizes[which]));
    return largest * fabs(orbit->delta);
}

/* As large as can be, against rounding, while the orbit changes by at most 15% at the start and
 * 1e-4 further in. A central difference errs by the square of that. */
static void choose_delta(corrected_orbit *orbit) {
    double strongest = 1e-100;
    orbit->delta = 1;
    for (int k = 0; k < 95; k++) {
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, CORRECTED_START_X + 0.01 * k);
        const double allowed = fmax(1e-4, 0.15 * pow(CORRECTED_START_X / point.x, 5));
        strongest = fmax(strongest, corrected_orbit_change(orbit, point) / allowed);
    }
    orbit->delta = 1 / strongest;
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

plunge_status corrected_orbit_load(const plunge_results *inputs, const plunge_term *term,
                                   corrected_orbit *orbit, plunge_error *error) {
    static const char *const NAMES[] = {"omega_1", "rdot_1", "delta_E", "delta_L", "mass_1"};
    *orbit = (corrected_orbit){0};
    for (int which = 0; which < CORRECTIONS; which++) {
        const plunge_name name = plunge_term_variable(term, "%s", NAMES[which]);
        if (which == MASS_1 && !plunge_results_find(inputs, name.text))
            continue;
        PLUNGE_TRY(plunge_results_curve(inputs, name.text, &orbit->curves[which], error));
        orbit->relative_error = fmax(orbit->relative_error, relative_error(&orbit->curves[which]));
        const size_t used = strlen(orbit->reads);
        snprintf(orbit->reads + used, sizeof orbit->reads - used, "%s ", name.text);
    }
    choose_delta(orbit);
    return PLUNGE_OK;
}

void corrected_orbit_apply(const corrected_orbit *orbit, plunge_point point,
                           plunge_particle *particle) {
    const double delta = orbit->delta;
    const double beta_change = delta * correction_at(orbit, RDOT_1, point) / particle->f;
    particle->dt_dT /= 1 + beta_change / particle->beta; /* r_p(T) stays as it is */
    particle->beta += beta_change;
    particle->one_plus_beta += beta_change;
    particle->omega += delta * correction_at(orbit, OMEGA_1, point);
    particle->E += delta * correction_at(orbit, DELTA_E, point);
    particle->L += delta * correction_at(orbit, DELTA_L, point);
    particle->mu += delta * correction_at(orbit, MASS_1, point);
}
