/* The closed forms that hold only without spin: the geodesic plunge, and its times. */
#include <plunge/geodesic.h>

#include <math.h>

plunge_point plunge_point_at_radius(double r) {
    return plunge_hole_point(plunge_schwarzschild(), r);
}

static double tortoise(double r, double f) {
    return plunge_hole_tortoise(plunge_schwarzschild(), r, f * r);
}

plunge_particle plunge_geodesic(plunge_point point) {
    const double x = point.x, q = 1 + 2 * x * x, r = 6 / q, f = 2 * point.w / 3;
    return (plunge_particle){.r = r,
                             .f = f,
                             .r_star = tortoise(r, f),
                             .beta = -x * x * x,
                             .one_plus_beta = point.w * (1 + x + x * x) / (1 + x),
                             .omega = sqrt(6) * point.w * q * q / 36,
                             .E = sqrt(8.0 / 9),
                             .L = sqrt(12),
                             .mu = 1,
                             .dt_dT = 36 / (x * x * q * q)};
}

plunge_particle plunge_circular_orbit(double r) {
    const plunge_hole *hole = plunge_schwarzschild();
    const double f = plunge_hole_f(hole, r);
    return (plunge_particle){.r = r,
                             .f = f,
                             .r_star = tortoise(r, f),
                             .one_plus_beta = 1,
                             .omega = plunge_circular_omega(hole, r),
                             .E = plunge_circular_E(hole, r),
                             .L = plunge_circular_L(hole, r),
                             .mu = 1,
                             .dt_dT = 1};
}

double plunge_advanced_time(double x) {
    const double q = 1 + 2 * x * x;
    return -36 / x - 44 * sqrt(2) * atan(sqrt(2) * x) + (6 - 24 * x) / q + 4 * log1p(x) +
           2 * log(2 / q);
}

static double retarded_time(double T) {
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    return plunge_advanced_time(point.x) - 2 * plunge_geodesic(point).r_star;
}

static double light_ring_time(void) {
    return retarded_time(plunge_hole_light_ring_time(plunge_schwarzschild()));
}

double plunge_delay_after_light_ring(double T) {
    return retarded_time(T) - light_ring_time();
}

double plunge_time_after_light_ring(double delay) {
    const double u = light_ring_time() + delay;
    double early = 0, late = 300;
    for (int halving = 0; halving < 64; halving++) {
        const double T = (early + late) / 2;
        if (retarded_time(T) < u)
            early = T;
        else
            late = T;
    }
    return late;
}
