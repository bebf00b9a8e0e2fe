/* Times that a request gives as a radius or a frequency of the forced orbit. */
#include "resolve.h"

static const double INNERMOST_START = 3; /* in M */
static const double INSPIRAL_END = -100; /* in M; nothing rings before it */

/* The limits that the messages name are rounded inwards, so that they can be used as they stand. */
static plunge_status find_frequency(const plunge_signal *signal, const char *role, double frequency,
                                    orbit_place *place, plunge_error *error) {
    const forced_orbit *orbit = &signal->pair.imr.orbit;
    size_t rising = 1;
    while (rising < orbit->clock.light_ring * STAGES &&
           orbit->omega[rising] > orbit->omega[rising - 1])
        rising++;
    rising = (rising - 1) / STAGES * STAGES + 1; /* whole panels, short of the peak */
    const double per_omega = 1 / (PLUNGE_PI * signal->time_unit);
    const double lowest = orbit->omega[0] * per_omega,
                 highest = orbit->omega[rising - 1] * per_omega;
    if (!(frequency >= lowest && frequency <= highest))
        return PLUNGE_REFUSE(error,
                             "the %s frequency %.6g is outside this binary's orbit; the limits are "
                             "%.6g and %.6g %s",
                             role, frequency, 1.00001 * lowest, 0.99999 * highest,
                             signal->is_physical ? "Hz" : "per m1");
    *place = orbit_find(orbit, orbit->omega, rising, frequency / per_omega);
    return PLUNGE_OK;
}

static plunge_status find_radius(const binary *pair, double radius, orbit_place *place,
                                 plunge_error *error) {
    const double r = radius / pair->mass_unit;
    if (!(r >= INNERMOST_START && r <= PLUNGE_FARTHEST_RADIUS))
        return PLUNGE_REFUSE(error,
                             "the start radius %.6g m1 is outside the model; the limits are %.6g "
                             "and %.6g m1, which are %g and %g total masses",
                             radius, 1.00001 * INNERMOST_START * pair->mass_unit,
                             0.99999 * PLUNGE_FARTHEST_RADIUS * pair->mass_unit, INNERMOST_START,
                             PLUNGE_FARTHEST_RADIUS);
    *place = orbit_find_radius(&pair->imr.orbit, r);
    return PLUNGE_OK;
}

plunge_status resolve_landmarks(plunge_signal *signal, plunge_error *error) {
    plunge_request *request = &signal->request;
    const int starts = (request->start_radius != 0) + (request->start_frequency != 0);
    if (starts == 0 && request->reference_frequency == 0)
        return PLUNGE_OK;
    if (request->model != PLUNGE_MODEL_IMR)
        return PLUNGE_REFUSE(error, "a start radius, a start frequency or a reference frequency "
                                    "needs the model imr");
    if (starts > 0 && starts + !isnan(request->start) + !!request->times > 1)
        return PLUNGE_REFUSE(
            error, "give only one of the times, a start, a start radius and a start frequency");
    forced_orbit *orbit = &signal->pair.imr.orbit;
    orbit_place place;
    if (starts > 0) {
        PLUNGE_TRY(request->start_radius != 0
                       ? find_radius(&signal->pair, request->start_radius, &place, error)
                       : find_frequency(signal, "start", request->start_frequency, &place, error));
        request->start =
            fmax(orbit_value(&place, orbit->u), signal->pair.earliest) * signal->time_unit;
    }
    if (request->reference_frequency != 0) {
        PLUNGE_TRY(
            find_frequency(signal, "reference", request->reference_frequency, &place, error));
        /* As in LAL, the phase is that at the time t = u, which is r_star earlier on the orbit. */
        const double r = clock_read(&orbit->clock, place.panel, place.share).r;
        const double phi = orbit_value(&place, orbit->phi) -
                           orbit_value(&place, orbit->omega) * (r + 2 * log(r / 2 - 1));
        for (size_t node = 0; node < orbit->node_count; node++)
            orbit->phi[node] -= phi;
    }
    return PLUNGE_OK;
}

double inspiral_frequency(const plunge_signal *signal, double time) {
    const forced_orbit *orbit = &signal->pair.imr.orbit;
    const double u = time / signal->time_unit;
    if (signal->request.model != PLUNGE_MODEL_IMR || !(u < INSPIRAL_END))
        return NAN;
    const orbit_place place = orbit_find(orbit, orbit->u, orbit->node_count, u);
    return orbit_value(&place, orbit->omega);
}
