#include "resolve.h"

#include <stdlib.h>

static const double DEFAULT_END = 100, DEFAULT_DT = 0.5; /* in m1 */

plunge_status allocate_signals(const plunge_model *model, size_t count, plunge_signal **signals,
                               plunge_error *error) {
    *signals = NULL;
    if (!model)
        return PLUNGE_REFUSE(error, "pass a model, from plunge_model_load");
    const size_t size = sizeof **signals +
                        (model->largest_state_size / sizeof(max_align_t) + 1) * sizeof(max_align_t);
    char *block = malloc(count * size); /* to clear it would slow a short waveform down */
    if (!block)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < count; k++) {
        plunge_signal *signal = signals[k] = (plunge_signal *)(block + k * size);
        signal->pair.state = signal->model_state;
        signal->pair.feels_forces = true;
        signal->pair.is_for_ratio = signal->pair.ends_early = false;
        signal->pair.why_no_trajectory = NULL;
        signal->pair.twin = NULL;
        signal->lowest_frequency = 0;
    }
    return PLUNGE_OK;
}

plunge_status allocate_signal(const plunge_model *model, plunge_signal **signal,
                              plunge_error *error) {
    return allocate_signals(model, 1, signal, error);
}

static plunge_status resolve_stress(binary *pair, plunge_error *error) {
    const plunge_stress choice = pair->request->stress;
    const bool is_there = pair->model->stress.mode_count > 0;
    if (choice == PLUNGE_WITH_STRESS && !is_there)
        return PLUNGE_REFUSE(error, "these results lack the scalar field's stress; add [stress] to "
                                    "their deck, or use the shipped table");
    pair->with_stress = choice == PLUNGE_DEFAULT_STRESS
                            ? is_there && pair->kind->has_stress_by_default
                            : choice == PLUNGE_WITH_STRESS;
    return PLUNGE_OK;
}

static plunge_status resolve_charge(plunge_request *request, binary *pair, plunge_error *error) {
    const double square = request->charge_squared;
    if (square != 0 && request->charge != 0)
        return PLUNGE_REFUSE(error, "give either the charge or charge_squared");
    if ((square != 0 || request->charge != 0) && !pair->model->feels_charge)
        return PLUNGE_REFUSE(error,
                             "%s = %g would have no effect, as no force in these "
                             "results depends on it; set it to 0",
                             square != 0 ? "charge_squared" : "charge", square + request->charge);
    if (square != 0 && pair->model->feels_sign_of_charge)
        return PLUNGE_REFUSE(error, "a force in these results has an odd power of the charge, so "
                                    "the waveform is no function of charge^2");
    pair->is_imaginary = square < 0;
    request->charge += sqrt(fabs(square));
    request->charge_squared = 0;
    return PLUNGE_OK;
}

/* The modes are not yet known, so a spectrum is taken to hold the highest m that any may have. */
static double find_lowest_omega(const plunge_signal *signal) {
    const plunge_request *request = &signal->request;
    double cycles = signal->lowest_frequency > 0 ? signal->lowest_frequency / HIGHEST_INSPIRAL_L
                                                 : request->start_frequency / 2;
    if (request->reference_frequency != 0)
        cycles = fmin(cycles, request->reference_frequency / 2);
    return 2 * PLUNGE_PI * cycles * signal->m1;
}

