#ifndef MODULES_ORBIT_ORBIT_H
#define MODULES_ORBIT_ORBIT_H

#include <plunge/force.h>

enum { ORBIT_TIMES = 193 };

/* One component of a force term, in a form that has no term in x at the ISCO. */
typedef struct {
    plunge_curve curve;
    plunge_isco_fit near_isco;
} force_component;

typedef struct {
    force_component t, r;
} force_term;

/* force_term.c. Both functions give the smooth factors: (1 - x^2) f^t, and f^r. */
plunge_status force_term_load(const plunge_results *inputs, const plunge_term *term,
                              force_term *force, plunge_error *error);
double force_at(const force_component *component, double x);
double force_error_at(const force_component *component, double x);

/* The first-order orbit at one time. */
typedef struct {
    double omega_1, rdot_1, delta_E, delta_L;
} correction;

/* equations.c */
plunge_status solve_corrections(const force_term *force, const double times[ORBIT_TIMES],
                                correction values[ORBIT_TIMES], plunge_error *error);
correction correction_from_constants(double x, double delta_E, double delta_L);

/* errors.c */
correction correction_error(const force_term *force, const double times[ORBIT_TIMES], size_t index);

#endif
