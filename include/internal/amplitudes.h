/* For the modules that work on the waves' amplitudes H, mode by mode. */
#ifndef INTERNAL_AMPLITUDES_H
#define INTERNAL_AMPLITUDES_H

#include <plunge/complex.h>
#include <plunge/modes.h>
#include <plunge/module.h>

/* How many QNMs of each mode's own l the results hold. */
enum { OVERTONES = 3 };

static inline double complex amplitude_at(const plunge_curve *H, plunge_point point) {
    return CMPLX(plunge_curve_real(H, point), plunge_curve_imag(H, point));
}

/* For an amplitude on the geodesic plunge: minus the rate of arg h with u, and the T of the crest
 * of |H| between the two neighbours of a sample. */
double mode_frequency(const plunge_hole *hole, const plunge_curve *H, int m, double T);
double crest_time(const plunge_curve *H, size_t sample);

/* To first order, a peak of |H1| rises by the part of H2 that is in phase with H1 there. That the
 * peak also moves changes its height only at second order. */
static inline double rise_of_peak(double complex H1, double complex H2) {
    return creal(conj(H1) * H2) / cabs(H1);
}

/* Give a number for each place on an axis, or with a NULL axis just one. `errors` may be NULL. */
plunge_status give_reals(plunge_task *task, const char *name, const char *units,
                         const char *description, const char *axis, const double *values,
                         const double *errors, plunge_error *error);
plunge_status give_complexes(plunge_task *task, const char *name, const char *units,
                             const char *description, const char *axis,
                             const double complex *values, const double *errors,
                             plunge_error *error);

/* Gives an axis of pure numbers. */
plunge_status give_axis(plunge_task *task, const char *name, const char *description,
                        const double *values, size_t length, plunge_error *error);

/* Gives a mode's amplitude in m1, as STEM_l_m. With a NULL axis it is one number, and for l = 2 a
 * headline. */
plunge_status give_mode_amplitude(plunge_task *task, const char *stem, const char *description,
                                  const char *axis, int l, int m, const double complex *values,
                                  const double *errors, plunge_error *error);

/* Gives an axis of the first modes of a list, and their l and m as AXIS_l and AXIS_m. */
plunge_status give_mode_axis(plunge_task *task, const char *axis, plunge_mode_list list,
                             size_t count, plunge_error *error);

#endif
