/* Solves the equations of motion.h by collocation, panel by panel. The equation for ell is a
 * quadrature, so each panel is a Newton solve for log_speed at its nodes. */
#include "motion.h"

#include "core/common/vector_math.h"
#include "core/physics/hole/azimuth_shift.h"

#include <math.h>

enum { MOST_NEWTON_STEPS = 40 };

/* The error that is left after a Newton step is about the square of that step. */
static const double LAST_NEWTON_STEP = 1e-8;

/* The loops over a panel's nodes are marked to be vectorised, as every waveform runs them. */

/* Fills the terms and what depends on the radius alone, and puts a guess into `speed`. */
ALSO_WITH_AVX2 static void prepare_panel(forced_orbit *orbit, size_t panel,
                                         panel_terms *restrict terms, double *restrict speed) {
    const orbit_clock clock = orbit->clock; /* copies, which no store in the loop can change */
    const plunge_hole hole = *clock.hole;
    const size_t first = panel * STAGES + 1;
    double *depth = orbit->depth + first, *r = orbit->r + first;
    clock_reading at[STAGES];
    net_force force[STAGES];
    clock_read_stages(&clock, panel, orbit->rule->stages.nodes, at);
    for (int j = 0; j < STAGES; j++) {
        depth[j] = at[j].depth;
        r[j] = at[j].r;
    }
    forces_at_points(orbit->forces, &orbit->strengths, STAGES, depth, r, force);
    terms->a = hole.a;
#pragma omp simd
    for (int j = 0; j < STAGES; j++) {
        motion_set_terms(&hole, &at[j], force[j], j, terms);
        speed[j] = motion_guess_speed(&clock, &at[j], terms, j);
        orbit->azimuth_shift[first + j] =
            azimuth_shift_with(vector_log, &hole, at[j].r, at[j].height);
    }
}

/* Gauss-Jordan elimination on the columns of the Jacobian. A last column holds the right-hand side,
 * and becomes the answer. Radau's matrices are nearly triangular, so it needs no pivoting, and
 * Newton's next step would mend any digits that it lost. */
INLINE void solve_linear(double columns[STAGES + 1][STAGES]) {
#pragma GCC unroll 12
    for (int k = 0; k < STAGES; k++) {
        const double inverse = 1 / columns[k][k];
        for (int j = k + 1; j <= STAGES; j++) {
            const double factor = columns[j][k] * inverse;
#pragma omp simd
            for (int i = 0; i < STAGES; i++)
                columns[j][i] = i == k ? factor : columns[j][i] - factor * columns[k][i];
        }
    }
}

/* Here and below, log_speed and ell point to the panel's first node, so that index -1 is the
 * panel's start. `L_rate` takes L'. */
INLINE void integrate_ell(const radau *rule, const panel_terms *terms, const double *speed,
                          double *L_rate, double *ell) {
    double ell_rate[STAGES];
#pragma omp simd
    for (int j = 0; j < STAGES; j++) {
        L_rate[j] = terms->torque[j] / speed[j];
        ell_rate[j] = L_rate[j] - terms->L_c_rate[j];
    }
    const double start = ell[-1];
#pragma omp simd
    for (int i = 0; i < STAGES; i++)
        ell[i] = start + radau_integral(rule, i, ell_rate);
}

/* Returns the size of the step. A step is cut to 1, a factor of e in the speed. */
INLINE double newton_step(const radau *rule, const panel_terms *terms, double *speed,
                          double *log_speed, double *ell) {
    double L_rate[STAGES], rise[STAGES], stiffness[STAGES], diagonal[STAGES], size = 0;
    _Alignas(32) double columns[STAGES + 1][STAGES];
    double *steps = columns[STAGES];
    integrate_ell(rule, terms, speed, L_rate, ell);
    for (int j = 0; j < STAGES; j++)
        rise[j] = log_speed[j] - log_speed[-1];
#pragma omp simd
    for (int i = 0; i < STAGES; i++) {
        const motion now = motion_at(terms, i, speed[i], ell[i]);
        const double r_rate = terms->r_rate[i], per_speed2 = r_rate / (speed[i] * speed[i]);
        const double log_speed_rate = radau_derivative(rule, i, rise);
        stiffness[i] = per_speed2 * now.P_per_L;
        diagonal[i] = 2 * (log_speed_rate - r_rate * now.P_per_speed2);
        steps[i] = per_speed2 * (terms->pull[i] + now.P) - log_speed_rate;
    }
    for (int j = 0; j < STAGES; j++)
#pragma omp simd
        for (int i = 0; i < STAGES; i++)
            columns[j][i] = rule->derivative[j][i] + (i == j ? diagonal[i] : 0) +
                            stiffness[i] * rule->integral[j][i] * L_rate[j];
    solve_linear(columns);
    for (int j = 0; j < STAGES; j++)
        size = fabs(steps[j]) <= size ? size : fabs(steps[j]);
    const double cut = size > 1 ? 1 / size : 1;
#pragma omp simd
    for (int j = 0; j < STAGES; j++) {
        log_speed[j] += cut * steps[j];
        speed[j] = vector_exp(log_speed[j]);
    }
    if (size < LAST_NEWTON_STEP)
        integrate_ell(rule, terms, speed, L_rate, ell);
    return size;
}

