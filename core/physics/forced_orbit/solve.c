/* The equations of motion in the clock z, with a prime for d/dz (docs/inspiral.md):
 *
 *   ell' = -f_phi r' e^-q - L_c'
 *   e^2q q'/r' = f^r + ell (2 L_c + ell)(r - 3)/r^4 - [r < 6] (r - 6)^2/r^4
 *
 * The first is a quadrature, so each panel is a Newton solve for q at its nodes. */
#include "orbit.h"

#include "core/common/clones.h"

#include <math.h>
#include <string.h>

enum { MOST_NEWTON_STEPS = 40 };
static const double LAST_NEWTON_STEP = 1e-8; /* what is left after it is its square */

/* What does not depend on the unknowns, at each node. */
typedef struct {
    clock_reading at[STAGES];
    double L_c[STAGES], L_c_rate[STAGES], torque[STAGES]; /* the last is -f_phi r' */
    double pull[STAGES], barrier[STAGES]; /* e^2q q' = pull + barrier ell (2 L_c + ell) */
} panel_terms;

static double circular_L(const clock_reading *at) {
    return at->above_isco > 0 ? at->r / sqrt(at->r - 3) : sqrt(12);
}

plunge_event orbit_event(const clock_reading *at, double q, double ell) {
    const double r = at->r, speed = exp(q), L = circular_L(at) + ell;
    const double potential = at->f * (1 + L * L / (r * r)), E = sqrt(speed * speed + potential);
    const plunge_particle particle = {.r = r,
                                      .f = at->f,
                                      .beta = -speed / E,
                                      .one_plus_beta = potential / (E * (E + speed)),
                                      .omega = L * at->f / (r * r * E),
                                      .E = E,
                                      .L = L};
    return (plunge_event){particle, -at->r_rate * E / (speed * at->f), NAN};
}

/* The adiabatic inspiral, or the geodesic plunge, rounded off in the transition. */
static double guess_q(const orbit_clock *clock, const clock_reading *at, double f_phi) {
    const double r = at->r, above = at->above_isco, k3 = clock->k * clock->k * clock->k;
    if (above > 0)
        return log(4 * f_phi * f_phi * (r - 3) * (r - 3) * (r - 3) /
                   (above * above + 0.49 * clock->Delta * clock->Delta)) /
               2;
    return log(-above * above * above / (9 * r * r * r) + 0.5625 * k3 * k3) / 2;
}

/* Also puts a guess into q. */
static plunge_status prepare_panel(forced_orbit *orbit, size_t panel, panel_terms *terms,
                                   plunge_error *error) {
    const force_model *forces = &orbit->equations->forces;
    double *q = orbit->q + panel * STAGES + 1;
    for (int j = 0; j < STAGES; j++) {
        const clock_reading at = terms->at[j] =
            clock_read(&orbit->clock, panel, orbit->equations->rule.stages.nodes[j]);
        const net_force force = forces_at(forces, orbit->nu, orbit->charge, at.depth);
        const bool is_outside = at.above_isco > 0;
        if (is_outside && !(force.f_phi < 0))
            return forces_refuse(forces, orbit->nu, orbit->charge, at.depth, error);
        const double per_r4 = at.r_rate / (at.r * at.r * at.r * at.r);
        terms->L_c[j] = circular_L(&at);
        terms->L_c_rate[j] =
            is_outside ? terms->L_c[j] * at.above_isco / (2 * at.r * (at.r - 3)) * at.r_rate : 0;
        terms->torque[j] = -force.f_phi * at.r_rate;
        terms->pull[j] = force.f_r * at.r_rate - (is_outside ? 0 : pow(at.above_isco, 2) * per_r4);
        terms->barrier[j] = (at.r - 3) * per_r4;
        orbit->depth[panel * STAGES + 1 + j] = at.depth;
        q[j] = guess_q(&orbit->clock, &at, force.f_phi);
    }
    /* The first node is within a hundredth of the panel from its start. */
    const double shift = panel ? q[-1] - q[0] : 0;
    for (int j = 0; j < STAGES; j++)
        q[j] += shift;
    return PLUNGE_OK;
}

