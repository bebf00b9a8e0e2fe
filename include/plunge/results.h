/* The physics in stored results: functions of the particle's radius, and force terms. */
#ifndef PLUNGE_RESULTS_H
#define PLUNGE_RESULTS_H

#include <plunge/curve.h>
#include <plunge/store.h>

PLUNGE_BEGIN_INTERFACE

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

/* A force term enters the orbit and the waveform times coupling * mass_ratio * charge^order. */
typedef struct {
    const char *name;
    int order;
    double coupling;
    bool is_first;
} plunge_term;

/* delta = coupling mass_ratio charge^order. */
double plunge_term_strength(const plunge_term *term, double mass_ratio, double charge);

/* False past the last term. */
bool plunge_results_term(const plunge_results *results, size_t index, plunge_term *term);

/* The same without the order and coupling, so that saved items outlast a change of those. */
bool plunge_results_term_name(const plunge_results *results, size_t index, plunge_term *term);

/* Whether any term depends on the charge, and on its sign. */
bool plunge_results_feel_charge(const plunge_results *results);
bool plunge_results_feel_sign(const plunge_results *results);

/* The name of a term's variable: "omega_1" for the first term, "omega_1_drag" for a later one. */
plunge_name plunge_term_variable(const plunge_term *term, const char *format, ...) PLUNGE_PRINTF(2);

PLUNGE_END_INTERFACE

#endif
