/* The frequencies that a request may have: below Nyquist's, and above the orbit's first. */
#include "orbit_samples.h"
#include "resolve.h"

#include <stdlib.h>

/* Fewer given times than this are taken as separate points, which have no sample rate. */
enum { SHORTEST_SERIES = 16 };

/* No mode rings before this time, in the model's unit. */
static const double BEFORE_RINGING = -100;

/* The spacing of the samples, or NaN if they are separate points and have no rate to check. A list
 * of times counts as a series only for polarizations, and only if it is long and even. */
static double even_step(const plunge_signal *signal) {
    const double *times = signal->request.times;
    if (!times || signal->purpose != PLUNGE_FOR_POLARIZATIONS || signal->count < SHORTEST_SERIES)
        return signal->dt;
    const double step = (times[signal->count - 1] - times[0]) / (double)(signal->count - 1);
    for (size_t k = 1; k < signal->count; k++)
        if (fabs(times[k] - times[k - 1] - step) > 1e-6 * step)
            return NAN;
    return step;
}

/* The orbit's frequency at the last sample, if that comes before the ringing; or else NaN. */
static double last_inspiral_omega(const plunge_signal *signal, double dt) {
    const double *times = signal->request.times;
    const double last =
        times ? times[signal->count - 1]
              : signal->origin + (signal->first_step + (double)signal->count - 1) * dt;
    const double u = last / signal->time_unit;
    const inspiral_operations *inspiral = signal->pair.kind->inspiral;
    return inspiral && u < BEFORE_RINGING ? inspiral->omega_at_time(&signal->pair, u) : NAN;
}

/* A signal that ends before the ringing needs a rate only for its last frequency. */
static double top_frequency(const plunge_signal *signal, plunge_lm mode, double last_omega) {
    const double angular =
        isnan(last_omega) ? fastest_ringing(&signal->pair, mode) : abs(mode.m) * last_omega;
    return angular / (2 * PLUNGE_PI * signal->time_unit);
}

plunge_status resolve_sample_rate(plunge_signal *signal, plunge_error *error) {
    const double dt = even_step(signal), omega = last_inspiral_omega(signal, dt);
    /* If the user chose no modes, polarizations simply leave out the l that ring too fast. The
     * default modes go by rising l, so that cuts the list short. */
    const bool may_drop = !signal->request.modes && signal->purpose == PLUNGE_FOR_POLARIZATIONS;
    plunge_lm fastest = signal->modes[0];
    double frequency = top_frequency(signal, fastest, omega);
    for (size_t k = 1; k < signal->mode_count; k++) {
        const double own = top_frequency(signal, signal->modes[k], omega);
        if (may_drop && signal->modes[k].l > 2 && 2 * own * dt > 1) {
            signal->mode_count = k;
        } else if (own > frequency) {
            fastest = signal->modes[k];
            frequency = own;
        }
    }
    if (!(2 * frequency * dt > 1))
        return PLUNGE_OK;
    return PLUNGE_REFUSE(error,
                         "the mode (%d,%d) rings at %.5g %s, above the Nyquist frequency %.5g %s. "
                         "It needs a sample rate of at least %.5g %s (dt <= %.5g %s); raise the "
                         "rate, or ask for fewer modes",
                         fastest.l, fastest.m, frequency, frequency_unit_name(signal), 0.5 / dt,
                         frequency_unit_name(signal), 2.0002 * frequency,
                         frequency_unit_name(signal), 0.49995 / frequency, time_unit_name(signal));
}

double first_positive(const double *frequencies, size_t count) {
    for (size_t k = 0; frequencies && k < count; k++)
        if (frequencies[k] > 0)
            return frequencies[k];
    return 0;
}

plunge_status count_zero_frequencies(const double *frequencies, size_t count, size_t *zeros,
                                     plunge_error *error) {
    if (frequencies[0] < 0)
        return PLUNGE_REFUSE(error, "the frequency %g is negative", frequencies[0]);
    for (*zeros = 0; *zeros < count && frequencies[*zeros] == 0;)
        ++*zeros;
    return PLUNGE_OK;
}

plunge_status check_lowest_frequency(plunge_signal *signal, int m, double frequency,
                                     plunge_error *error) {
    const double limit =
        m * lowest_sampled_omega(&signal->pair) / (2 * PLUNGE_PI * signal->time_unit);
    if (frequency >= limit)
        return PLUNGE_OK;
    plunge_error_set(error,
                     "the frequency %.6g %s is too low for the modes with m = %d, which begin "
                     "near r_p = %g total masses; the limit is %.6g %s",
                     frequency, frequency_unit_name(signal), m, signal->pair.earliest_radius,
                     1.001 * limit, frequency_unit_name(signal));
    return outside_model(&signal->request, PLUNGE_BAD_INPUT);
}
