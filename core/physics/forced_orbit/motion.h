/* The forced orbit's equations of motion (docs/inspiral.md). All of them hold only without spin.
 * They are inline, since every waveform solves them.
 *
 * The unknowns are log_speed = ln(-u^r) and ell = L - L_c. With a prime for d/dz:
 *
 *   ell' = -f_phi r'/speed - L_c'
 *   speed^2 log_speed'/r' = f^r + ell (2 L_c + ell)(r - 3)/r^4 - [r < 6] (r - 6)^2/r^4
 */
#ifndef CORE_PHYSICS_FORCED_ORBIT_MOTION_H
#define CORE_PHYSICS_FORCED_ORBIT_MOTION_H

#include "orbit.h"

#include <math.h>

/* The parts of the equations that do not depend on the unknowns, at each node of a panel. */
typedef struct {
    clock_reading at[STAGES];
    double L_c_rate[STAGES];    /* L_c' */
    double torque[STAGES];      /* -f_phi r' */
    double pull[STAGES];        /* r' (f^r - [r < 6] (r - 6)^2/r^4) */
    double centrifugal[STAGES]; /* r' (r - 3)/r^4 */
} panel_terms;

/* Completes node j, whose clock has been read. */
static inline void motion_set_terms(const plunge_hole *hole, net_force force, int j,
                                    panel_terms *terms) {
    const clock_reading *at = &terms->at[j];
    const bool is_outside = at->above_isco > 0;
    const double above_light_ring = at->r - hole->light_ring;
    const double per_r4 = at->r_rate / (at->r * at->r * at->r * at->r);
    terms->L_c_rate[j] =
        is_outside ? at->L_c * at->above_isco / (2 * at->r * above_light_ring) * at->r_rate : 0;
    terms->torque[j] = -force.f_phi * at->r_rate;
    terms->pull[j] = force.f_r * at->r_rate - (is_outside ? 0 : pow(at->above_isco, 2) * per_r4);
    terms->centrifugal[j] = above_light_ring * per_r4;
}

/* The right-hand side of the radial equation, times r', and its derivative with respect to ell. */
static inline double motion_radial_force(const panel_terms *terms, int j, double ell) {
    return terms->pull[j] + terms->centrifugal[j] * ell * (2 * terms->at[j].L_c + ell);
}

static inline double motion_radial_stiffness(const panel_terms *terms, int j, double ell) {
    return 2 * terms->centrifugal[j] * (terms->at[j].L_c + ell);
}

/* E follows from u.u = -1. */
static inline plunge_event motion_event(const clock_reading *at, double log_speed, double ell) {
    const double r = at->r, speed = exp(log_speed), L = at->L_c + ell;
    const double potential = at->f * (1 + L * L / (r * r)), E = sqrt(speed * speed + potential);
    const plunge_particle particle = {.r = r,
                                      .f = at->f,
                                      .beta = -speed / E,
                                      .one_plus_beta = potential / (E * (E + speed)),
                                      .omega = L * at->f / (r * r * E),
                                      .E = E,
                                      .L = L};
    return (plunge_event){
        .particle = particle, .t_rate = -at->r_rate * E / (speed * at->f), .x = NAN};
}

/* The orbit starts on the circular orbit that the radial force holds: the ell for which the radial
 * equation's right-hand side vanishes. */
static inline double motion_starting_ell(const plunge_hole *hole, const clock_reading *at,
                                         double f_r) {
    const double L2_change = -f_r * pow(at->r, 4) / (at->r - hole->light_ring);
    return L2_change / (at->L_c + sqrt(at->L_c * at->L_c + L2_change));
}

/* Newton's first guess: the speed of the adiabatic inspiral, or of the geodesic plunge. At the ISCO
 * one diverges and the other vanishes, so each is rounded off through the transition. The two
 * factors that do so are tuned, and affect only the number of Newton steps. */
static inline double motion_guess_log_speed(const orbit_clock *clock, const clock_reading *at,
                                            double f_phi) {
    const double outer_rounding = 0.49, inner_rounding = 0.5625;
    const double r = at->r, above = at->above_isco;
    if (above > 0) {
        const double width = clock->transition_width, gap = r - clock->hole->light_ring;
        return log(4 * f_phi * f_phi * gap * gap * gap /
                   (above * above + outer_rounding * width * width)) /
               2;
    }
    const double time = clock->transition_time, cube = time * time * time;
    return log(-above * above * above / (9 * r * r * r) + inner_rounding * cube * cube) / 2;
}

#endif
