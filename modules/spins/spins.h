#ifndef MODULES_SPINS_SPINS_H
#define MODULES_SPINS_SPINS_H

#include <plunge/module.h>

#define SPIN_AXIS "spins_spin"

/* stack.c: gives one array of every spin as a single one. If it holds amplitudes, `gap` rises to
 * the error of interpolating them. */
plunge_status give_stack(plunge_task *task, const plunge_array *of_one_spin, double *gap,
                         plunge_error *error);

#endif
