/* A force term as a smooth function of x: the fit near the ISCO, and the samples further in. */
#include "isco_fit.h"

#include <math.h>

/* The fit alone is used over this share of its reach. Over the rest it blends into the samples. */
static const double FIT_ALONE = 0.7, BLENDED = 0.3;

/* The margin on the error of extrapolation, which two more degrees can only estimate. */
static const double EXTRAPOLATION_MARGIN = 4;

plunge_status plunge_force_component_load(const plunge_results *inputs, const char *name,
                                          plunge_force_component *component, plunge_error *error) {
    plunge_hole hole = PLUNGE_HOLE_INIT;
    PLUNGE_TRY(plunge_results_hole(inputs, &hole, error));
    PLUNGE_TRY(plunge_results_curve(inputs, name, &component->curve, error));
    return plunge_in_context(fit_near_isco(&hole, &component->curve, &component->near_isco, error),
                             error, "%s", name);
}

static double smooth_factor(const plunge_curve *curve, double x) {
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, x);
    return plunge_curve_real(curve, point) / plunge_curve_prefactor(curve, point);
}

/* Past the last sample a polynomial of high degree would magnify noise, so take a parabola through
 * points as far apart as the gap to the horizon is wide. The next two degrees show its error. */
enum { PARABOLA = 3, QUARTIC = 5 }; /* their numbers of points */
static double extrapolate(const plunge_curve *curve, int points, double x) {
    const double last = curve->times[curve->count - 1], gap = 1 - last;
    double times[QUARTIC], values[QUARTIC];
    for (int k = 0; k < points; k++) {
        times[k] = last - (points - 1 - k) * gap;
        values[k] = smooth_factor(curve, times[k]);
    }
    const plunge_stencil polynomial = plunge_stencil_at(times, points, x);
    return plunge_stencil_apply(&polynomial, values, 1);
}

double plunge_force_at(const plunge_force_component *component, double x) {
    const plunge_isco_fit *fit = &component->near_isco;
    const plunge_curve *curve = &component->curve;
    if (x > curve->times[curve->count - 1])
        return extrapolate(curve, PARABOLA, x);
    if (x >= fit->reach)
        return smooth_factor(curve, x);
    const double fitted = fit->g0 + x * x * plunge_isco_fit_h(fit, x);
    const double s = (x / fit->reach - FIT_ALONE) / BLENDED;
    if (s <= 0)
        return fitted;
    const double smooth_step = s * s * s * (10 - 15 * s + 6 * s * s);
    return fitted + smooth_step * (smooth_factor(curve, x) - fitted);
}

double plunge_force_error_at(const plunge_force_component *component, double x) {
    const plunge_curve *curve = &component->curve;
    const double last = curve->times[curve->count - 1];
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, fmin(x, last));
    const double stated = plunge_curve_error(curve, point) / plunge_curve_prefactor(curve, point);
    double extrapolated = 0;
    for (int points = PARABOLA; x > last && points < QUARTIC; points++)
        extrapolated += fabs(extrapolate(curve, points + 1, x) - extrapolate(curve, points, x));
    return stated + EXTRAPOLATION_MARGIN * extrapolated + component->near_isco.scatter;
}
