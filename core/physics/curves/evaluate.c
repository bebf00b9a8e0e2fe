/* Finding curves among the results, and evaluating them at a radius. */
#include <plunge/results.h>

#include <math.h>
#include <string.h>

/* The first term's variables are stored without its suffix, but are found with it too. */
static plunge_status find(const plunge_results *results, const char *name,
                          const plunge_variable **variable, plunge_error *error) {
    plunge_term first;
    *variable = plunge_results_find(results, name);
    if (!*variable && plunge_results_term_name(results, 0, &first)) {
        const int stem = (int)strlen(name) - (int)strlen(first.name) - 1;
        if (stem > 0 && name[stem] == '_' && strcmp(name + stem + 1, first.name) == 0)
            *variable = plunge_results_find(results, plunge_format_name("%.*s", stem, name).text);
    }
    if (!*variable && plunge_results_find_array(results, name))
        return PLUNGE_REFUSE(error, "%s is an array, not a function of the radius", name);
    return *variable ? PLUNGE_OK : PLUNGE_REFUSE(error, "the results hold no variable '%s'", name);
}

plunge_status plunge_results_curve(const plunge_results *results, const char *name,
                                   plunge_curve *curve, plunge_error *error) {
    const plunge_variable *variable = NULL;
    PLUNGE_TRY(find(results, name, &variable, error));
    const plunge_variable *axis = variable->axes[0] && !variable->axes[1]
                                      ? plunge_results_find(results, variable->axes[0])
                                      : NULL;
    if (!axis || axis->clock == PLUNGE_CLOCK_NONE)
        return PLUNGE_REFUSE(error, "%s is not a function of the radius", name);
    *curve = (plunge_curve){.clock = axis->clock,
                            .count = axis->length,
                            .times = axis->values,
                            .values = variable->values,
                            .errors = variable->errors,
                            .is_complex = variable->is_complex,
                            .isco_power = variable->isco_power,
                            .horizon_power = variable->horizon_power};
    return PLUNGE_OK;
}

static bool is_on_circular_orbits(const plunge_variable *variable) {
    return variable->axes[0] && !variable->axes[1] &&
           strncmp(variable->axes[0], PLUNGE_CIRCULAR_AXIS, strlen(PLUNGE_CIRCULAR_AXIS)) == 0;
}

plunge_status plunge_results_circular_curve(const plunge_results *results, const char *name,
                                            plunge_circular_curve *curve, plunge_error *error) {
    const plunge_variable *variable = NULL;
    PLUNGE_TRY(find(results, name, &variable, error));
    const plunge_variable *axis =
        is_on_circular_orbits(variable) ? plunge_results_find(results, variable->axes[0]) : NULL;
    if (!axis || axis->length < 2)
        return PLUNGE_REFUSE(error, "%s is not given on circular orbits", name);
    *curve = (plunge_circular_curve){.count = axis->length,
                                     .radii = axis->values,
                                     .values = variable->values,
                                     .errors = variable->errors,
                                     .is_complex = variable->is_complex};
    return PLUNGE_OK;
}

static plunge_status evaluate_circular(const plunge_results *results, const char *name, double r,
                                       double value[2], double *value_error, plunge_error *error) {
    plunge_circular_curve curve;
    PLUNGE_TRY(plunge_results_circular_curve(results, name, &curve, error));
    const double first = curve.radii[0], last = curve.radii[curve.count - 1];
    if (!(r >= first && r <= last))
        return PLUNGE_REFUSE(error, "%s is known for %.15g <= r_p <= %.15g, not at r_p = %.15g",
                             name, first, last, r);
    const plunge_estimate found = plunge_circular_curve_at(&curve, r);
    value[0] = found.re;
    value[1] = found.im;
    *value_error = found.error;
    return PLUNGE_OK;
}

static double radius_of_sample(const plunge_hole *hole, const plunge_curve *curve, size_t index) {
    return plunge_hole_radius(hole, plunge_point_at(curve->clock, curve->times[index]));
}

static plunge_status evaluate_curve(const plunge_hole *hole, const plunge_curve *curve,
                                    const char *name, double r, double value[2],
                                    double *value_error, plunge_error *error) {
    if (!(r >= hole->horizon && r <= hole->isco))
        return PLUNGE_REFUSE(error,
                             "r_p = %.15g is not on the plunge, which spans %.17g <= r_p <= %.17g",
                             r, hole->horizon, hole->isco);
    const plunge_point point = plunge_hole_point(hole, r);
    if (!plunge_curve_covers(curve, point))
        return PLUNGE_REFUSE(error, "%s is known for %.15g <= r_p <= %.15g, not at r_p = %.15g",
                             name,
                             nextafter(radius_of_sample(hole, curve, curve->count - 1), hole->isco),
                             radius_of_sample(hole, curve, 0), r);
    value[0] = plunge_curve_real(curve, point);
    value[1] = plunge_curve_imag(curve, point);
    *value_error = plunge_curve_error(curve, point);
    return PLUNGE_OK;
}

/* The numbers of a circular orbit belong to its one radius. */
static plunge_status evaluate_number(const plunge_variable *variable, double orbit_radius, double r,
                                     double value[2], double *value_error, plunge_error *error) {
    if (r != orbit_radius)
        return PLUNGE_REFUSE(error, "%s is known on the circular orbit at r_p = %.17g alone",
                             variable->name, orbit_radius);
    value[0] = variable->values[0];
    value[1] = variable->is_complex ? variable->values[1] : 0;
    *value_error = variable->errors ? variable->errors[0] : 0;
    return PLUNGE_OK;
}

plunge_status plunge_results_evaluate(const plunge_results *results, const char *name,
                                      const double *radii, size_t count, double *values,
                                      double *errors, bool *is_complex, plunge_error *error) {
    const plunge_variable *variable = NULL, *orbit = plunge_results_find(results, "orbit_radius");
    PLUNGE_TRY(find(results, name, &variable, error));
    const bool is_number = orbit && !variable->axes[0];
    plunge_hole hole = PLUNGE_HOLE_INIT;
    PLUNGE_TRY(plunge_results_hole(results, &hole, error));
    plunge_curve curve = {0};
    const bool is_circular = is_on_circular_orbits(variable);
    if (!is_number && !is_circular)
        PLUNGE_TRY(plunge_results_curve(results, name, &curve, error));
    if (is_complex)
        *is_complex = variable->is_complex;
    for (size_t k = 0; k < count; k++) {
        double unwanted = 0, *value_error = errors ? errors + k : &unwanted;
        double r = radii[k], *value = values + 2 * k;
        if (is_number)
            PLUNGE_TRY(evaluate_number(variable, orbit->values[0], r, value, value_error, error));
        else if (is_circular)
            PLUNGE_TRY(evaluate_circular(results, name, r, value, value_error, error));
        else
            PLUNGE_TRY(evaluate_curve(&hole, &curve, name, r, value, value_error, error));
    }
    return PLUNGE_OK;
}
