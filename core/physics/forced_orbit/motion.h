/* The forced orbit's equations of motion (docs/inspiral.md). They are inline, since every waveform
 * solves them.
 *
 * The unknowns are log_speed = ln(-u^r) and ell = L - L_c. With a prime for d/dz:
 *
 *   ell' = -f_phi r'/speed - L_c'
 *   speed^2 log_speed'/r' = f^r + P - [r < isco] (r - isco)^2/r^4
 *
 * P is the geodesic's radial acceleration, less its value at E_c and L_c. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_MOTION_H
#define CORE_PHYSICS_FORCED_ORBIT_MOTION_H

#include "orbit.h"

#include "core/common/vector_math.h"

#include <math.h>

/* The parts of the equations that do not depend on the unknowns, at each node of a panel. They lie
 * side by side, so that loops over the nodes vectorise. */
typedef struct {
    double a;
    double r[STAGES], per_r[STAGES], r_rate[STAGES];
    double Delta[STAGES], G[STAGES]; /* G is g_phiphi */
    double E_c[STAGES], L_c[STAGES];
    double L_c_rate[STAGES];      /* L_c' */
    double plunge_speed2[STAGES]; /* (u^r)^2 of the geodesic plunge, and 0 outside the ISCO */
    double torque[STAGES];        /* -f_phi r' */
    double pull[STAGES];          /* f^r - [r < isco] (r - isco)^2/r^4 */
} panel_terms;

/* Sets one node. The spin is set apart, once for all nodes. */
INLINE void motion_set_terms(const plunge_hole *hole, const clock_reading *at, net_force force,
                             int j, panel_terms *terms) {
    const double a = hole->a, r = at->r, per_r = 1 / r;
    const double fallen = at->above_isco < 0 ? -at->above_isco * per_r : 0; /* isco/r - 1 */
    terms->r[j] = r;
    terms->per_r[j] = per_r;
    terms->r_rate[j] = at->r_rate;
    terms->Delta[j] = at->height * (r - hole->inner_horizon);
    terms->G[j] = r * r + a * a * (1 + 2 * per_r);
    terms->E_c[j] = at->E_c;
    terms->L_c[j] = at->L_c;
    terms->L_c_rate[j] = at->L_c_slope * at->r_rate;
    terms->plunge_speed2[j] = 2 * fallen * fallen * fallen / (3 * hole->isco);
    terms->torque[j] = -force.f_phi * at->r_rate;
    terms->pull[j] = force.f_r - fallen * fallen * per_r * per_r;
}

/* What follows from the unknowns at one node. S is Delta u^t. */
typedef struct {
    double E, L, S, omega;
    double P, P_per_L, P_per_speed2; /* and its two derivatives */
} motion;

/* E follows from u.u = -1, in a form that keeps the digits of E - E_c. */
INLINE motion motion_at(const panel_terms *terms, int j, double speed, double ell) {
    const double a = terms->a, r2 = terms->r[j] * terms->r[j], per_r = terms->per_r[j];
    const double G = terms->G[j], Delta = terms->Delta[j], E_c = terms->E_c[j], L_c = terms->L_c[j];
    const double L = L_c + ell, S = sqrt(Delta * (L * L + G) + G * r2 * speed * speed);
    const double E_change = (r2 * (speed * speed - terms->plunge_speed2[j]) +
                             ell * (4 * a * E_c * per_r + (1 - 2 * per_r) * (L + L_c))) /
                            (G * E_c - 2 * a * L * per_r + S);
    const double E = E_c + E_change, b = L - a * E, per_r3 = per_r * per_r * per_r;
    const double per_GS = 1 / (G * S), omega = (2 * a * per_r * S + Delta * L) * per_GS;
    const double P_per_E = (6 * a * b * per_r - 2 * a * a * E) * per_r3;
    return (motion){.E = E,
                    .L = L,
                    .S = S,
                    .omega = omega,
                    .P = (ell * (L + L_c) - a * a * E_change * (E + E_c) -
                          3 * (ell - a * E_change) * (b + L_c - a * E_c) * per_r) *
                         per_r3,
                    .P_per_L = (2 * L - 6 * b * per_r) * per_r3 + P_per_E * omega,
                    .P_per_speed2 = P_per_E * r2 * G * per_GS / 2};
}

/* The ell of the circular orbit that the radial force holds: the root of P + f^r, by Newton's
 * method. Far out ell/L_c is small, so four steps reach rounding. */
INLINE double motion_circular_ell(const panel_terms *terms, int j) {
    double ell = 0;
#pragma GCC unroll 4
    for (int step = 0; step < 4; step++) {
        const motion now = motion_at(terms, j, 0, ell);
        ell -= (terms->pull[j] + now.P) / now.P_per_L;
    }
    return ell;
}

/* Newton's first guess: the speed of the adiabatic inspiral, or of the geodesic plunge. At the ISCO
 * one diverges and the other vanishes, so each is rounded off through the transition. The two
 * factors that do so are tuned, and affect only the number of Newton steps. */
INLINE double motion_guess_speed(const orbit_clock *clock, const clock_reading *at,
                                 const panel_terms *terms, int j) {
    const double outer_rounding = 0.7 * clock->transition_width;
    const double inner_rounding = 0.75 * clock->transition_speed, above = at->above_isco;
    const double root = sqrt(above > 0 ? above * above + outer_rounding * outer_rounding
                                       : terms->plunge_speed2[j] + inner_rounding * inner_rounding);
    const double adiabatic = terms->torque[j] * above / (terms->L_c_rate[j] * root);
    return above > 0 ? adiabatic : root;
}

#endif
