/* All the numerical tools for modules, with quasinormal frequencies and the mode sum. */
#ifndef PLUNGE_NUMERICS_H
#define PLUNGE_NUMERICS_H

#include <plunge/fits.h>
#include <plunge/interpolation.h>
#include <plunge/qnm.h>
#include <plunge/ringdown.h>
#include <plunge/stepping.h>
#include <stdbool.h>
#include <stddef.h>

PLUNGE_BEGIN_INTERFACE

/* 1/((2l-1)(2l+3)), 1/((2l-3)(2l-1)(2l+3)(2l+5)), ... for order 2, 4, ...; 1 for order 0.
 * Each but the first sums to zero over all l. */
double plunge_regularization_term(int order, int l);

/* The multipoles of one quantity at several times, as modes[l * time_count + time]. */
typedef struct {
    int l_max;
    size_t time_count;
    const double *modes;
    const double *changes; /* how far each moved in the last refinement of the solver */
    int order;             /* of the first regularization term that is still in them */
    bool fits_tail;
} plunge_multipoles;

/* The tail is fitted only from this l_max on. */
enum { PLUNGE_LOWEST_FITTED_L = 16 };

/* Their sum over all l at each time. Its error covers both the tail and the solver. With order 0
 * it is the finite part: the constant that they tend to is fitted, and dropped. */
plunge_status plunge_mode_sum(const plunge_multipoles *series, double *sums, double *errors,
                              plunge_error *error);

PLUNGE_END_INTERFACE

#endif
