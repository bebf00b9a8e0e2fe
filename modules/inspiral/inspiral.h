#ifndef MODULES_INSPIRAL_INSPIRAL_H
#define MODULES_INSPIRAL_INSPIRAL_H

#include <plunge/circular.h>
#include <plunge/modes.h>

/* Amplitudes are kept up to this l. Higher ones count only in the flux. */
enum { AMPLITUDE_L_MAX = 8, AMPLITUDES = PLUNGE_MODE_COUNT(PLUNGE_WITHOUT_M0, AMPLITUDE_L_MAX) };

/* An item is one field at one radius, and its result is a plunge_estimate for each column. The
 * scalar field's columns are those of circular.h, and gravity's are these. */
enum {
    FLUX_INFINITY,
    FLUX_HORIZON,
    FIRST_AMPLITUDE,
    GRAVITY_COLUMNS = FIRST_AMPLITUDE + AMPLITUDES
};

static inline size_t amplitude_column(int l, int m) {
    return FIRST_AMPLITUDE + plunge_mode_index(PLUNGE_WITHOUT_M0, l, m);
}

/* teukolsky.c: either field, at any spin. Far away the options do not apply. */
plunge_status inspiral_solve_in_kerr(const plunge_task *task, plunge_circular_field field,
                                     double radius, plunge_estimate *columns, plunge_error *error);

/* master.c: without spin. */
plunge_status inspiral_solve_gravity(const plunge_task *task, double radius,
                                     plunge_estimate *columns, plunge_error *error);
plunge_status inspiral_solve_scalar(const plunge_task *task, double radius,
                                    plunge_estimate *columns, plunge_error *error);

#endif
