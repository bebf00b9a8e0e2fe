/* Solves the equations of motion.h by collocation, panel by panel. The equation for ell is a
 * quadrature, so each panel is a Newton solve for log_speed at its nodes. */
#include "motion.h"

#include "core/common/clones.h"

#include <math.h>
#include <string.h>

enum { MOST_NEWTON_STEPS = 40 };

/* The error that is left after a Newton step is about the square of that step. */
static const double LAST_NEWTON_STEP = 1e-8;

plunge_event orbit_event(const clock_reading *at, double log_speed, double ell) {
    return motion_event(at, log_speed, ell);
}

/* Fills the terms and the depths, and puts a guess into log_speed. */
static plunge_status prepare_panel(forced_orbit *orbit, size_t panel, panel_terms *terms,
                                   plunge_error *error) {
    const force_model *forces = &orbit->equations->forces;
    const size_t first = panel * STAGES + 1;
    double *log_speed = orbit->log_speed + first;
    for (int j = 0; j < STAGES; j++) {
        terms->at[j] = clock_read(&orbit->clock, panel, orbit->equations->rule.stages.nodes[j]);
        const clock_reading *at = &terms->at[j];
        const net_force force = forces_at(forces, orbit->nu, orbit->charge, at->depth);
        if (at->above_isco > 0 && !(force.f_phi < 0))
            return forces_refuse(forces, orbit->nu, orbit->charge, at->depth, error);
        motion_set_terms(orbit->clock.hole, force, j, terms);
        orbit->depth[first + j] = at->depth;
        log_speed[j] = motion_guess_log_speed(&orbit->clock, at, force.f_phi);
    }
    /* The first node is very near the panel's start, so shift the guess to agree with that. */
    const double shift = panel > 0 ? log_speed[-1] - log_speed[0] : 0;
    for (int j = 0; j < STAGES; j++)
        log_speed[j] += shift;
    return PLUNGE_OK;
}

/* A row holds one row of the Jacobian, the right-hand side, and padding up to whole vectors. */
enum { VECTOR = 4, ROW = (STAGES + VECTOR) / VECTOR * VECTOR };