plunge_status resolve_binary(const plunge_model *model, const plunge_request *given,
                             plunge_signal *signal, plunge_error *error) {
    PLUNGE_TRY(copy_request(given, &signal->request, error));
    binary *pair = &signal->pair;
    const plunge_request *request = pair->request = &signal->request;
    PLUNGE_TRY(find_model(model, request->model, &pair->model, error));
    pair->kind = pair->model->kind;
    PLUNGE_TRY(check_parameters(request, PLUNGE_OF_BINARY, pair->kind, error));
    PLUNGE_TRY(resolve_charge(&signal->request, pair, error));
    PLUNGE_TRY(resolve_stress(pair, error));
    if (pair->kind->check)
        PLUNGE_TRY(pair->kind->check(pair, error));
    const double mass = request->primary_mass_msun;
    signal->is_physical = !isnan(mass);
    signal->m1 = signal->is_physical ? mass * PLUNGE_SOLAR_MASS_SECONDS : 1;
    pair->lowest_omega = find_lowest_omega(signal);
    PLUNGE_TRY(outside_model(request, pair->kind->prepare(pair, error)));
    signal->time_unit = signal->m1 * pair->mass_unit;
    signal->length_unit =
        (signal->is_physical ? mass * PLUNGE_SOLAR_MASS_METRES : 1) * pair->mass_unit;
    return PLUNGE_OK;
}

static plunge_status resolve_distance(plunge_signal *signal, plunge_error *error) {
    const plunge_request *request = &signal->request;
    const bool has_distance = !isnan(request->distance_mpc);
    if (signal->is_physical != has_distance)
        return PLUNGE_REFUSE(error,
                             "strain in physical units needs both a primary mass and a distance");
    signal->strain_unit = signal->pair.strain_scale;
    if (signal->is_physical)
        signal->strain_unit *= request->primary_mass_msun * PLUNGE_SOLAR_MASS_METRES /
                               (request->distance_mpc * PLUNGE_MEGAPARSEC_METRES);
    return PLUNGE_OK;
}

/* The modes that have every part that the request asks for, and what limits them to those. */
typedef struct {
    const plunge_lm *modes;
    size_t count;
    const char *limit; /* NULL if they are all of the model's */
} known_modes;

static known_modes find_known_modes(const loaded_model *model, const plunge_request *request) {
    known_modes known = {model->modes, model->mode_count, NULL};
    if (request->stress == PLUNGE_WITH_STRESS && model->stress.mode_count < known.count)
        known =
            (known_modes){model->stress.modes, model->stress.mode_count, "the stress is known for"};
    const size_t second_count = request->gr_order == 2 ? model->second_order_mode_count : 0;
    if (second_count > 0 && second_count < known.count)
        known = (known_modes){model->second_order_modes, second_count, "gr_order = 2 is known for"};
    return known;
}

static plunge_status resolve_modes(plunge_signal *signal, plunge_error *error) {
    const plunge_request *request = &signal->request;
    const loaded_model *model = signal->pair.model;
    const known_modes known = find_known_modes(model, request);
    const int l_max = known.modes[known.count - 1].l, least_m = known.modes[known.count - 1].m;
    signal->modes = request->modes ? request->modes : known.modes;
    signal->mode_count = request->modes ? request->mode_count : known.count;
    if (signal->mode_count == 0 || signal->mode_count > PLUNGE_MAX_MODES)
        return PLUNGE_REFUSE(error, "ask for 1 to %d modes", PLUNGE_MAX_MODES);
    for (size_t k = 0; k < signal->mode_count; k++) {
        const plunge_lm mode = signal->modes[k];
        if (mode.m == PLUNGE_EVERY_M)
            return PLUNGE_REFUSE(error, "the mode with l = %d needs its m, as in 2,2", mode.l);
        if (mode.l < 2 || mode.l > l_max || mode.m < -mode.l || mode.m > mode.l ||
            abs(mode.m) < least_m)
            return PLUNGE_REFUSE(
                error, "there is no mode (%d,%d): %s 2 <= l <= %d and %s|m| <= l", mode.l, mode.m,
                known.limit ? known.limit
                            : plunge_format_name("the model %s has", model->kind->name).text,
                l_max, least_m ? "0 < " : "");
    }
    return PLUNGE_OK;
}

