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

/* By quantity, in the order of a correction's members, and by time. */
enum { QUANTITIES = 4 };
typedef struct {
    double of[QUANTITIES][ORBIT_TIMES];
} columns;

static const plunge_variable FORMS[QUANTITIES] = {
    {"omega_1", "1/m1", "change of dphi/dt, per delta", .isco_power = -1, .horizon_power = 1},
    {"rdot_1", "1", "change of dr/dt, per delta", .isco_power = -2, .horizon_power = 2},
    {"delta_E", "1", "change of the specific energy, per delta", .isco_power = -1},
    {"delta_L", "m1", "change of the specific angular momentum, per delta", .isco_power = -1}};

/* IDA's relative tolerance. */
static const double FINE_TOLERANCE = 1e-12;

/* equations.c */
plunge_status solve_corrections(const force_term *force, double tolerance,
                                const double times[ORBIT_TIMES], columns *values,
                                plunge_error *error);
correction correction_from_constants(double x, double delta_E, double delta_L);

/* Loads the term's variables PREFIXaccel_t and PREFIXaccel_r. */
plunge_status force_term_load(const plunge_results *inputs, const plunge_term *term,
                              const char *prefix, force_term *force, plunge_error *error);

void put_row(correction row, size_t index, columns *table);

/* errors.c */
plunge_status estimate_errors(const plunge_results *inputs, const plunge_term *term,
                              const double times[ORBIT_TIMES], const columns *values,
                              columns *errors, plunge_error *error);

#endif
