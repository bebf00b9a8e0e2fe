#ifndef MODULES_SPINS_SPINS_H
#define MODULES_SPINS_SPINS_H

#include <plunge/module.h>

#define SPIN_AXIS "spins_spin"

enum { MOST_SPINS = 200 };

/* spacing.c: by how much interpolating between the spins can magnify an error; 0 for one spin. */
double spin_magnification(const plunge_task *task);
plunge_status check_spacing(const plunge_task *task, plunge_error *error);

/* stack.c: gives one array of every spin as a single one. If it holds amplitudes, `gap` rises to
 * the error of interpolating them. */
plunge_status give_stack(plunge_task *task, const plunge_array *of_one_spin, double *gap,
                         plunge_error *error);

#endif