/* A row of the Jacobian, the right-hand side, and padding up to whole vectors. */
enum { ROW = 16 };

/* Gauss-Jordan elimination with pivots. The right-hand side becomes the answer. */
INLINE void solve_linear(double rows[STAGES][ROW]) {
#pragma GCC unroll 12
    for (int k = 0; k < STAGES; k++) {
        int pivot = k;
        for (int i = k + 1; i < STAGES; i++)
            pivot = fabs(rows[i][k]) > fabs(rows[pivot][k]) ? i : pivot;
        const double inverse = 1 / rows[pivot][k];
        const int first = (k + 1) / 4 * 4;
        double chosen[ROW];
        for (int j = first; j < ROW; j++)
            chosen[j] = rows[pivot][j] * inverse;
        if (pivot != k)
            memcpy(rows[pivot], rows[k], sizeof rows[k]);
        for (int i = 0; i < STAGES; i++) {
            const double factor = rows[i][k];
            for (int j = first; j < ROW; j++)
                rows[i][j] -= factor * chosen[j];
        }
        for (int j = first; j < ROW; j++)
            rows[k][j] = chosen[j];
    }
}

/* Here and below, q and ell point to the panel's first node, with its start before that. */
INLINE void integrate_ell(const radau *rule, const panel_terms *terms, const double *speed,
                          double *loss, double *ell) {
    double rate[STAGES];
    for (int j = 0; j < STAGES; j++) {
        loss[j] = terms->torque[j] / speed[j];
        rate[j] = loss[j] - terms->L_c_rate[j];
    }
    for (int i = 0; i < STAGES; i++)
        ell[i] = ell[-1] + weighted_sum(STAGES, rule->integral[i], rate);
}

/* Returns the size of the step. */
ALSO_WITH_FMA static double newton_step(const radau *rule, const panel_terms *terms, double *q,
                                        double *ell) {
    double speed[STAGES], loss[STAGES], rise[STAGES], size = 0;
    _Alignas(32) double rows[STAGES][ROW] = {{0}};
    for (int j = 0; j < STAGES; j++) {
        speed[j] = exp(q[j]);
        rise[j] = q[j] - q[-1];
    }
    integrate_ell(rule, terms, speed, loss, ell);
    for (int i = 0; i < STAGES; i++) {
        const double square = speed[i] * speed[i];
        const double inertia = square * weighted_sum(STAGES, rule->derivative[i], rise);
        const double stiffness = 2 * terms->barrier[i] * (terms->L_c[i] + ell[i]);
        for (int j = 0; j < STAGES; j++)
            rows[i][j] =
                square * rule->derivative[i][j] + stiffness * rule->integral[i][j] * loss[j];
        rows[i][i] += 2 * inertia;
        rows[i][STAGES] =
            terms->pull[i] + terms->barrier[i] * ell[i] * (2 * terms->L_c[i] + ell[i]) - inertia;
    }
    solve_linear(rows);
    for (int j = 0; j < STAGES; j++)
        size = fabs(rows[j][STAGES]) <= size ? size : fabs(rows[j][STAGES]);
    for (int j = 0; j < STAGES; j++) {
        const double step = rows[j][STAGES] / (size > 1 ? size : 1);
        q[j] += step;
        speed[j] *= 1 + step; /* exact to rounding, by the last step */
    }
    if (size < LAST_NEWTON_STEP)
        integrate_ell(rule, terms, speed, loss, ell);
    return size;
}

