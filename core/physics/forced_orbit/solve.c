/* Solves the equations of motion.h by collocation, panel by panel. The equation for ell is a
 * quadrature, so each panel is a Newton solve for log_speed at its nodes. */
#include "motion.h"

#include <math.h>
#include <string.h>

enum { MOST_NEWTON_STEPS = 40 };

/* The error that is left after a Newton step is about the square of that step. */
static const double LAST_NEWTON_STEP = 1e-8;

/* Below this, four terms of the exponential of a step are exact to rounding. */
static const double SMALL_STEP = 2e-4;

/* Fills the terms, the depths and the radii, and puts a guess into `speed`. */
static plunge_status prepare_panel(forced_orbit *orbit, size_t panel, panel_terms *terms,
                                   double *speed, plunge_error *error) {
    const size_t first = panel * STAGES + 1;
    for (int j = 0; j < STAGES; j++) {
        const clock_reading at = clock_read(&orbit->clock, panel, orbit->rule->stages.nodes[j]);
        const net_force force = forces_at(orbit->forces, &orbit->strengths, at.depth, at.r);
        if (at.above_isco > 0 && !(force.f_phi < 0))
            return forces_refuse(orbit->forces, &orbit->strengths, at.r, error);
        motion_set_terms(orbit->clock.hole, &at, force, j, terms);
        orbit->depth[first + j] = at.depth;
        orbit->r[first + j] = at.r;
        speed[j] = motion_guess_speed(&orbit->clock, &at, terms, j);
    }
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
ALSO_WITH_FMA static double newton_step(const radau *rule, const panel_terms *terms, double *speed,
                                        double *log_speed, double *ell) {
    double L_rate[STAGES], rise[STAGES], size = 0;
    double force[STAGES], stiffness[STAGES], give[STAGES];
    _Alignas(32) double rows[STAGES][ROW] = {{0}};
    integrate_ell(rule, terms, speed, L_rate, ell);
    for (int j = 0; j < STAGES; j++) {
        const motion now = motion_at(terms, j, speed[j], ell[j]);
        rise[j] = log_speed[j] - log_speed[-1];
        force[j] = terms->r_rate[j] * (terms->pull[j] + now.P);
        stiffness[j] = terms->r_rate[j] * now.P_per_L;
        give[j] = terms->r_rate[j] * now.P_per_speed2;
    }
    for (int i = 0; i < STAGES; i++) {
        const double square = speed[i] * speed[i];
        const double inertia = square * weighted_sum(STAGES, rule->derivative[i], rise);
        for (int j = 0; j < STAGES; j++)
            rows[i][j] =
                square * rule->derivative[i][j] + stiffness[i] * rule->integral[i][j] * L_rate[j];
        rows[i][i] += 2 * (inertia - give[i] * square);
        rows[i][STAGES] = force[i] - inertia;
    }
    solve_linear(rows);
    for (int j = 0; j < STAGES; j++)
        size = fabs(rows[j][STAGES]) <= size ? size : fabs(rows[j][STAGES]);
    for (int j = 0; j < STAGES; j++) {
        const double step = rows[j][STAGES] / (size > 1 ? size : 1);
        log_speed[j] += step;
        speed[j] = size < SMALL_STEP ? speed[j] * (1 + step * (1 + step * (1 + step / 3) / 2))
                                     : exp(log_speed[j]);
    }
    if (size < LAST_NEWTON_STEP)
        integrate_ell(rule, terms, speed, L_rate, ell);
    return size;
}

/* The times and phi, counted from the panel's start. sum_from_isco joins the panels. */
ALSO_WITH_FMA static void integrate_time(forced_orbit *orbit, size_t panel,
                                         const panel_terms *terms, const double *speed) {
    const plunge_hole *hole = orbit->clock.hole;
    const size_t first = panel * STAGES + 1;
    const double per_c = panel < orbit->clock.isco ? 0 : 1 / hole->c, isco = hole->isco;
    double u_rate[STAGES], phi_rate[STAGES], late_rate[STAGES], omega[STAGES], rdot[STAGES];
    for (int j = 0; j < STAGES; j++) {
        const motion now = motion_at(terms, j, speed[j], orbit->ell[first + j]);
        const double r = terms->r[j], rate = -terms->r_rate[j] / (speed[j] * terms->Delta[j]);
        u_rate[j] = rate * (now.S + (r * r + terms->a * terms->a) * speed[j]);
        phi_rate[j] = rate * now.S * now.omega;
        late_rate[j] = (isco * terms->per_r[j] - 1) * per_c * u_rate[j];
        omega[j] = now.omega;
        rdot[j] = -speed[j] * terms->Delta[j] / now.S;
    }
    for (int i = 0; i < STAGES; i++) {
        const double *weights = orbit->rule->integral[i];
        orbit->u[first + i] = weighted_sum(STAGES, weights, u_rate);
        orbit->phi[first + i] = weighted_sum(STAGES, weights, phi_rate);
        orbit->late_time[first + i] = weighted_sum(STAGES, weights, late_rate);
        orbit->omega[first + i] = omega[i];
        orbit->rdot[first + i] = rdot[i];
    }
}

/* Beyond PLUNGE_FARTHEST_RADIUS the radial inertia changes the speed by less than 1e-10. So the
 * orbit passes through the circular ones that the radial force holds. */
ALSO_WITH_FMA static void drift(const radau *rule, const panel_terms *terms, double *speed,
                                double *log_speed, double *ell) {
    double rise[STAGES];
    for (int j = 0; j < STAGES; j++)
        rise[j] = motion_circular_ell(terms, j);
    for (int j = 0; j < STAGES; j++) {
        ell[j] = rise[j];
        rise[j] -= ell[-1];
    }
    for (int i = 0; i < STAGES; i++) {
        const double ell_rate = weighted_sum(STAGES, rule->derivative[i], rise);
        speed[i] = terms->torque[i] / (terms->L_c_rate[i] + ell_rate);
        log_speed[i] = log(speed[i]);
    }
}

static bool converges(const forced_orbit *orbit, size_t panel, const panel_terms *terms,
                      double *speed, double *log_speed, double *ell) {
    if (panel < orbit->clock.near) {
        drift(orbit->rule, terms, speed, log_speed, ell);
        return isfinite(log_speed[STAGES - 1]);
    }
    /* The first node is very near the panel's start, so scale the guess to agree with that. */
    const double scale = panel > orbit->first_panel ? exp(log_speed[-1]) / speed[0] : 1;
    for (int j = 0; j < STAGES; j++)
        log_speed[j] = log(speed[j] *= scale);
    for (int step = 0; step < MOST_NEWTON_STEPS; step++)
        if (newton_step(orbit->rule, terms, speed, log_speed, ell) < LAST_NEWTON_STEP)
            return true;
    return false;
}

static plunge_status solve_panel(forced_orbit *orbit, size_t panel, plunge_error *error) {
    panel_terms terms = {0};
    double speed[STAGES] = {0};
    PLUNGE_TRY(prepare_panel(orbit, panel, &terms, speed, error));
    const size_t first = panel * STAGES + 1;
    if (!converges(orbit, panel, &terms, speed, orbit->log_speed + first, orbit->ell + first))
        return PLUNGE_REFUSE(error,
                             "with nu = %.4g and charge = %.4g the orbit does not fall steadily "
                             "near r = %.4g M; a force is too strong or too rough there",
                             orbit->nu, orbit->charge, terms.r[0]);
    integrate_time(orbit, panel, &terms, speed);
    return PLUNGE_OK;
}

/* Sums the panels' parts both ways from the ISCO. Summed from the start, the time would reach 1e14
 * and the merger would lose its digits. */
static void sum_from_isco(const forced_orbit *orbit, double *values) {
    const orbit_clock *clock = &orbit->clock;
    double end = 0;
    for (size_t panel = clock->isco; panel-- > orbit->first_panel;) {
        double *nodes = values + panel * STAGES + 1;
        const double start = end - nodes[STAGES - 1];
        for (int j = 0; j < STAGES - 1; j++)
            nodes[j] += start;
        nodes[STAGES - 1] = end;
        end = start;
    }
    values[orbit->first_panel * STAGES] = end;
    for (size_t panel = clock->isco; panel < clock->panel_count; panel++)
        for (int j = 1; j <= STAGES; j++)
            values[panel * STAGES + j] += values[panel * STAGES];
}

plunge_status orbit_set_outline(forced_orbit *orbit, int refinement, plunge_error *error) {
    const plunge_hole *hole = forces_hole(orbit->forces);
    orbit->strengths = (force_strengths){
        .nu = orbit->nu, .charge = orbit->charge, .is_imaginary = orbit->is_imaginary};
    forces_guard(orbit->forces, &orbit->strengths);
    const double kappa = forces_kappa(orbit->forces, orbit->strengths);
    if (!(kappa > 0))
        return forces_refuse(orbit->forces, &orbit->strengths, hole->isco, error);
    orbit->outline = clock_for(hole, kappa, refinement, orbit->starts_far ? FAR_PANELS : 0);
    return PLUNGE_OK;
}

enum { ARRAYS = 9, OUTLINE_ARRAYS = 2 };

size_t orbit_room_size(int refinement, size_t cuts) {
    const size_t panels =
        FAR_PANELS + refinement * (PLUNGE_ORBIT_PANELS + (cuts - 1) * INSPIRAL_PANELS);
    return ARRAYS * (panels * STAGES + 1) + (size_t)OUTLINE_ARRAYS * MOST_OUTLINE_NODES;
}

static void lay_out(forced_orbit *orbit, size_t cuts, double *room) {
    orbit->cuts = cuts;
    orbit->clock = clock_with_cuts(orbit->outline, cuts);
    orbit->node_count = orbit->clock.panel_count * STAGES + 1;
    double **const arrays[ARRAYS] = {&orbit->depth, &orbit->r,    &orbit->log_speed,
                                     &orbit->ell,   &orbit->u,    &orbit->phi,
                                     &orbit->omega, &orbit->rdot, &orbit->late_time};
    for (size_t k = 0; k < ARRAYS; k++, room += orbit->node_count)
        *arrays[k] = room;
    orbit->outline_depth = cuts == 1 ? orbit->depth : room;
    orbit->outline_r = cuts == 1 ? orbit->r : room + MOST_OUTLINE_NODES;
    for (size_t panel = 0; cuts > 1 && panel < orbit->outline.panel_count; panel++)
        for (size_t j = panel > 0; j < PANEL_POINTS; j++) {
            const clock_reading at =
                clock_read(&orbit->outline, panel, orbit->rule->dense.nodes[j]);
            orbit->outline_depth[panel * STAGES + j] = at.depth;
            orbit->outline_r[panel * STAGES + j] = at.r;
        }
}

/* An imaginary charge's dipole pushes outwards, and far away it wins. The orbit then starts where
 * at least this share of gravity's torque is left. */
static const double LEAST_TORQUE = 0.4;

static size_t find_first_panel(const forced_orbit *orbit) {
    force_strengths uncharged = orbit->strengths;
    uncharged.charge = 0;
    size_t panel = 0;
    for (; orbit->is_imaginary && panel + 1 < orbit->clock.isco; panel++) {
        const clock_reading at = clock_read(&orbit->clock, panel, 0);
        if (forces_at(orbit->forces, &orbit->strengths, at.depth, at.r).f_phi <
            LEAST_TORQUE * forces_at(orbit->forces, &uncharged, at.depth, at.r).f_phi)
            break;
    }
    return panel;
}

/* The orbit starts on the circular orbit that the radial force holds. */
static void start_orbit(forced_orbit *orbit, size_t node) {
    const clock_reading start = clock_read(&orbit->clock, orbit->first_panel, 0);
    panel_terms terms;
    motion_set_terms(orbit->clock.hole, &start,
                     forces_at(orbit->forces, &orbit->strengths, start.depth, start.r), 0, &terms);
    orbit->depth[node] = start.depth;
    orbit->r[node] = start.r;
    orbit->ell[node] = motion_circular_ell(&terms, 0);
    orbit->log_speed[node] = log(motion_guess_speed(&orbit->clock, &start, &terms, 0));
    orbit->omega[node] = motion_at(&terms, 0, 0, orbit->ell[node]).omega;
}

plunge_status orbit_solve(forced_orbit *orbit, int refinement, size_t cuts, double *room,
                          plunge_error *error) {
    PLUNGE_TRY(orbit_set_outline(orbit, refinement, error));
    lay_out(orbit, cuts, room);
    orbit->first_panel = find_first_panel(orbit);
    const size_t first = orbit->first_panel * STAGES;
    start_orbit(orbit, first);
    for (size_t panel = orbit->first_panel; panel < orbit->clock.panel_count; panel++)
        PLUNGE_TRY(solve_panel(orbit, panel, error));

    /* The speed at the start was only a guess. The method damps that error by the first node, so
     * extrapolating back from the nodes gives a better value. */
    double weights[STAGES];
    lagrange_weights(&orbit->rule->stages, STAGES, 0, weights);
    orbit->log_speed[first] = weighted_sum(STAGES, weights, orbit->log_speed + first + 1);
    orbit->rdot[first] =
        -exp(orbit->log_speed[first]) / plunge_circular_u_t(orbit->clock.hole, orbit->r[first]);
    sum_from_isco(orbit, orbit->u);
    sum_from_isco(orbit, orbit->phi);
    sum_from_isco(orbit, orbit->late_time);
    for (double *array = room; array < room + ARRAYS * orbit->node_count;
         array += orbit->node_count)
        for (size_t node = 0; node < first; node++)
            array[node] = array[first];
    return PLUNGE_OK;
}
