#ifndef MODULES_ORBIT_ORBIT_H
#define MODULES_ORBIT_ORBIT_H

#include <plunge/force.h>

enum { ORBIT_TIMES = 193 };

typedef struct orbit_equations orbit_equations;

/* One force term, the hole around which it acts, and the equations that give its effect. */
typedef struct {
    const orbit_equations *equations;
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

/* IDA's relative tolerance for the results. */
static const double FINE_TOLERANCE = 1e-12;

/* IDA's tolerances. The absolute one is in the units of the force. */
typedef struct {
    double relative, absolute;
} tolerances;

struct orbit_equations {
    plunge_status (*solve)(const force_term *force, tolerances allowed,
                           const double times[ORBIT_TIMES], correction_curves *values,
                           plunge_error *error);
    /* The size of the error at x that comes from the start at the ISCO. Two errors cause it: that
     * of the finite part of the integral of f^t/x^2, and that of f^r there. */
    correction (*start_error)(const plunge_hole *hole, double x, double finite_part, double f_r);
    /* Where Omega_0 peaks. False if it rises all the way to the horizon. */
    bool (*find_peak)(const plunge_hole *hole, plunge_point *peak);
    bool stores_peak; /* in the paper's setting there is no need: it is the light ring */
};

extern const orbit_equations orbit_in_schwarzschild, orbit_in_kerr;

/* correction.c. The variables have no values. */
extern const plunge_variable CORRECTION_VARIABLES[QUANTITIES];
plunge_status load_force(const plunge_task *task, const char *accel_t, const char *accel_r,
                         force_term *force, plunge_error *error);
plunge_status solve_corrections(const force_term *force, double tolerance,
                                const double times[ORBIT_TIMES], correction_curves *values,
                                plunge_error *error);

/* Either set of equations gives dy/dx for two unknowns. This integrates it from y[0]. */
enum { UNKNOWNS = 2 };
typedef void rates_function(const void *problem, double x, const double *y, double *dy);
plunge_status integrate_rates(rates_function *rates, const void *problem, tolerances allowed,
                              const double times[ORBIT_TIMES], double y[ORBIT_TIMES][UNKNOWNS],
                              plunge_error *error);

/* Changes of E and L, and those that a unit of each smooth factor of the force makes. */
typedef struct {
    double E, L;
} constants;

typedef struct {
    constants t, r;
} force_weights;

/* kerr.c, for any spin. The rates of E and L with x. */
force_weights rates_per_force(const plunge_hole *hole, double x);

/* At the ISCO, f^t gives E and L their terms in 1/x, and f^r their constant terms. */
force_weights start_per_force(const plunge_hole *hole);

/* Adds the size of what these changes of E and L, times an amount, do at x. */
void add_effect(correction *total, const plunge_hole *hole, double x, constants change,
                double amount);

/* errors.c */
plunge_status estimate_errors(const plunge_task *task, const plunge_term *term,
                              const force_term *force, const double times[ORBIT_TIMES],
                              const correction_curves *values, correction_curves *errors,
                              plunge_error *error);

#endif
