#include <plunge/geodesic.h>

#include <math.h>

plunge_point plunge_point_at(plunge_clock clock, double time) {
    if (clock == PLUNGE_CLOCK_T) {
        const double cosh_T = cosh(time);
        return (plunge_point){tanh(time), time, 1 / (cosh_T * cosh_T)};
    }
    return (plunge_point){time, atanh(time), (1 - time) * (1 + time)};
}

plunge_point plunge_point_at_radius(double r) {
    const double x = sqrt((6 - r) / (2 * r)), w = 1.5 * (r - 2) / r;
    return (plunge_point){x, x < 0.5 ? atanh(x) : log((1 + x) / sqrt(w)), w};
}

static double tortoise(double r, double f) {
    return r + 2 * log(f * r / 2);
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
    const double f = 1 - 2 / r, u_t = 1 / sqrt(1 - 3 / r);
    return (plunge_particle){.r = r,
                             .f = f,
                             .r_star = tortoise(r, f),
                             .one_plus_beta = 1,
                             .omega = 1 / (r * sqrt(r)),
                             .E = f * u_t,
                             .L = sqrt(r) * u_t,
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

double plunge_delay_after_light_ring(double T) {
    return retarded_time(T) - retarded_time(atanh(sqrt(0.5)));
}

double plunge_time_after_light_ring(double delay) {
    const double u = retarded_time(atanh(sqrt(0.5))) + delay;
    double early = 0, late = 300;
    for (int halving = 0; halving < 64; halving++) {
        const double T = (early + late) / 2;
        *(retarded_time(T) < u ? &early : &late) = T;
    }
    return late;
}
