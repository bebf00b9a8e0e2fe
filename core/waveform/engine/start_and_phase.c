/* Turns a start that is given as a radius or a frequency into a time, and sets the phase to zero at
 * the reference frequency. Only a model with an inspiral takes these parameters. */
#include "resolve.h"

/* The limits that the messages name are rounded inwards, so that they can be used as they stand. */
static const double JUST_ABOVE = 1.00001, JUST_BELOW = 0.99999;

/* From the user's frequency of (2,2) to the orbit's omega. */
static plunge_status find_omega(const plunge_signal *signal, const char *role, double frequency,
                                double *omega, plunge_error *error) {
    const omega_range range = signal->pair.kind->inspiral->rising_omega(&signal->pair);
    const double per_omega = 1 / (PLUNGE_PI * signal->time_unit);
    const double lowest = range.lowest * per_omega, highest = range.highest * per_omega;
    if (!(frequency >= lowest && frequency <= highest)) {
        plunge_error_set(error,
                         "the %s frequency %.9g is outside this binary's orbit; the limits are "
                         "%.6g and %.6g %s",
                         role, frequency, JUST_ABOVE * lowest, JUST_BELOW * highest,
                         frequency_unit_name(signal));
        return outside_model(&signal->request, PLUNGE_BAD_INPUT);
    }
    *omega = frequency / per_omega;
    return PLUNGE_OK;
}

plunge_status find_times(const plunge_signal *signal, const double *frequencies, size_t count,
                         double *times, plunge_error *error) {
    const inspiral_operations *inspiral = signal->pair.kind->inspiral;
    const double highest =
        inspiral->rising_omega(&signal->pair).highest / (PLUNGE_PI * signal->time_unit);
    for (size_t k = 0; k < count; k++) {
        double omega = 0;
        times[k] = NAN;
        if (frequencies[k] > highest)
            continue;
        PLUNGE_TRY(find_omega(signal, "orbital", frequencies[k], &omega, error));
        times[k] = inspiral->time_at_omega(&signal->pair, omega) * signal->time_unit;
    }
    return PLUNGE_OK;
}

static plunge_status find_start(const plunge_signal *signal, double *u, plunge_error *error) {
    const binary *pair = &signal->pair;
    const plunge_request *request = &signal->request;
    if (request->start_frequency != 0) {
        double omega = 0;
        PLUNGE_TRY(find_omega(signal, "start", request->start_frequency, &omega, error));
        *u = pair->kind->inspiral->time_at_omega(pair, omega);
        return PLUNGE_OK;
    }
    const double r = request->start_radius / pair->mass_unit;
    const double innermost = pair->hole->light_ring, outermost = pair->earliest_radius;
    if (!(r >= innermost && r <= outermost))
        return PLUNGE_REFUSE(error,
                             "the start radius %.9g m1 is outside the model; the limits are %.6g "
                             "and %.6g m1, which are %g and %g total masses",
                             request->start_radius, JUST_ABOVE * innermost * pair->mass_unit,
                             JUST_BELOW * outermost * pair->mass_unit, innermost, outermost);
    *u = pair->kind->inspiral->time_at_radius(pair, r);
    return PLUNGE_OK;
}

plunge_status resolve_start_and_phase(plunge_signal *signal, plunge_error *error) {
    plunge_request *request = &signal->request;
    const int starts_on_orbit = (request->start_radius != 0) + (request->start_frequency != 0);
    const int starts_in_time = !isnan(request->start) + (request->times != NULL);
    if (starts_on_orbit > 0 && starts_on_orbit + starts_in_time > 1)
        return PLUNGE_REFUSE(
            error, "give only one of the times, a start, a start radius and a start frequency");
    if (starts_on_orbit > 0) {
        double u = 0;
        PLUNGE_TRY(find_start(signal, &u, error));
        request->start = fmax(u, signal->pair.earliest) * signal->time_unit;
    }
    if (request->reference_frequency != 0) {
        double omega = 0;
        PLUNGE_TRY(find_omega(signal, "reference", request->reference_frequency, &omega, error));
        signal->pair.kind->inspiral->zero_phase_at_omega(&signal->pair, omega);
    }
    return PLUNGE_OK;
}