/* The times, phi and the radiated energy, counted from the panel's start. sum_from_isco joins the
 * panels. */
ALSO_WITH_AVX2 static void integrate_time(forced_orbit *orbit, size_t panel,
                                          const panel_terms *terms, const double *speed) {
    const plunge_hole *hole = orbit->clock.hole;
    const size_t first = panel * STAGES + 1;
    const double per_c = panel < orbit->clock.isco ? 0 : 1 / hole->c, isco = hole->isco;
    double u_rate[STAGES], phi_rate[STAGES], late_rate[STAGES], power[STAGES];
#pragma omp simd
    for (int j = 0; j < STAGES; j++) {
        const motion now = motion_at(terms, j, speed[j], orbit->ell[first + j]);
        const double r = terms->r[j], rate = -terms->r_rate[j] / (speed[j] * terms->Delta[j]);
        u_rate[j] = rate * (now.S + (r * r + terms->a * terms->a) * speed[j]);
        phi_rate[j] = rate * now.S * now.omega;
        late_rate[j] = (isco * terms->per_r[j] - 1) * per_c * u_rate[j];
        power[j] = -now.omega * terms->torque[j] / speed[j];
        orbit->omega[first + j] = now.omega;
        orbit->rdot[first + j] = -speed[j] * terms->Delta[j] / now.S;
    }
#pragma omp simd
    for (int i = 0; i < STAGES; i++) {
        orbit->u[first + i] = radau_integral(orbit->rule, i, u_rate);
        orbit->phi[first + i] = radau_integral(orbit->rule, i, phi_rate);
        orbit->late_time[first + i] = radau_integral(orbit->rule, i, late_rate);
        orbit->radiated[first + i] = radau_integral(orbit->rule, i, power);
    }
}

/* Beyond PLUNGE_FARTHEST_RADIUS the radial inertia changes the speed by less than 1e-10. So the
 * orbit passes through the circular ones that the radial force holds. */
INLINE void drift(const radau *rule, const panel_terms *terms, double *speed, double *log_speed,
                  double *ell) {
    double rise[STAGES];
    const double start = ell[-1];
#pragma omp simd
    for (int j = 0; j < STAGES; j++) {
        ell[j] = motion_circular_ell(terms, j);
        rise[j] = ell[j] - start;
    }
#pragma omp simd
    for (int i = 0; i < STAGES; i++) {
        speed[i] = terms->torque[i] / (terms->L_c_rate[i] + radau_derivative(rule, i, rise));
        log_speed[i] = vector_log(speed[i]);
    }
}

ALSO_WITH_AVX2 static bool converges(const forced_orbit *orbit, size_t panel,
                                     const panel_terms *terms, double *speed, double *log_speed,
                                     double *ell) {
    if (panel < orbit->clock.near) {
        drift(orbit->rule, terms, speed, log_speed, ell);
        return isfinite(log_speed[STAGES - 1]);
    }
    /* The first node is very near the panel's start, so scale the guess to agree with that. */
    const double scale = panel > orbit->first_panel ? exp(log_speed[-1]) / speed[0] : 1;
#pragma omp simd
    for (int j = 0; j < STAGES; j++) {
        speed[j] *= scale;
        log_speed[j] = vector_log(speed[j]);
    }
    for (int step = 0; step < MOST_NEWTON_STEPS; step++)
        if (newton_step(orbit->rule, terms, speed, log_speed, ell) < LAST_NEWTON_STEP)
            return true;
    return false;
}