/* Gauss-Jordan elimination with pivots. The right-hand side becomes the answer. */
INLINE void solve_linear(double rows[STAGES][ROW]) {
#pragma GCC unroll 12
    for (int k = 0; k < STAGES; k++) {
        int pivot = k;
        for (int i = k + 1; i < STAGES; i++)
            pivot = fabs(rows[i][k]) > fabs(rows[pivot][k]) ? i : pivot;
        const double inverse = 1 / rows[pivot][k];
        const int first = (k + 1) / VECTOR * VECTOR;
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

/* Here and below, log_speed and ell point to the panel's first node, so that index -1 is the
 * panel's start. `L_rate` takes L'. */
INLINE void integrate_ell(const radau *rule, const panel_terms *terms, const double *speed,
                          double *L_rate, double *ell) {
    double ell_rate[STAGES];
    for (int j = 0; j < STAGES; j++) {
        L_rate[j] = terms->torque[j] / speed[j];
        ell_rate[j] = L_rate[j] - terms->L_c_rate[j];
    }
    for (int i = 0; i < STAGES; i++)
        ell[i] = ell[-1] + weighted_sum(STAGES, rule->integral[i], ell_rate);
}

/* Returns the size of the step. A step is cut to 1, a factor of e in the speed. */
ALSO_WITH_FMA static double newton_step(const radau *rule, const panel_terms *terms,
                                        double *log_speed, double *ell) {
    double speed[STAGES], L_rate[STAGES], rise[STAGES], size = 0;
    _Alignas(32) double rows[STAGES][ROW] = {{0}};
    for (int j = 0; j < STAGES; j++) {
        speed[j] = exp(log_speed[j]);
        rise[j] = log_speed[j] - log_speed[-1];
    }
    integrate_ell(rule, terms, speed, L_rate, ell);
    for (int i = 0; i < STAGES; i++) {
        const double square = speed[i] * speed[i];
        const double inertia = square * weighted_sum(STAGES, rule->derivative[i], rise);
        const double stiffness = motion_radial_stiffness(terms, i, ell[i]);
        for (int j = 0; j < STAGES; j++)
            rows[i][j] =
                square * rule->derivative[i][j] + stiffness * rule->integral[i][j] * L_rate[j];
        rows[i][i] += 2 * inertia;
        rows[i][STAGES] = motion_radial_force(terms, i, ell[i]) - inertia;
    }
    solve_linear(rows);
    for (int j = 0; j < STAGES; j++)
        size = fabs(rows[j][STAGES]) <= size ? size : fabs(rows[j][STAGES]);
    for (int j = 0; j < STAGES; j++) {
        const double step = rows[j][STAGES] / (size > 1 ? size : 1);
        log_speed[j] += step;
        speed[j] *= 1 + step; /* used only after the last step, where it is exact to rounding */
    }
    if (size < LAST_NEWTON_STEP)
        integrate_ell(rule, terms, speed, L_rate, ell);
    return size;
}

/* u and phi, counted from the panel's start. sum_from_isco joins the panels. */
static void integrate_time(forced_orbit *orbit, size_t panel, const panel_terms *terms) {
    const radau *rule = &orbit->equations->rule;
    const size_t first = panel * STAGES + 1;
    double u_rate[STAGES], phi_rate[STAGES];
    for (int j = 0; j < STAGES; j++) {
        const plunge_event event =
            motion_event(&terms->at[j], orbit->log_speed[first + j], orbit->ell[first + j]);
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
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        const double size = newton_step(&orbit->equations->rule, &terms, orbit->log_speed + first,
                                        orbit->ell + first);
        if (size < LAST_NEWTON_STEP) {
            integrate_time(orbit, panel, &terms);
            return PLUNGE_OK;
        }
    }
    return PLUNGE_REFUSE(error,
                         "with nu = %.4g and charge = %.4g the orbit does not fall steadily near "
                         "r = %.4g M; a force is too strong or too rough there",
                         orbit->nu, orbit->charge, terms.at[0].r);
}

/* Sums the panels' parts both ways from the ISCO. Summed from the start, the time would reach 1e14
 * and the merger would lose its digits. */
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
    const double isco_depth = 0;
    const double kappa = -forces_at(forces, orbit->nu, orbit->charge, isco_depth).f_phi;
    if (!(kappa > 0))
        return forces_refuse(forces, orbit->nu, orbit->charge, isco_depth, error);
    orbit->clock = clock_for(forces_hole(forces), kappa, refinement);
    orbit->node_count = orbit->clock.panel_count * STAGES + 1;
    return PLUNGE_OK;
}

plunge_status orbit_solve(forced_orbit *orbit, int refinement, plunge_error *error) {
    PLUNGE_TRY(orbit_set_clock(orbit, refinement, error));
    const clock_reading start = clock_read(&orbit->clock, 0, 0);
    const net_force force =
        forces_at(&orbit->equations->forces, orbit->nu, orbit->charge, start.depth);
    orbit->depth[0] = start.depth;
    orbit->ell[0] = motion_starting_ell(orbit->clock.hole, &start, force.f_r);
    orbit->log_speed[0] = motion_guess_log_speed(&orbit->clock, &start, force.f_phi);
    for (size_t panel = 0; panel < orbit->clock.panel_count; panel++)
        PLUNGE_TRY(solve_panel(orbit, panel, error));

    /* The speed at the start was only a guess. The method damps that error by the first node, so
     * extrapolating back from the nodes gives a better value. */
    double weights[STAGES];
    lagrange_weights(&orbit->equations->rule.stages, STAGES, 0, weights);
    orbit->log_speed[0] = weighted_sum(STAGES, weights, orbit->log_speed + 1);
    orbit->omega[0] = motion_event(&start, orbit->log_speed[0], orbit->ell[0]).particle.omega;
    sum_from_isco(&orbit->clock, orbit->u);
    sum_from_isco(&orbit->clock, orbit->phi);
    return PLUNGE_OK;
}
