/* The ringdown fit in a sliding window, and its error. */
#include "weights.h"

#include "core/common/sized.h"

#include <plunge/ringdown.h>

#include <math.h>

/* A window in samples: how many one fit takes, and by how many it slides each way. */
typedef struct {
    size_t length, slide;
} window_size;

static bool is_whole_and_positive(double steps) {
    return round(steps) >= 1 && fabs(steps - round(steps)) < 1e-9;
}

/* Checks the caller's window, copies it, and counts its samples. */
static plunge_status read_window(const plunge_ringdown_window *given,
                                 plunge_ringdown_window *window, window_size *size,
                                 plunge_error *error) {
    static const sized_type TYPE = {.name = "plunge_ringdown_window",
                                    .first_size = SIZE_THROUGH(plunge_ringdown_window, slide),
                                    .size = sizeof(plunge_ringdown_window)};
    PLUNGE_TRY(sized_copy(TYPE, given, window, error));
    const double steps = (window->end - window->start) / window->step;
    const double slide = window->slide / window->step;
    if (!(window->step > 0) || !is_whole_and_positive(steps) || !is_whole_and_positive(slide))
        return PLUNGE_REFUSE(error,
                             "a ringdown's window, from %g to %g, and its slide of %g must each "
                             "span a positive whole number of steps of %g",
                             window->start, window->end, window->slide, window->step);
    const double samples = round(steps) + 1 + 2 * round(slide);
    if (samples > PLUNGE_RINGDOWN_MAX_SAMPLES)
        return PLUNGE_REFUSE(error, "a ringdown's window needs %g samples; the limit is %d",
                             samples, PLUNGE_RINGDOWN_MAX_SAMPLES);
    *size = (window_size){.length = (size_t)lround(steps) + 1, .slide = (size_t)lround(slide)};
    return PLUNGE_OK;
}

plunge_status plunge_ringdown_times(const plunge_ringdown_window *window,
                                    double times[PLUNGE_RINGDOWN_MAX_SAMPLES], size_t *count,
                                    plunge_error *error) {
    plunge_ringdown_window own;
    window_size size;
    PLUNGE_TRY(read_window(window, &own, &size, error));
    *count = size.length + 2 * size.slide;
    for (size_t i = 0; i < *count; i++)
        times[i] = own.start - own.slide + own.step * (double)i;
    return PLUNGE_OK;
}

/* Two equal frequencies would share their amplitude in an arbitrary way. */
static plunge_status check_frequencies(const double complex *omega, size_t count,
                                       plunge_error *error) {
    if (count == 0 || count > PLUNGE_RINGDOWN_MAX_FREQUENCIES)
        return PLUNGE_REFUSE(error, "a ringdown fit takes 1 to %d frequencies, and not %zu",
                             PLUNGE_RINGDOWN_MAX_FREQUENCIES, count);
    for (size_t n = 0; n < count; n++)
        for (size_t k = 0; k < n; k++)
            if (omega[k] == omega[n])
                return PLUNGE_REFUSE(error, "a ringdown fit lists the frequency %g%+gi twice",
                                     creal(omega[n]), cimag(omega[n]));
    return PLUNGE_OK;
}

static double complex weighted_sum(const double complex *weights, const double complex *h,
                                   size_t length) {
    double complex sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += weights[i] * h[i];
    return sum;
}

/* Sliding the window by s multiplies each exponential by exp(-i omega s), so one set of weights
 * serves all three fits. */
static plunge_estimate fit_amplitude(const double complex *weights, window_size size,
                                     double complex omega_slide, const double complex *h,
                                     const double *h_errors) {
    const double complex A = weighted_sum(weights, h + size.slide, size.length);
    const double complex earlier = weighted_sum(weights, h, size.length) * cexp(-I * omega_slide);
    const double complex later =
        weighted_sum(weights, h + 2 * size.slide, size.length) * cexp(I * omega_slide);
    double from_h = 0;
    for (size_t i = 0; h_errors && i < size.length; i++)
        from_h += cabs(weights[i]) * h_errors[size.slide + i];
    const double from_sliding = 2 * fmax(cabs(earlier - A), cabs(later - A));
    return (plunge_estimate){.re = creal(A), .im = cimag(A), .error = from_sliding + from_h};
}

plunge_status plunge_fit_ringdown(const plunge_ringdown_window *window, const double complex *omega,
                                  size_t count, const double complex *h, const double *h_errors,
                                  plunge_estimate *amplitudes, plunge_error *error) {
    plunge_ringdown_window own;
    window_size size;
    PLUNGE_TRY(read_window(window, &own, &size, error));
    PLUNGE_TRY(check_frequencies(omega, count, error));
    double times[PLUNGE_RINGDOWN_MAX_SAMPLES];
    size_t time_count = 0;
    PLUNGE_TRY(plunge_ringdown_times(window, times, &time_count, error));
    for (size_t i = 0; i < time_count; i++)
        if (!isfinite(cabs(h[i])))
            return PLUNGE_REFUSE(error, "the ringdown is not finite at the time %g", times[i]);

    arena memory = {0};
    double complex *weights = arena_alloc(&memory, count * size.length, sizeof *weights);
    if (!weights)
        return PLUNGE_NO_MEMORY(error);
    const plunge_status status =
        exponential_weights(&memory, omega, count, times + size.slide, size.length, weights, error);
    for (size_t n = 0; status == PLUNGE_OK && n < count; n++)
        amplitudes[n] =
            fit_amplitude(weights + n * size.length, size, omega[n] * own.slide, h, h_errors);
    arena_free(&memory);
    return status;
}
