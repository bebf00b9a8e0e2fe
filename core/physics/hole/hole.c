/* Kerr's radii and rates, after Bardeen, Press and Teukolsky, Astrophys. J. 178, 347 (1972). */
#include <plunge/hole.h>

#include <math.h>

static const plunge_hole SCHWARZSCHILD = {.size = sizeof(plunge_hole),
                                          .horizon = 2,
                                          .light_ring = 3,
                                          .isco = 6,
                                          .surface_gravity = 0.25,
                                          .isco_omega = 0.068041381743977169, /* 6^(-3/2) */
                                          .isco_E = 0.94280904158206337,      /* sqrt(8/9) */
                                          .isco_L = 3.4641016151377546,       /* sqrt(12) */
                                          .c = 2};

const plunge_hole *plunge_schwarzschild(void) {
    return &SCHWARZSCHILD;
}

/* The root of r^2 - 6 r + 8 a sqrt(r) - 3 a^2, by Newton's method in y = sqrt(r). The closed form
 * loses half its digits near a = 0. From y = 3 the steps fall steadily, until rounding stops
 * them. */
static double isco_radius(double a) {
    for (double y = 3;;) {
        const double next =
            y - (((y * y - 6) * y + 8 * a) * y - 3 * a * a) / ((4 * y * y - 12) * y + 8 * a);
        if (!(next < y))
            return y * y;
        y = next;
    }
}

static plunge_hole spinning_hole(double a) {
    const double root = sqrt((1 - a) * (1 + a));
    plunge_hole hole = {.a = a,
                        .horizon = 1 + root,
                        .inner_horizon = a * a / (1 + root),
                        .light_ring = 2 + 2 * cos(2 * acos(-a) / 3),
                        .isco = isco_radius(a),
                        .horizon_omega = a / (2 + 2 * root),
                        .surface_gravity = root / (2 + 2 * root)};
    hole.isco_omega = plunge_circular_omega(&hole, hole.isco);
    hole.isco_E = plunge_circular_E(&hole, hole.isco);
    hole.isco_L = plunge_circular_L(&hole, hole.isco);
    hole.c = hole.isco / hole.horizon - 1;
    return hole;
}

plunge_status plunge_hole_with_spin(double a, plunge_hole *hole, plunge_error *error) {
    if (hole->size != sizeof *hole)
        return PLUNGE_REFUSE(error, "start a hole from this release's PLUNGE_HOLE_INIT");
    if (!(fabs(a) < 1))
        return PLUNGE_REFUSE(error, "a black hole's spin lies between -1 and 1, and is not %g", a);
    *hole = a == 0 ? SCHWARZSCHILD : spinning_hole(a);
    hole->size = sizeof *hole;
    return PLUNGE_OK;
}

double plunge_hole_f(const plunge_hole *hole, double r) {
    return 1 - 2 / (r + hole->a * hole->a / r);
}

double plunge_hole_tortoise(const plunge_hole *hole, double r, double height) {
    const double outer = hole->horizon, inner = hole->inner_horizon;
    const double from_inner = inner > 0 ? inner * log((r - inner) / 2) : 0;
    return r + 2 * (outer * log(height / 2) - from_inner) / (outer - inner);
}

double plunge_hole_radius(const plunge_hole *hole, plunge_point point) {
    return hole->isco / (1 + hole->c * point.x * point.x);
}

plunge_point plunge_hole_point(const plunge_hole *hole, double r) {
    const double x = sqrt((hole->isco - r) / (hole->c * r));
    const double w = (hole->c + 1) / hole->c * (r - hole->horizon) / r;
    return (plunge_point){.x = x, .T = x < 0.5 ? atanh(x) : log((1 + x) / sqrt(w)), .w = w};
}

/* sinh^2 T = x^2/(1 - x^2), which is exactly 1 without spin. */
double plunge_hole_light_ring_time(const plunge_hole *hole) {
    const double r = hole->light_ring;
    return asinh(sqrt((hole->isco - r) / ((hole->c + 1) * r - hole->isco)));
}

double plunge_circular_omega(const plunge_hole *hole, double r) {
    return 1 / (r * sqrt(r) + hole->a);
}

/* 1/D, where D^2 = 1 - 3/r + 2 a r^(-3/2) vanishes at the light ring. */
static double boost(const plunge_hole *hole, double r) {
    return 1 / sqrt(1 - 3 / r + 2 * hole->a / (r * sqrt(r)));
}

double plunge_circular_u_t(const plunge_hole *hole, double r) {
    return (1 + hole->a / (r * sqrt(r))) * boost(hole, r);
}

double plunge_circular_E(const plunge_hole *hole, double r) {
    return (1 - 2 / r + hole->a / (r * sqrt(r))) * boost(hole, r);
}

double plunge_circular_L(const plunge_hole *hole, double r) {
    const double a = hole->a;
    return sqrt(r) * (1 - 2 * a / (r * sqrt(r)) + a * a / (r * r)) * boost(hole, r);
}
