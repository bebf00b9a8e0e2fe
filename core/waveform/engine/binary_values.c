/* What needs a binary's orbit, but no samples of its waves. */
#include "resolve.h"

#include <plunge/inspiral.h>

plunge_status plunge_remnant(const plunge_model *model, const plunge_request *request, double *mass,
                             double *spin, plunge_error *error) {
    plunge_request own;
    PLUNGE_TRY(copy_request(request, &own, error));
    if (!builtin_model(own.model)->remnant)
        own.model = first_model_with_inspiral();
    /* That choice changes only the ringing, and would refuse some binaries. */
    own.remnant = PLUNGE_WITHOUT_REMNANT;
    plunge_signal *signal = NULL;
    PLUNGE_TRY(allocate_signal(model, &signal, error));
    const plunge_status status = resolve_binary(model, &own, signal, error);
    if (status == PLUNGE_OK)
        signal->pair.kind->remnant(&signal->pair, mass, spin);
    plunge_signal_free(signal);
    return status;
}

plunge_status plunge_times_of_frequencies(const plunge_model *model, const plunge_request *request,
                                          const double *frequencies, size_t count, double *times,
                                          plunge_error *error) {
    plunge_request own;
    PLUNGE_TRY(copy_request(request, &own, error));
    if (!builtin_model(own.model)->inspiral)
        own.model = first_model_with_inspiral();
    plunge_signal *signal = NULL;
    PLUNGE_TRY(allocate_signal(model, &signal, error));
    plunge_status status = resolve_binary(model, &own, signal, error);
    if (status == PLUNGE_OK)
        status = find_times(signal, frequencies, count, times, error);
    plunge_signal_free(signal);
    return status;
}

static plunge_status fill_delays(const plunge_model *model, plunge_signal *signal,
                                 plunge_request request, double *delays, size_t stride,
                                 plunge_error *error) {
    for (size_t variant = 0; variant < PLUNGE_DELAY_VARIANTS; variant++) {
        request.stress = variant % 2 ? PLUNGE_DEFAULT_STRESS : PLUNGE_WITHOUT_STRESS;
        request.remnant = variant / 2 ? PLUNGE_WITH_REMNANT : PLUNGE_WITHOUT_REMNANT;
        PLUNGE_TRY(resolve_binary(model, &request, signal, error));
        const binary *pair = &signal->pair;
        delays[variant * stride] =
            -pair->kind->inspiral->time_at_radius(pair, pair->hole->light_ring);
    }
    return PLUNGE_OK;
}

plunge_status plunge_peak_delays(const plunge_model *model, const double *nu, size_t nu_count,
                                 const double *charges, size_t charge_count, double *delays,
                                 plunge_error *error) {
    plunge_signal *signal = NULL;
    PLUNGE_TRY(allocate_signal(model, &signal, error));
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.model = first_model_with_inspiral();
    const double largest = model->loaded[request.model].largest_charge;
    plunge_status status = PLUNGE_OK;
    for (size_t k = 0; status == PLUNGE_OK && k < nu_count * charge_count; k++) {
        request.mass_ratio = plunge_mass_ratio_of(nu[k / charge_count]);
        request.charge = fmin(fmax(charges[k % charge_count], -largest), largest);
        status = fill_delays(model, signal, request, delays + k, nu_count * charge_count, error);
    }
    plunge_signal_free(signal);
    return status;
}
