/* The geodesics that the particle follows: circular orbits, and the plunge from the ISCO. */
#include <internal/bisection.h>
#include <plunge/geodesic.h>
#include <plunge/kerr.h>

#include <math.h>

/* Bisection for T starts from 0 and this, which is some 2400 m1 after the light ring. */
static const double LATEST_T = 300;

plunge_particle plunge_hole_circular_orbit(const plunge_hole *hole, double r) {
    return (plunge_particle){.r = r,
                             .f = plunge_hole_f(hole, r),
                             .r_star = plunge_hole_tortoise(hole, r, r - hole->horizon),
                             .one_plus_beta = 1,
                             .omega = plunge_circular_omega(hole, r),
                             .E = plunge_circular_E(hole, r),
                             .L = plunge_circular_L(hole, r),
                             .mu = 1,
                             .dt_dT = 1};
}

plunge_particle plunge_circular_orbit(double r) {
    return plunge_hole_circular_orbit(plunge_schwarzschild(), r);
}

plunge_point plunge_point_at_radius(double r) {
    return plunge_hole_point(plunge_schwarzschild(), r);
}

/* With b = L - a E and P = E r^2 - a b, Carter's equations on the equator are
 * r^2 f u^t = P + a b f and r^2 f u^phi = a P/(r^2 + a^2) + b f. */
static plunge_particle spinning_geodesic(const plunge_hole *hole, plunge_point point) {
    plunge_kerr_particle at = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_plunge(hole, point, &at);
    const double a = hole->a, r = at.r, b = at.L - a * at.E, P = at.E * r * r - a * b;
    const double f_over_w =
        hole->horizon * hole->c * r / hole->isco * (r - hole->inner_horizon) / (r * r + a * a);
    const double f = f_over_w * point.w, f_u_t = (P + a * b * f) / (r * r);
    return (plunge_particle){.r = r,
                             .f = f,
                             .r_star = plunge_hole_tortoise(hole, r, at.height),
                             .beta = at.u_r / f_u_t,
                             .one_plus_beta = f * at.u_v / f_u_t,
                             .omega = (a * P / (r * r + a * a) + b * f) / (r * r * f_u_t),
                             .E = at.E,
                             .L = at.L,
                             .mu = 1,
                             .dt_dT = at.proper_rate * f_u_t / f_over_w};
}

plunge_particle plunge_hole_geodesic(const plunge_hole *hole, plunge_point point) {
    if (hole->a != 0)
        return spinning_geodesic(hole, point);
    const double x = point.x, c = hole->c, isco_squared = hole->isco * hole->isco;
    const double isco_over_r = 1 + c * x * x, r = hole->isco / isco_over_r;
    const double f = c * point.w / (c + 1);
    return (plunge_particle){.r = r,
                             .f = f,
                             .r_star = plunge_hole_tortoise(hole, r, f * r),
                             .beta = -x * x * x,
                             .one_plus_beta = point.w * (1 + x + x * x) / (1 + x),
                             .omega = sqrt(hole->isco) * point.w * isco_over_r * isco_over_r /
                                      isco_squared,
                             .E = hole->isco_E,
                             .L = hole->isco_L,
                             .mu = 1,
                             .dt_dT = isco_squared / (x * x * isco_over_r * isco_over_r)};
}

plunge_particle plunge_geodesic(plunge_point point) {
    return plunge_hole_geodesic(plunge_schwarzschild(), point);
}

/* The integral of dv/dx = (1 + beta) dt/dx, without spin. */
double plunge_advanced_time(double x) {
    const double isco_over_r = 1 + 2 * x * x;
    return -36 / x - 44 * sqrt(2) * atan(sqrt(2) * x) + (6 - 24 * x) / isco_over_r + 4 * log1p(x) +
           2 * log(2 / isco_over_r);
}

static double retarded_time(double T) {
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    return plunge_advanced_time(point.x) - 2 * plunge_geodesic(point).r_star;
}

static double retarded_time_at_light_ring(void) {
    return retarded_time(atanh(plunge_point_at_radius(plunge_schwarzschild()->light_ring).x));
}

double plunge_delay_after_light_ring(double T) {
    return retarded_time(T) - retarded_time_at_light_ring();
}

double plunge_time_after_light_ring(double delay) {
    const double u = retarded_time_at_light_ring() + delay;
    bisection T = bisection_between(0, LATEST_T, FULL_PRECISION);
    while (T.halvings_left)
        bisection_narrow(&T, retarded_time(T.middle) < u);
    return T.high;
}