/* u and phi from the panel's start, which sum_from_isco completes. */
static void integrate_time(forced_orbit *orbit, size_t panel, const panel_terms *terms) {
    const radau *rule = &orbit->equations->rule;
    const size_t first = panel * STAGES + 1;
    double u_rate[STAGES], phi_rate[STAGES];
    for (int j = 0; j < STAGES; j++) {
        const plunge_event event =
            orbit_event(&terms->at[j], orbit->q[first + j], orbit->ell[first + j]);
        u_rate[j] = event.t_rate * (1 - event.particle.beta);
        phi_rate[j] = event.t_rate * event.particle.omega;
        orbit->omega[first + j] = event.particle.omega;
    }
    for (int i = 0; i < STAGES; i++) {
        orbit->u[first + i] = weighted_sum(STAGES, rule->integral[i], u_rate);
        orbit->phi[first + i] = weighted_sum(STAGES, rule->integral[i], phi_rate);
    }
}

static plunge_status solve_panel(forced_orbit *orbit, size_t panel, plunge_error *error) {
    panel_terms terms;
    PLUNGE_TRY(prepare_panel(orbit, panel, &terms, error));
    const size_t first = panel * STAGES + 1;
    for (int step = 0; step < MOST_NEWTON_STEPS; step++)
        if (newton_step(&orbit->equations->rule, &terms, orbit->q + first, orbit->ell + first) <
            LAST_NEWTON_STEP) {
            integrate_time(orbit, panel, &terms);
            return PLUNGE_OK;
        }
    return PLUNGE_REFUSE(error,
                         "with nu = %.4g and charge = %.4g the orbit does not fall steadily near "
                         "r = %.4g M; a force is too strong or too rough there",
                         orbit->nu, orbit->charge, terms.at[0].r);
}

/* Summed from r = 200, the time would reach 1e14 and the merger would lose its digits. */
static void sum_from_isco(const orbit_clock *clock, double *values) {
    double end = 0;
    for (size_t panel = clock->isco; panel-- > 0;) {
        double *nodes = values + panel * STAGES + 1;
        const double start = end - nodes[STAGES - 1];
        for (int j = 0; j < STAGES - 1; j++)
            nodes[j] += start;
        nodes[STAGES - 1] = end;
        end = start;
    }
    values[0] = end;
    for (size_t panel = clock->isco; panel < clock->panel_count; panel++)
        for (int j = 1; j <= STAGES; j++)
            values[panel * STAGES + j] += values[panel * STAGES];
}

plunge_status orbit_set_clock(forced_orbit *orbit, int refinement, plunge_error *error) {
    const force_model *forces = &orbit->equations->forces;
    const double kappa = -forces_at(forces, orbit->nu, orbit->charge, 0).f_phi;
    if (!(kappa > 0))
        return forces_refuse(forces, orbit->nu, orbit->charge, 0, error);
    orbit->clock = clock_for(kappa, refinement);
    orbit->node_count = orbit->clock.panel_count * STAGES + 1;
    return PLUNGE_OK;
}

plunge_status orbit_solve(forced_orbit *orbit, int refinement, plunge_error *error) {
    PLUNGE_TRY(orbit_set_clock(orbit, refinement, error));
    /* It starts on the circular orbit that the radial force holds. */
    const clock_reading start = clock_read(&orbit->clock, 0, 0);
    const net_force force =
        forces_at(&orbit->equations->forces, orbit->nu, orbit->charge, start.depth);
    const double L_c = circular_L(&start), excess = -force.f_r * pow(start.r, 4) / (start.r - 3);
    orbit->depth[0] = start.depth;
    orbit->ell[0] = excess / (L_c + sqrt(L_c * L_c + excess));
    orbit->q[0] = guess_q(&orbit->clock, &start, force.f_phi);
    for (size_t panel = 0; panel < orbit->clock.panel_count; panel++)
        PLUNGE_TRY(solve_panel(orbit, panel, error));
    /* The nodes have forgotten the guess at the start, and know better. */
    double weights[STAGES];
    lagrange_weights(&orbit->equations->rule.stages, STAGES, 0, weights);
    orbit->q[0] = weighted_sum(STAGES, weights, orbit->q + 1);
    orbit->omega[0] = orbit_event(&start, orbit->q[0], orbit->ell[0]).particle.omega;
    sum_from_isco(&orbit->clock, orbit->u);
    sum_from_isco(&orbit->clock, orbit->phi);
    return PLUNGE_OK;
}
