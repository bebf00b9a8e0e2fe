/* The fit of a ringdown, h(t) = sum of A_n exp(-i omega_n t), with the errors of the A_n.
 *
 * The caller lists the frequencies, so they may be QNMs of any hole, their mirror modes, those of a
 * neighbouring l, or zero for a constant. */
#ifndef PLUNGE_RINGDOWN_H
#define PLUNGE_RINGDOWN_H

#include <plunge/interpolation.h>
#include <plunge/status.h>
#include <stddef.h>

PLUNGE_BEGIN_INTERFACE

/* The fit takes a sample every `step` from `start` to `end`. To find its error it is repeated
 * `slide` earlier and `slide` later. Both end - start and slide are whole numbers of steps. */
typedef struct {
    size_t size; /* of this struct, so that it can grow */
    double start, end, step, slide;
} plunge_ringdown_window;

/* The window of the QNM amplitudes in docs/physics.md, for times in m1 from the peak of |h22|. */
#define PLUNGE_RINGDOWN_WINDOW_INIT                                                                \
    { .size = sizeof(plunge_ringdown_window), .start = 30, .end = 80, .step = 0.5, .slide = 6 }

enum { PLUNGE_RINGDOWN_MAX_SAMPLES = 512, PLUNGE_RINGDOWN_MAX_FREQUENCIES = 32 };

/* The times at which the fit needs h: from start - slide to end + slide. */
plunge_status plunge_ringdown_times(const plunge_ringdown_window *window,
                                    double times[PLUNGE_RINGDOWN_MAX_SAMPLES], size_t *count,
                                    plunge_error *error);

/* Fills one amplitude for each frequency. `h` holds a value for each of those times, and so does
 * `h_errors` unless it is NULL.
 *
 * An amplitude's error has two parts. What the frequencies do not describe makes it change as the
 * window slides, and the first part is twice the larger of its two changes. The second is the most
 * that the errors of h can add. */
plunge_status plunge_fit_ringdown(const plunge_ringdown_window *window,
                                  const double _Complex *omega, size_t count,
                                  const double _Complex *h, const double *h_errors,
                                  plunge_estimate *amplitudes, plunge_error *error);

/* Appends the mirror mode -conj(omega) of each frequency that has a real part, and returns the new
 * count. `omega` needs room for twice `count`. This holds only without spin: with it, the mirror of
 * (l, m) is -conj(omega) of (l, -m). */
size_t plunge_add_mirror_modes(double _Complex *omega, size_t count);

/* The same fit at any times, as a linear map, with the mirror modes of a hole without spin added:
 * h(t) = sum of A_n z_n + B_n conj(z_n), with z_n = exp(-i omega_n t). A frequency of zero stands
 * for a constant. A_n is the sum over i of weights[n * time_count + i] h(times[i]). */
plunge_status plunge_ringdown_weights(const double _Complex *omega, size_t count,
                                      const double *times, size_t time_count,
                                      double _Complex *weights, plunge_error *error);

PLUNGE_END_INTERFACE

#endif
