/* Which frequencies a request can have: below its Nyquist frequency, and above the orbit's first.
 */
#include "resolve.h"
#include "track.h"

#include <stdlib.h>

/* Fewer times than this are points, not a series. */
enum { SHORTEST_SERIES = 16 };

static const char *per_time(const plunge_signal *signal) {
    return signal->is_physical ? "Hz" : "per m1";
}

/* NaN unless the samples are a series. Given times of modes are points, whatever their spacing. */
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

/* A signal that ends in the inspiral needs a rate only for its last frequency. */
static double top_frequency(const plunge_signal *signal, plunge_lm mode, double last_omega) {
    const double angular =
        isnan(last_omega) ? creal(signal->pair.model->ringing[mode.l]) : abs(mode.m) * last_omega;
    return angular / (2 * PLUNGE_PI * signal->time_unit);
}

plunge_status resolve_sample_rate(plunge_signal *signal, plunge_error *error) {
    const double *times = signal->request.times, dt = even_step(signal);
    const double omega = inspiral_frequency(
        signal, times ? times[signal->count - 1]
                      : signal->origin + (signal->first_step + (double)signal->count - 1) * dt);
    /* The default modes go by rising l, and polarizations do without the l that do not fit. */
    const bool may_drop = !signal->request.modes && signal->purpose == PLUNGE_FOR_POLARIZATIONS;
    plunge_lm fastest = signal->modes[0];
    for (size_t k = 1; k < signal->mode_count; k++) {
        const double own = top_frequency(signal, signal->modes[k], omega);
        if (may_drop && signal->modes[k].l > 2 && 2 * own * dt > 1)
            signal->mode_count = k;
        else if (own > top_frequency(signal, fastest, omega))
            fastest = signal->modes[k];
    }
    const double frequency = top_frequency(signal, fastest, omega);
    if (!(2 * frequency * dt > 1))
        return PLUNGE_OK;
    return PLUNGE_REFUSE(error,
                         "the mode (%d,%d) rings at %.5g %s, above the Nyquist frequency %.5g %s. "
                         "It needs a sample rate of at least %.5g %s (dt <= %.5g %s); raise the "
                         "rate, or ask for fewer modes",
                         fastest.l, fastest.m, frequency, per_time(signal), 0.5 / dt,
                         per_time(signal), 2.0002 * frequency, per_time(signal),
                         0.49995 / frequency, unit_name(signal));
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
    const double limit = m * track_limit(&signal->pair) / (2 * PLUNGE_PI * signal->time_unit);
    if (frequency >= limit)
        return PLUNGE_OK;
    return PLUNGE_REFUSE(error,
                         "the frequency %.6g %s is too low for the modes with m = %d, which begin "
                         "near r_p = 200 total masses; the limit is %.6g %s",
                         frequency, per_time(signal), m, 1.001 * limit, per_time(signal));
}
