#ifndef MODULES_ORBIT_ORBIT_H
#define MODULES_ORBIT_ORBIT_H

#include <plunge/force.h>

enum { ORBIT_TIMES = 193 };

typedef struct {
    plunge_force_component t, r;
} force_term;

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
