/* The coefficients of Teukolsky's equation at one radius (docs/spin.md). M and G are those on the
 * equator: the terms in cos theta are matrices in l, and belong to the multipoles. */
#ifndef CORE_PHYSICS_TEUKOLSKY_EQUATION_H
#define CORE_PHYSICS_TEUKOLSKY_EQUATION_H

#include <plunge/teukolsky.h>

typedef struct {
    double M, B, C, V;
    double complex G, K;
} coefficients;

/* f is Delta rho^2. The caller gives it, since near the horizon it has digits that rho has lost. */
static inline coefficients coefficients_at(const plunge_kerr_problem *problem, double rho,
                                           double f) {
    const plunge_kerr_field *field = problem->field;
    const double a = problem->hole->a, s = field->spin_weight, am = a * problem->m;
    return (coefficients){.M = 8 * (2 - a * a * rho) * (1 + 2 * rho) - a * a,
                          .B = -1 + (8 - a * a - 4 * a * a * rho) * rho * rho,
                          .C = rho * rho * f,
                          .V = s + 2 * rho * (1 - a * a * rho) +
                               (field->potential ? field->potential(rho, field->context) : 0),
                          .G = CMPLX(-4 * s * (1 - 2 * rho), 2 * am * (1 + 4 * rho)),
                          .K = CMPLX(-s * rho * (1 - rho), am * rho * rho)};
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
static inline coefficients coefficients_at_particle(const plunge_kerr_problem *problem,
                                                    const plunge_kerr_particle *particle) {
    const double rho = 1 / particle->r;
    return coefficients_at(problem, rho, f_at_height(problem->hole, particle->height, rho));
}

static inline double w_of(const plunge_kerr_particle *particle) {
    return -particle->u_r / (particle->u_tau * particle->r * particle->r);
}

#endif