plunge_status check_start(const plunge_signal *signal, double start, plunge_error *error) {
    const binary *pair = &signal->pair;
    if (start >= pair->earliest * signal->time_unit)
        return PLUNGE_OK;
    const plunge_name advice = plunge_format_name("; the model %s has the inspiral",
                                                  builtin_model(first_model_with_inspiral())->name);
    /* Shown a little late, so that the rounded figure can be used as it stands. */
    plunge_error_set(error,
                     "a start at %.6g %s is too early; the limit is %.6g %s (r_p = %.3f), "
                     "before which %s%s",
                     start, time_unit_name(signal), 0.99999 * pair->earliest * signal->time_unit,
                     time_unit_name(signal), pair->earliest_radius * pair->mass_unit,
                     pair->before_earliest, pair->kind->inspiral ? "" : advice.text);
    return outside_model(&signal->request, PLUNGE_BAD_INPUT);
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
    /* The default grid has a sample at the peak. The small factors allow for rounding. */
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
    if (request->taper > span * (1 + 1e-12))
        return PLUNGE_REFUSE(error, "the taper, %g %s, is longer than the signal, %g %s",
                             request->taper, time_unit_name(signal), span, time_unit_name(signal));
    return PLUNGE_OK;
}

static plunge_status resolve_sampling(plunge_signal *signal, plunge_error *error) {
    PLUNGE_TRY(check_parameters(&signal->request, PLUNGE_OF_SAMPLING, signal->pair.kind, error));
    return resolve_start_and_phase(signal, error);
}

static plunge_status resolve_strain(plunge_signal *signal, plunge_error *error) {
    PLUNGE_TRY(check_parameters(&signal->request, PLUNGE_OF_STRAIN, signal->pair.kind, error));
    PLUNGE_TRY(resolve_distance(signal, error));
    return resolve_modes(signal, error);
}

plunge_status resolve_for_spectrum(const plunge_model *model, const plunge_request *given,
                                   plunge_signal *signal, plunge_error *error) {
    PLUNGE_TRY(resolve_binary(model, given, signal, error));
    const plunge_request *request = &signal->request;
    if (!signal->pair.kind->inspiral)
        return PLUNGE_REFUSE(error, "a spectrum needs the model %s; the model %s begins abruptly",
                             builtin_model(first_model_with_inspiral())->name,
                             signal->pair.kind->name);
    if (!isnan(request->start) || !isnan(request->end) || !isnan(request->dt) || request->times ||
        request->taper != 0 || request->start_radius != 0 || request->start_frequency != 0)
        return PLUNGE_REFUSE(error,
                             "a spectrum is of the whole signal, and takes no start, end or times");
    PLUNGE_TRY(resolve_sampling(signal, error));
    return resolve_strain(signal, error);
}

plunge_status resolve_request(const plunge_model *model, const plunge_request *given,
                              plunge_purpose purpose, plunge_signal *signal, plunge_error *error) {
    PLUNGE_TRY(resolve_binary(model, given, signal, error));
    const plunge_request *request = &signal->request;
    signal->purpose = purpose;
    if (purpose == PLUNGE_FOR_TRAJECTORY && signal->pair.why_no_trajectory)
        return PLUNGE_REFUSE(error, "there is no trajectory: %s", signal->pair.why_no_trajectory);
    PLUNGE_TRY(resolve_sampling(signal, error));
    PLUNGE_TRY((request->times ? resolve_given_times : resolve_even_times)(request, signal, error));
    if (purpose == PLUNGE_FOR_TRAJECTORY)
        return PLUNGE_OK;
    PLUNGE_TRY(resolve_strain(signal, error));
    PLUNGE_TRY(check_taper(signal, error));
    if (purpose == PLUNGE_FOR_MODES && signal->count * signal->mode_count > PLUNGE_MAX_MODE_SAMPLES)
        return PLUNGE_REFUSE(error, "%zu modes of %zu samples exceed the limit of %d in all",
                             signal->mode_count, signal->count, PLUNGE_MAX_MODE_SAMPLES);
    return request->allow_aliasing ? PLUNGE_OK : resolve_sample_rate(signal, error);
}
