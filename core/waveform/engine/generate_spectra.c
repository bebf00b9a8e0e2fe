/* From a request to the spectra of its modes or polarizations, in the user's units. */
#include "resolve.h"
#include "strain.h"

#include <stdlib.h>
#include <string.h>

/* Writes each output's spectrum as pairs of real and imaginary parts. It is zero at f = 0. */
static plunge_status fill(plunge_signal *signal, const double *frequencies, size_t count,
                          strain_output *outputs, size_t output_count, plunge_error *error) {
    size_t zeros = 0;
    PLUNGE_TRY(check_rising("frequencies", frequencies, count, error));
    PLUNGE_TRY(count_zero_frequencies(frequencies, count, &zeros, error));
    for (size_t n = 0; n < output_count; n++) {
        memset(outputs[n].target.re, 0, 2 * count * sizeof(double));
        outputs[n].target = interleaved(outputs[n].target.re + 2 * zeros);
    }
    if (zeros == count)
        return PLUNGE_OK;
    PLUNGE_TRY(check_lowest_frequency(signal, highest_m_of(outputs, 1), frequencies[zeros], error));
    const sampler cursor = {.pair = &signal->pair,
                            .times = frequencies + zeros,
                            .count = count - zeros,
                            .time_unit = 1 / (2 * PLUNGE_PI * signal->time_unit)};
    return spectrum_add(cursor, outputs, output_count, error);
}

/* A spectrum has the unit of strain times time. Free the signal even if this fails. */
static plunge_status new_signal(const plunge_model *model, const plunge_request *request,
                                double lowest_frequency, plunge_signal **signal,
                                plunge_error *error) {
    PLUNGE_TRY(allocate_signal(model, signal, error));
    (*signal)->lowest_frequency = lowest_frequency;
    PLUNGE_TRY(resolve_for_spectrum(model, request, *signal, error));
    (*signal)->strain_unit *= (*signal)->time_unit;
    return PLUNGE_OK;
}

plunge_status plunge_mode_spectra(const plunge_model *model, const plunge_request *request,
                                  const double *frequencies, size_t count, double *h,
                                  plunge_error *error) {
    plunge_signal *signal = NULL;
    plunge_status status =
        new_signal(model, request, first_positive(frequencies, count), &signal, error);
    for (size_t k = 0; status == PLUNGE_OK && k < signal->mode_count; k++) {
        const strain_part part = part_for_mode(signal, signal->modes[k]);
        strain_output output = {
            .parts = &part, .part_count = 1, .target = interleaved(h + 2 * k * count)};
        status = fill(signal, frequencies, count, &output, 1, error);
    }
    plunge_signal_free(signal);
    return status;
}

plunge_status plunge_polarization_spectra(const plunge_model *model, const plunge_request *request,
                                          double inclination, double phase,
                                          const double *frequencies, size_t count, double *h_plus,
                                          double *h_cross, plunge_error *error) {
    plunge_signal *signal = NULL;
    strain_part plus[PLUNGE_MAX_MODES], cross[PLUNGE_MAX_MODES];
    size_t parts = 0;
    plunge_status status =
        new_signal(model, request, first_positive(frequencies, count), &signal, error);
    if (status == PLUNGE_OK)
        status = parts_for_polarizations(signal, inclination, phase, plus, &parts, error);
    for (size_t k = 0; k < parts; k++) { /* split h_plus + i h_cross into its two real signals */
        const strain_part both = plus[k];
        const double complex real = (both.direct + conj(both.mirrored)) / 2;
        const double complex imaginary = -I * (both.direct - conj(both.mirrored)) / 2;
        plus[k] = (strain_part){.l = both.l, .m = both.m, .direct = real, .mirrored = conj(real)};
        cross[k] = (strain_part){
            .l = both.l, .m = both.m, .direct = imaginary, .mirrored = conj(imaginary)};
    }
    strain_output outputs[] = {
        {.parts = plus, .part_count = parts, .target = interleaved(h_plus)},
        {.parts = cross, .part_count = parts, .target = interleaved(h_cross)}};
    if (status == PLUNGE_OK)
        status = fill(signal, frequencies, count, outputs, 2, error);
    plunge_signal_free(signal);
    return status;
}
