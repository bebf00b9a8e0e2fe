#include "resolve.h"

#include <stdlib.h>
#include <string.h>

static const double DEFAULT_END = 100, DEFAULT_DT = 0.5;

static plunge_status check_charge(const plunge_model *model, double charge, plunge_error *error) {
    if (!(fabs(charge) <= 1e6))
        return PLUNGE_REFUSE(error, "charge = %g must be finite, and at most 1e6 in size", charge);
    if (charge != 0 && !model->feels_charge)
        return PLUNGE_REFUSE(error,
                             "charge = %g would have no effect, as no force in these "
                             "results depends on it; set it to 0",
                             charge);
    return PLUNGE_OK;
}

const char *model_name(size_t number) {
    return number == PLUNGE_MODEL_PLUNGE ? "plunge" : number == PLUNGE_MODEL_IMR ? "imr" : NULL;
}

static plunge_status resolve_stress(const plunge_model *model, const plunge_request *request,
                                    bool *with_stress, plunge_error *error) {
    if ((unsigned)request->stress > PLUNGE_WITHOUT_STRESS)
        return PLUNGE_REFUSE(error, "%d is no choice of stress", (int)request->stress);
    const bool is_asked = request->stress == PLUNGE_WITH_STRESS,
               is_there = model->stress.mode_count;
    *with_stress = is_asked || (is_there && request->stress == PLUNGE_DEFAULT_STRESS &&
                                request->model == PLUNGE_MODEL_IMR);
    if (is_asked && !is_there)
        return PLUNGE_REFUSE(error, "these results lack the scalar field's stress; add [stress] to "
                                    "their deck, or use the shipped table");
    return PLUNGE_OK;
}

static plunge_status align_binary(const plunge_model *model, const plunge_request *given,
                                  plunge_signal *signal, plunge_error *error) {
    if (!model)
        return PLUNGE_REFUSE(error, "pass a model, from plunge_model_load");
    PLUNGE_TRY(copy_request(given, &signal->request, error));
    const plunge_request *request = &signal->request;
    PLUNGE_TRY(check_ranges(request, PLUNGE_OF_BINARY, error));
    const double ratio = request->mass_ratio, mass = request->primary_mass_msun;
    if (!(ratio > 0 && ratio <= 1))
        return PLUNGE_REFUSE(error,
                             "mass_ratio = %g must be above 0 and at most 1: it is m2/m1, "
                             "the small mass over the large",
                             ratio);
    PLUNGE_TRY(check_charge(model, request->charge, error));
    signal->is_physical = !isnan(mass);
    if (signal->is_physical && !(mass >= 1e-6 && mass <= 1e12))
        return PLUNGE_REFUSE(error,
                             "the primary mass %g must lie between 1e-6 and 1e12 solar "
                             "masses%s",
                             mass, mass > 1e24 ? "; is it in kilograms?" : "");
    binary *pair = &signal->pair; /* too large to clear for every call */
    pair->kind = request->model == PLUNGE_MODEL_IMR ? &imr_model : &paper_model;
    pair->model = model;
    pair->mass_ratio = ratio;
    pair->charge = request->charge;
    pair->strengths = request->strengths;
    PLUNGE_TRY(resolve_stress(model, request, &pair->with_stress, error));
    PLUNGE_TRY(pair->kind->align(pair, error));
    signal->m1 = signal->is_physical ? mass * PLUNGE_SOLAR_MASS_SECONDS : 1;
    signal->time_unit = signal->m1 * pair->mass_unit;
    signal->length_unit =
        (signal->is_physical ? mass * PLUNGE_SOLAR_MASS_METRES : 1) * pair->mass_unit;
    return PLUNGE_OK;
}

plunge_status resolve_binary(const plunge_model *model, const plunge_request *request,
                             plunge_signal *signal, plunge_error *error) {
    signal->pair.feels_forces = true;
    return align_binary(model, request, signal, error);
}

plunge_status resolve_in_gr(const plunge_model *model, const plunge_request *request,
                            plunge_signal *signal, plunge_error *error) {
    plunge_request uncharged = *request;
    uncharged.charge = 0;
    signal->pair.feels_forces = false;
    return align_binary(model, &uncharged, signal, error);
}