static plunge_status solve_panel(forced_orbit *orbit, size_t panel, plunge_error *error) {
    panel_terms terms;
    double speed[STAGES];
    prepare_panel(orbit, panel, &terms, speed);
    const size_t first = panel * STAGES + 1;
    for (int j = 0; j < STAGES; j++)
        if (orbit->depth[first + j] < 0 && !(terms.torque[j] < 0))
            return forces_refuse(orbit->forces, &orbit->strengths, terms.r[j], error);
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
    for (size_t panel = clock->isco; panel < orbit->node_count / STAGES; panel++)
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
    orbit->outline = clock_for(hole, kappa, refinement, orbit->forces->start_radius,
                               orbit->starts_far ? FAR_PANELS : 0);
    return PLUNGE_OK;
}

enum { ARRAYS = 11, OUTLINE_ARRAYS = 2 };

size_t orbit_room_size(int refinement, size_t cuts) {
    const size_t panels =
        FAR_PANELS + refinement * (PLUNGE_ORBIT_PANELS + (cuts - 1) * INSPIRAL_PANELS);
    return ARRAYS * (panels * STAGES + 1) + (size_t)OUTLINE_ARRAYS * MOST_OUTLINE_NODES;
}

static void lay_out(forced_orbit *orbit, size_t cuts, double *room) {
    orbit->cuts = cuts;
    orbit->clock = clock_with_cuts(orbit->outline, cuts);
    orbit->node_count = orbit->clock.panel_count * STAGES + 1;
    double **const arrays[ARRAYS] = {
        &orbit->depth,     &orbit->r,        &orbit->log_speed,    &orbit->ell,
        &orbit->u,         &orbit->phi,      &orbit->omega,        &orbit->rdot,
        &orbit->late_time, &orbit->radiated, &orbit->azimuth_shift};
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

/* Far away a term may outgrow gravity's torque. An imaginary charge's dipole does, and pushes
 * outwards, and any term but the scalar field's might. The orbit starts after those panels. */
static bool can_start_at(const forced_orbit *orbit, size_t panel) {
    const force_model *forces = orbit->forces;
    const bool is_doubtful = forces->may_be_rough && panel < orbit->clock.near;
    if (!is_doubtful && !orbit->is_imaginary)
        return true;
    const clock_reading at = clock_read(&orbit->clock, panel, 0);
    if (is_doubtful)
        return forces_are_steady(forces, &orbit->strengths, at.r, LEAST_TORQUE);
    force_strengths uncharged = orbit->strengths;
    uncharged.charge = 0;
    return forces_at(forces, &orbit->strengths, at.depth, at.r).f_phi <
           LEAST_TORQUE * forces_at(forces, &uncharged, at.depth, at.r).f_phi;
}

static size_t find_first_panel(const forced_orbit *orbit) {
    size_t panel = 0;
    while (panel + 1 < orbit->clock.isco && !can_start_at(orbit, panel))
        panel++;
    return panel;
}

/* The orbit starts on the circular orbit that the radial force holds. */
static void start_orbit(forced_orbit *orbit, size_t node) {
    const clock_reading start = clock_read(&orbit->clock, orbit->first_panel, 0);
    panel_terms terms = {.a = orbit->clock.hole->a};
    motion_set_terms(orbit->clock.hole, &start,
                     forces_at(orbit->forces, &orbit->strengths, start.depth, start.r), 0, &terms);
    orbit->depth[node] = start.depth;
    orbit->r[node] = start.r;
    orbit->azimuth_shift[node] =
        plunge_kerr_azimuth_shift(orbit->clock.hole, start.r, start.height);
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
    const size_t stride = orbit->node_count,
                 late = orbit->clock.panel_count - orbit->clock.light_ring;
    orbit->node_count -= orbit->ends_early ? late / 2 * STAGES : 0;
    for (size_t panel = orbit->first_panel; panel < orbit->node_count / STAGES; panel++)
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
    sum_from_isco(orbit, orbit->radiated);
    for (double *array = room; array < room + ARRAYS * stride; array += stride)
        for (size_t node = 0; node < first; node++)
            array[node] = array[first];
    return PLUNGE_OK;
}
