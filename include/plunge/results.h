/* The physics in stored results: functions of the particle's radius, and force terms. */
#ifndef PLUNGE_RESULTS_H
#define PLUNGE_RESULTS_H

#include <plunge/array.h>
#include <plunge/curve.h>
#include <plunge/store.h>

PLUNGE_BEGIN_INTERFACE

/* The hole that the results belong to, which gives the radius at each time of a curve. Completes a
 * hole that began as PLUNGE_HOLE_INIT. Refuses results that were gathered from a sweep. */
plunge_status plunge_results_hole(const plunge_results *results, plunge_hole *hole,
                                  plunge_error *error);

/* A variable along an axis that has a clock. The curve points into the results. */
plunge_status plunge_results_curve(const plunge_results *results, const char *name,
                                   plunge_curve *curve, plunge_error *error);

/* The same for a variable on circular orbits: one along an axis whose name begins with this. */
#define PLUNGE_CIRCULAR_AXIS "r_circular"
plunge_status plunge_results_circular_curve(const plunge_results *results, const char *name,
                                            plunge_circular_curve *curve, plunge_error *error);

/* A curve of either kind at `count` radii: `values` takes real and imaginary parts in pairs,
 * `errors` one number each. It and `is_complex` may be NULL. A curve that diverges at the ISCO or
 * horizon is infinite there. */
plunge_status plunge_results_evaluate(const plunge_results *results, const char *name,
                                      const double *radii, size_t count, double *values,
                                      double *errors, bool *is_complex, plunge_error *error);

/* A force term enters the orbit and the waveform times delta = coupling mass_ratio charge^order. */
double plunge_term_strength(const plunge_term *term, double mass_ratio, double charge);

/* Whether any term depends on the charge, and on its sign. */
bool plunge_results_feel_charge(const plunge_results *results);
bool plunge_results_feel_sign(const plunge_results *results);

/* Refuses results with a term that depends on the gauge, and names it. Whatever makes waves from
 * the terms calls this first. `use` completes "so it cannot ...", as "give a waveform" does. */
plunge_status plunge_results_check_gauge(const plunge_results *results, const char *use,
                                         plunge_error *error);

PLUNGE_END_INTERFACE

#endif
