/* The wave equation on Kerr's slices of constant tau, at one radius (docs/spin.md).
 *
 * With spin weight 0 it is the scalar field's, which is also the principal part of the metric's.
 * With another it is Teukolsky's. M and G are those on the equator: the terms in cos theta couple
 * the multipoles, and each solver adds them in its own way. */
#ifndef CORE_PHYSICS_SLICE_EQUATION_H
#define CORE_PHYSICS_SLICE_EQUATION_H

#include <plunge/complex.h>
#include <plunge/kerr.h>

typedef struct {
    const plunge_hole *hole;
    int m, spin_weight;
    double (*potential)(double rho, const void *context); /* optional; it adds to V */
    const void *context;
} wave_equation;

typedef struct {
    double M, B, C, V;
    double complex G, K;
} coefficients;

/* f is Delta rho^2. The caller gives it, since near the horizon it has digits that rho has lost. */
static inline coefficients principal_part_at(double a, double rho, double f) {
    return (coefficients){.M = 8 * (2 - a * a * rho) * (1 + 2 * rho) - a * a,
                          .B = -1 + (8 - a * a - 4 * a * a * rho) * rho * rho,
                          .C = rho * rho * f};
}

static inline coefficients coefficients_at(const wave_equation *equation, double rho, double f) {
    const double a = equation->hole->a, s = equation->spin_weight, am = a * equation->m;
    coefficients c = principal_part_at(a, rho, f);
    c.V = s + 2 * rho * (1 - a * a * rho) +
          (equation->potential ? equation->potential(rho, equation->context) : 0);
    c.G = CMPLX(-4 * s * (1 - 2 * rho), 2 * am * (1 + 4 * rho));
    c.K = CMPLX(-s * rho * (1 - rho), am * rho * rho);
    return c;
}

/* Delta rho^2 at a height above the horizon. */
static inline double f_at_height(const plunge_hole *hole, double height, double rho) {
    return height * (height + hole->horizon - hole->inner_horizon) * rho * rho;
}

/* Gamma = C + 2 B w - M w^2 is positive where a point that moves at w = drho/dtau is slower than
 * light. */
static inline double Gamma_of(const coefficients *c, double w) {
    return c->C + (2 * c->B - c->M * w) * w;
}

/* The equation at the particle, and its w. */
static inline coefficients coefficients_at_particle(const wave_equation *equation,
                                                    const plunge_kerr_particle *particle) {
    const double rho = 1 / particle->r;
    return coefficients_at(equation, rho, f_at_height(equation->hole, particle->height, rho));
}

static inline double w_of(const plunge_kerr_particle *particle) {
    return -particle->u_r / (particle->u_tau * particle->r * particle->r);
}

#endif
