/* How the errors of a force carry into the orbit. Each stretch of the plunge adds its error to
 * delta_E and delta_L in a known ratio, and the closed form turns that into Omega_1 and F_1. */
#include "orbit.h"

#include <math.h>

static void add_kick(correction *total, double x, double delta_E, double delta_L) {
    const correction kick = correction_from_constants(x, delta_E, delta_L);
    total->omega_1 += fabs(kick.omega_1);
    total->rdot_1 += fabs(kick.rdot_1);
    total->delta_E += fabs(kick.delta_E);
    total->delta_L += fabs(kick.delta_L);
}

/* The finite part is as uncertain as the fit, and as a smooth error in the samples makes it. */
static double error_from_isco(const force_term *force, double x) {
    const double reach = force->t.near_isco.reach, near = fmin(x, reach);
    const double finite_part = force->t.near_isco.integral_error +
                               plunge_force_error_at(&force->t, 0) / near +
                               2 * plunge_force_error_at(&force->t, near) / reach;
    const double f_r =
        reach * force->r.near_isco.integral_error + plunge_force_error_at(&force->r, near);
    return 12 * sqrt(2) * finite_part + 3 * sqrt(2) * f_r;
}

correction correction_error(const force_term *force, const double times[ORBIT_TIMES],
                            size_t index) {
    const double x = times[index], from_isco = error_from_isco(force, x);
    correction total = {0};
    add_kick(&total, x, from_isco, from_isco * 6 * sqrt(6));
    for (size_t k = 0; k < index; k++) {
        const double y = (times[k] + times[k + 1]) / 2;
        if (y < force->t.near_isco.reach)
            continue;
        const plunge_particle p = plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, y));
        const double dtau = (times[k + 1] - times[k]) * p.dt_dT * 2 / (3 * p.E);
        const double f_t = plunge_force_error_at(&force->t, y) * 2 / 3;
        add_kick(&total, x, f_t * dtau, f_t * dtau / p.omega);
        add_kick(&total, x, 0, plunge_force_error_at(&force->r, y) * p.beta * dtau / p.omega);
    }
    return total;
}