static plunge_status resolve_distance(const plunge_request *request, plunge_signal *signal,
                                      plunge_error *error) {
    const double distance = request->distance_mpc;
    signal->strain_unit = signal->pair.strain_scale;
    if (signal->is_physical == !!isnan(distance))
        return PLUNGE_REFUSE(error,
                             "strain in physical units needs both a primary mass and a distance");
    if (!signal->is_physical)
        return PLUNGE_OK;
    if (!(distance >= 1e-12 && distance <= 1e8))
        return PLUNGE_REFUSE(error, "the distance %g must lie between 1e-12 and 1e8 Mpc%s",
                             distance, distance > 1e15 ? "; is it in metres?" : "");
    signal->strain_unit *= request->primary_mass_msun * PLUNGE_SOLAR_MASS_METRES /
                           (distance * PLUNGE_MEGAPARSEC_METRES);
    return PLUNGE_OK;
}

static plunge_status resolve_modes(const plunge_model *model, const plunge_request *request,
                                   plunge_signal *signal, plunge_error *error) {
    const bool is_imr = request->model == PLUNGE_MODEL_IMR;
    size_t count = 0;
    const plunge_lm *all = (is_imr ? plunge_model_imr_modes : plunge_model_modes)(model, &count);
    const char *owner = is_imr ? "the model imr has" : "these results have";
    if (request->stress == PLUNGE_WITH_STRESS && model->stress.mode_count < count) {
        all = plunge_model_stress_modes(model, &count);
        owner = "the stress is known for";
    }
    const int l_max = all[count - 1].l, least_m = all[count - 1].m;
    signal->modes = request->modes ? request->modes : all;
    signal->mode_count = request->modes ? request->mode_count : count;
    if (signal->mode_count == 0 || signal->mode_count > PLUNGE_MAX_MODES)
        return PLUNGE_REFUSE(error, "ask for 1 to %d modes", PLUNGE_MAX_MODES);
    for (size_t k = 0; k < signal->mode_count; k++) {
        const plunge_lm mode = signal->modes[k];
        if (mode.m == PLUNGE_EVERY_M)
            return PLUNGE_REFUSE(error, "the mode with l = %d needs its m, as in 2,2", mode.l);
        if (mode.l < 2 || mode.l > l_max || mode.m < -mode.l || mode.m > mode.l ||
            abs(mode.m) < least_m)
            return PLUNGE_REFUSE(error, "there is no mode (%d,%d): %s 2 <= l <= %d and %s|m| <= l",
                                 mode.l, mode.m, owner, l_max, least_m ? "0 < " : "");
    }
    return PLUNGE_OK;
}

const char *unit_name(const plunge_signal *signal) {
    return signal->is_physical ? "s" : "m1";
}

plunge_status check_start(const plunge_signal *signal, double start, plunge_error *error) {
    const binary *pair = &signal->pair;
    if (start >= pair->earliest * signal->time_unit)
        return PLUNGE_OK;
    /* Shown a little late, so that the rounded figure can be used as it stands. */
    return PLUNGE_REFUSE(error,
                         "a start at %.6g %s is too early; the limit is %.6g %s (r_p = %.3f), "
                         "before which %s",
                         start, unit_name(signal), 0.99999 * pair->earliest * signal->time_unit,
                         unit_name(signal), pair->earliest_radius * pair->mass_unit,
                         pair->before_earliest);
}

static plunge_status check_count(double count, plunge_error *error) {
    if (!(count >= 1 && count <= PLUNGE_MAX_SAMPLES))
        return PLUNGE_REFUSE(error, "that is %.6g samples; the limits are 1 and %d", count,
                             PLUNGE_MAX_SAMPLES);
    return PLUNGE_OK;
}

plunge_status check_rising(const char *name, const double *points, size_t count,
                           plunge_error *error) {
    PLUNGE_TRY(check_count(points ? (double)count : 0, error));
    for (size_t k = 0; k < count; k++)
        if (!isfinite(points[k]) || (k > 0 && points[k] < points[k - 1]))
            return PLUNGE_REFUSE(error,
                                 "the %s must be finite and may not decrease, but number %zu is %g",
                                 name, k, points[k]);
    return PLUNGE_OK;
}

static plunge_status resolve_given_times(const plunge_request *request, plunge_signal *signal,
                                         plunge_error *error) {
    if (!isnan(request->start) || !isnan(request->end) || !isnan(request->dt))
        return PLUNGE_REFUSE(error, "give either the times, or start, end and dt");
    PLUNGE_TRY(check_rising("times", request->times, request->time_count, error));
    signal->count = request->time_count;
    signal->origin = signal->first_step = signal->dt = NAN;
    return check_start(signal, request->times[0], error);
}

