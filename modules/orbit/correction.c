/* What both sets of equations share: the force that goes in, IDA, and the results that come out. */
#include "orbit.h"

#include <plunge/stepping.h>

#include <math.h>

const plunge_variable CORRECTION_VARIABLES[QUANTITIES] = {
    [OMEGA_1] = {.name = "omega_1",
                 .units = "1/m1",
                 .description = "change of dphi/dt, per delta",
                 .isco_power = -1,
                 .horizon_power = 1},
    [RDOT_1] = {.name = "rdot_1",
                .units = "1",
                .description = "change of dr/dt, per delta",
                .isco_power = -2,
                .horizon_power = 2},
    [DELTA_E] = {.name = "delta_E",
                 .units = "1",
                 .description = "change of the specific energy, per delta",
                 .isco_power = -1},
    [DELTA_L] = {.name = "delta_L",
                 .units = "m1",
                 .description = "change of the specific angular momentum, per delta",
                 .isco_power = -1}};

plunge_status load_force(const plunge_task *task, const char *accel_t, const char *accel_r,
                         force_term *force, plunge_error *error) {
    PLUNGE_TRY(plunge_force_component_load(plunge_inputs(task), accel_t, &force->t, error));
    return plunge_force_component_load(plunge_inputs(task), accel_r, &force->r, error);
}

static double size_of_force(const force_term *force, double x) {
    return fabs(plunge_force_at(&force->t, x)) + fabs(plunge_force_at(&force->r, x));
}

/* The scale of IDA's absolute tolerance. It is set by the force at the ISCO, but stays positive for
 * a force that vanishes there, or everywhere. */
static double typical_size(const force_term *force, const double times[ORBIT_TIMES]) {
    double largest = 1e-200;
    for (int k = 0; k < ORBIT_TIMES; k++)
        largest = fmax(largest, size_of_force(force, times[k]));
    return size_of_force(force, 0) + largest / 100;
}

plunge_status solve_corrections(const force_term *force, double tolerance,
                                const double times[ORBIT_TIMES], correction_curves *values,
                                plunge_error *error) {
    const tolerances allowed = {.relative = tolerance,
                                .absolute = tolerance / 100 * typical_size(force, times)};
    return force->equations->solve(force, allowed, times, values, error);
}

typedef struct {
    rates_function *rates;
    const void *problem;
} explicit_ode;

static void residual(double x, const double *y, const double *dy, double *result,
                     const void *context) {
    const explicit_ode *ode = context;
    ode->rates(ode->problem, x, y, result);
    for (int k = 0; k < UNKNOWNS; k++)
        result[k] = dy[k] - result[k];
}

plunge_status integrate_rates(rates_function *rates, const void *problem, tolerances allowed,
                              const double times[ORBIT_TIMES], double y[ORBIT_TIMES][UNKNOWNS],
                              plunge_error *error) {
    double dy[UNKNOWNS];
    rates(problem, times[0], y[0], dy);
    const plunge_implicit_ode ode = {.size = UNKNOWNS,
                                     .residual = residual,
                                     .context = &(explicit_ode){rates, problem},
                                     .relative_tolerance = allowed.relative,
                                     .absolute_tolerance = allowed.absolute};
    return plunge_integrate(&ode, dy, times, ORBIT_TIMES, y[0], error);
}
