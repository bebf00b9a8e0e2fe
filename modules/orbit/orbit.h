#ifndef MODULES_ORBIT_ORBIT_H
#define MODULES_ORBIT_ORBIT_H

#include <plunge/force.h>

enum { ORBIT_TIMES = 193 };

/* One force term, and the hole around which it acts. */
typedef struct {
    const plunge_hole *hole;
    plunge_force_component t, r;
} force_term;

/* The first-order correction of the geodesic plunge: at one time, and at every time. The paper
 * calls rdot_1 F_1. */
enum { OMEGA_1, RDOT_1, DELTA_E, DELTA_L, QUANTITIES };

typedef struct {
    double of[QUANTITIES];
} correction;

typedef struct {
    double of[QUANTITIES][ORBIT_TIMES];
} correction_curves;

static inline void set_correction(correction_curves *curves, size_t time, correction value) {
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        curves->of[quantity][time] = value.of[quantity];
}

/* module.c: the quantities as variables, without values. */
extern const plunge_variable CORRECTION_VARIABLES[QUANTITIES];

/* IDA's relative tolerance for the results. */
static const double FINE_TOLERANCE = 1e-12;

/* correction.c */
plunge_status force_term_load(const plunge_task *task, const char *accel_t, const char *accel_r,
                              force_term *force, plunge_error *error);
plunge_status solve_corrections(const force_term *force, double tolerance,
                                const double times[ORBIT_TIMES], correction_curves *values,
                                plunge_error *error);

/* IDA's tolerances. The absolute one is in the units of the force. */
typedef struct {
    double relative, absolute;
} tolerances;

/* schwarzschild.c */
plunge_status solve_in_schwarzschild(const force_term *force, tolerances allowed,
                                     const double times[ORBIT_TIMES], correction_curves *values,
                                     plunge_error *error);

/* The correction at x that follows from changes of E and L alone. */
correction schwarzschild_closed_form(double x, double delta_E, double delta_L);

/* kerr.c. All of it holds without spin too. */
plunge_status solve_in_kerr(const force_term *force, tolerances allowed,
                            const double times[ORBIT_TIMES], correction_curves *values,
                            plunge_error *error);

/* Changes of E and L, and those that a unit of each smooth factor of the force makes. */
typedef struct {
    double E, L;
} constants;

typedef struct {
    constants t, r;
} force_weights;

/* The rates of E and L with x. */
force_weights rates_per_force(const plunge_hole *hole, double x);

/* At the ISCO, f^t gives E and L their terms in 1/x, and f^r their constant terms. */
force_weights start_per_force(const plunge_hole *hole);

/* The correction at x that follows from changes of E and L alone. */
correction correction_from_constants(const plunge_hole *hole, double x, constants change);

/* The x at which Omega_0 peaks. False if it rises all the way to the horizon. */
bool find_peak_of_omega(const plunge_hole *hole, double *x);

/* errors.c */
plunge_status estimate_errors(const plunge_task *task, const plunge_term *term,
                              const force_term *force, const double times[ORBIT_TIMES],
                              const correction_curves *values, correction_curves *errors,
                              plunge_error *error);

#endif