static plunge_status resolve_even_times(const plunge_request *request, plunge_signal *signal,
                                        plunge_error *error) {
    const double unit = signal->m1;
    const double dt = signal->dt = isnan(request->dt) ? DEFAULT_DT * unit : request->dt;
    const double end = isnan(request->end) ? DEFAULT_END * unit : request->end;
    if (!(dt > 0) || isinf(dt) || isinf(end) || isinf(request->start))
        return PLUNGE_REFUSE(error, "dt must be positive, and start, end and dt finite");
    /* The default grid has a sample at the peak. */
    const binary *pair = &signal->pair;
    const bool has_start = !isnan(request->start);
    const double default_start =
        fmax(pair->kind->default_start, (1 - 1e-14) * pair->earliest_default * pair->mass_unit) *
        unit;
    signal->origin = has_start ? request->start : 0;
    signal->first_step = has_start ? 0 : ceil(default_start / dt);
    const double start = has_start ? request->start : fmax(default_start, signal->first_step * dt);
    PLUNGE_TRY(check_start(signal, start, error));
    if (end < start)
        return PLUNGE_REFUSE(error, "the end, %g, lies before the start, %g", end, start);
    const double count = floor((end - start) / dt * (1 + 1e-14) + 1e-9) + 1;
    PLUNGE_TRY(check_count(count, error));
    signal->count = (size_t)count;
    return PLUNGE_OK;
}

static plunge_status check_taper(const plunge_signal *signal, plunge_error *error) {
    const plunge_request *request = &signal->request;
    const double span = request->times ? request->times[signal->count - 1] - request->times[0]
                                       : (double)(signal->count - 1) * signal->dt;
    if (!(request->taper >= 0) || isinf(request->taper))
        return PLUNGE_REFUSE(error, "the taper, %g, must be a duration, or 0 for none",
                             request->taper);
    if (request->taper > span * (1 + 1e-12))
        return PLUNGE_REFUSE(error, "the taper, %g %s, is longer than the signal, %g %s",
                             request->taper, unit_name(signal), span, unit_name(signal));
    return PLUNGE_OK;
}

plunge_status resolve_for_spectrum(const plunge_model *model, const plunge_request *given,
                                   plunge_signal *signal, plunge_error *error) {
    PLUNGE_TRY(resolve_binary(model, given, signal, error));
    const plunge_request *request = &signal->request;
    if (request->model != PLUNGE_MODEL_IMR)
        return PLUNGE_REFUSE(error, "a spectrum needs the model imr; the plunge begins abruptly");
    if (!isnan(request->start) || !isnan(request->end) || !isnan(request->dt) || request->times ||
        request->taper != 0 || request->start_radius != 0 || request->start_frequency != 0)
        return PLUNGE_REFUSE(error,
                             "a spectrum is of the whole signal, and takes no start, end or times");
    PLUNGE_TRY(resolve_landmarks(signal, error));
    PLUNGE_TRY(resolve_distance(request, signal, error));
    return resolve_modes(model, request, signal, error);
}

plunge_status resolve_request(const plunge_model *model, const plunge_request *given,
                              plunge_purpose purpose, plunge_signal *signal, plunge_error *error) {
    PLUNGE_TRY(resolve_binary(model, given, signal, error));
    const plunge_request *request = &signal->request;
    signal->purpose = purpose;
    PLUNGE_TRY(resolve_landmarks(signal, error));
    PLUNGE_TRY((request->times ? resolve_given_times : resolve_even_times)(request, signal, error));
    if (purpose == PLUNGE_FOR_TRAJECTORY)
        return PLUNGE_OK;
    PLUNGE_TRY(resolve_distance(request, signal, error));
    PLUNGE_TRY(resolve_modes(model, request, signal, error));
    PLUNGE_TRY(check_taper(signal, error));
    if (purpose == PLUNGE_FOR_MODES && signal->count * signal->mode_count > PLUNGE_MAX_MODE_SAMPLES)
        return PLUNGE_REFUSE(error, "%zu modes of %zu samples exceed the limit of %d in all",
                             signal->mode_count, signal->count, PLUNGE_MAX_MODE_SAMPLES);
    return request->allow_aliasing ? PLUNGE_OK : resolve_sample_rate(signal, error);
}
