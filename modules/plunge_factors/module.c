/* What the IMR model lacks on the plunge, at order nu and without spin (docs/inspiral.md). Its own
 * change of the waves is compared with the true one, H_second. Two more forces are fitted so that
 * the phases of (2,2) agree. What is then left of each mode's size is its factor. */
#include "plunge_factors.h"

#include <internal/amplitudes.h>
#include <plunge/fits.h>
#include <plunge/geodesic.h>
#include <plunge/qnm.h>

#include <math.h>
#include <string.h>

#define AXIS "x_" PLUNGE_FACTOR_STEM

/* Every function is kept at Chebyshev's nodes in x. They begin a little after H_second does, and
 * end well after the peak of |h22|. */
enum { NODES = 40 };
static const double FIRST_X = 0.17, LAST_X = 0.81;

/* The two waves may also differ by a time and a phase, which mean nothing. */
enum { TIME_SHIFT = KNOWN_FORCES, PHASE_SHIFT = TRIALS, UNKNOWNS };

typedef struct {
    const plunge_results *trials, *second_order;
    double x[NODES], u[NODES], u_rate[NODES]; /* the rate is with the nodes' own coordinate */
    plunge_particle particles[NODES];
    double derivative[NODES][NODES], integral[NODES][NODES];
    double delays[TRIALS][NODES], turns[TRIALS][NODES]; /* each trial's change of t and of phi */
    double late_time[NODES];                            /* the integral of x^2 du */
} comparison;

static plunge_status sample(const comparison *self, const plunge_results *results, const char *name,
                            double complex *values, plunge_error *error) {
    plunge_curve curve;
    PLUNGE_TRY(plunge_results_curve(results, name, &curve, error));
    for (int k = 0; k < NODES; k++) {
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, self->x[k]);
        values[k] =
            curve.is_complex ? amplitude_at(&curve, point) : plunge_curve_real(&curve, point);
    }
    return PLUNGE_OK;
}

static void integrate_in_u(const comparison *self, const double *rates, double *sums) {
    for (int i = 0; i < NODES; i++) {
        sums[i] = 0;
        for (int j = 0; j < NODES; j++)
            sums[i] += self->integral[i][j] * rates[j] * self->u_rate[j];
    }
}

static plunge_term trial_term(const comparison *self, int trial) {
    plunge_term term = {0};
    for (size_t k = 0; plunge_results_term(self->trials, k, &term); k++)
        if (strcmp(term.name, TRIAL_NAMES[trial]) == 0)
            break;
    return term;
}

/* A force changes when, and at what azimuth, the particle passes each radius. */
static plunge_status follow_trial(comparison *self, int trial, plunge_error *error) {
    const plunge_term term = trial_term(self, trial);
    double complex rdot_1[NODES], omega_1[NODES];
    PLUNGE_TRY(
        sample(self, self->trials, plunge_term_variable(&term, "rdot_1").text, rdot_1, error));
    PLUNGE_TRY(
        sample(self, self->trials, plunge_term_variable(&term, "omega_1").text, omega_1, error));
    double slowing[NODES], turning[NODES];
    for (int k = 0; k < NODES; k++) {
        const plunge_particle p = self->particles[k];
        slowing[k] = -creal(rdot_1[k]) / (p.f * p.beta) / (1 - p.beta);
        turning[k] = creal(omega_1[k]) / (1 - p.beta) + p.omega * slowing[k];
    }
    integrate_in_u(self, slowing, self->delays[trial]);
    integrate_in_u(self, turning, self->turns[trial]);
    return PLUNGE_OK;
}

static plunge_status prepare(comparison *self, plunge_error *error) {
    const double half_span = (LAST_X - FIRST_X) / 2;
    double x_squared[NODES];
    plunge_chebyshev_derivative(NODES, self->derivative[0]);
    plunge_chebyshev_integral(NODES, self->integral[0]);
    for (int k = 0; k < NODES; k++) {
        const double x = self->x[k] = FIRST_X + half_span * (1 + plunge_chebyshev_node(NODES, k));
        const plunge_particle p = self->particles[k] =
            plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, x));
        self->u[k] = plunge_delay_after_light_ring(atanh(x));
        self->u_rate[k] = half_span * (1 - p.beta) * p.dt_dT / (1 - x * x);
        x_squared[k] = x * x;
    }
    integrate_in_u(self, x_squared, self->late_time);
    for (int trial = 0; trial < TRIALS; trial++)
        PLUNGE_TRY(follow_trial(self, trial, error));
    return PLUNGE_OK;
}

/* The remnant's QNM less the first hole's, per nu: the hole gains the particle's E and L. */
static plunge_status find_qnm_change(plunge_lm mode, double complex *change, plunge_error *error) {
    const double step = 1e-4; /* of a central difference in the spin */
    const plunge_hole *hole = plunge_schwarzschild();
    double complex slow = 0, fast = 0;
    PLUNGE_TRY(plunge_kerr_qnm_frequency(-2, mode.l, mode.m, 0, -step, &slow, error));
    PLUNGE_TRY(plunge_kerr_qnm_frequency(-2, mode.l, mode.m, 0, step, &fast, error));
    *change = (fast + slow) / 2 * (1 - hole->isco_E) + (fast - slow) / (2 * step) * hole->isco_L;
    return PLUNGE_OK;
}

/* Changes of ln h per nu, at a fixed time and total mass. */
typedef struct {
    double complex lacking[NODES]; /* the true one, less the model's with its known forces */
    double complex shapes[UNKNOWNS][NODES]; /* what each unknown would add */
} mode_changes;

static plunge_status find_changes(const comparison *self, plunge_lm mode, mode_changes *changes,
                                  plunge_error *error) {
    const int l = mode.l, m = mode.m;
    double complex H1[NODES], H_second[NODES], H2[NODES], rates[NODES] = {0}, qnm_change = 0;
    PLUNGE_TRY(sample(self, self->trials, plunge_format_name("H1_%d_%d", l, m).text, H1, error));
    PLUNGE_TRY(sample(self, self->second_order, plunge_format_name("H_second_%d_%d", l, m).text,
                      H_second, error));
    PLUNGE_TRY(find_qnm_change(mode, &qnm_change, error));
    for (int i = 0; i < NODES; i++) {
        for (int j = 0; j < NODES; j++)
            rates[i] += self->derivative[i][j] * H1[j] / (H1[i] * self->u_rate[i]);
        rates[i] -= I * m * self->particles[i].omega / (1 - self->particles[i].beta);
    }
    for (int trial = 0; trial < TRIALS; trial++) {
        const plunge_term term = trial_term(self, trial);
        PLUNGE_TRY(sample(self, self->trials, plunge_term_variable(&term, "H2_%d_%d", l, m).text,
                          H2, error));
        for (int k = 0; k < NODES; k++)
            changes->shapes[trial][k] =
                H2[k] / H1[k] - I * m * self->turns[trial][k] - self->delays[trial][k] * rates[k];
    }
    for (int k = 0; k < NODES; k++) {
        /* H_second is at a fixed m1. The total mass scales both the strain and the time. */
        const double complex truth = H_second[k] / H1[k] + 1 + self->u[k] * rates[k];
        const double complex model = changes->shapes[KNOWN_FORCES][k] + newtonian_A(mode) -
                                     I * qnm_change * self->late_time[k];
        changes->lacking[k] = truth - model;
        changes->shapes[TIME_SHIFT][k] = rates[k];
        changes->shapes[PHASE_SHIFT][k] = I * m;
    }
    return PLUNGE_OK;
}

static double complex left_at(const mode_changes *changes, const double *sizes, int node) {
    double complex left = changes->lacking[node];
    for (int j = 0; j < UNKNOWNS; j++)
        left -= sizes[j] * changes->shapes[j][node];
    return left;
}

/* By least squares from a node to the light ring, in which every moment of u counts alike. */
static plunge_status fit_phase(const comparison *self, const mode_changes *changes, int first_node,
                               double *sizes, plunge_error *error) {
    double weights[NODES], design[NODES][UNKNOWNS], inverse[UNKNOWNS][NODES];
    for (int k = 0; k < NODES; k++) {
        weights[k] = k < first_node || self->u[k] > 0
                         ? 0
                         : sqrt(self->integral[NODES - 1][k] * self->u_rate[k]);
        for (int j = 0; j < UNKNOWNS; j++)
            design[k][j] = weights[k] * cimag(changes->shapes[j][k]);
    }
    PLUNGE_TRY(plunge_pseudo_inverse(design[0], NODES, UNKNOWNS, inverse[0], error));
    for (int j = 0; j < UNKNOWNS; j++)
        for (int k = 0; k < NODES; k++)
            sizes[j] += inverse[j][k] * weights[k] * cimag(changes->lacking[k]);
    return PLUNGE_OK;
}

static plunge_status give_factor(plunge_task *task, const comparison *self, plunge_lm mode,
                                 const double *sizes, plunge_error *error) {
    mode_changes changes;
    double complex factor[NODES];
    PLUNGE_TRY(find_changes(self, mode, &changes, error));
    for (int k = 0; k < NODES; k++)
        factor[k] = left_at(&changes, sizes, k);
    return give_complexes(
        task, plunge_format_name(PLUNGE_FACTOR_STEM "_%d_%d", mode.l, mode.m).text, "1",
        "what the IMR model still lacks of ln h, per nu", AXIS, factor, NULL, error);
}

static plunge_status give_all(plunge_task *task, comparison *self, plunge_error *error) {
    mode_changes changes;
    double sizes[UNKNOWNS] = {0}, later[UNKNOWNS] = {0};
    PLUNGE_TRY(prepare(self, error));
    PLUNGE_TRY(find_changes(self, (plunge_lm){2, 2}, &changes, error));
    PLUNGE_TRY(fit_phase(self, &changes, 0, sizes, error));
    /* A fit to the later half of the time shows how well the sizes are fixed. */
    PLUNGE_TRY(fit_phase(self, &changes, NODES / 4, later, error));
    PLUNGE_TRY(plunge_give_value(task, QUARTIC_F_R_VARIABLE, "1/M", "f^r gains this times nu x^4",
                                 sizes[QUARTIC_F_R], fabs(later[QUARTIC_F_R] - sizes[QUARTIC_F_R]),
                                 error));
    PLUNGE_TRY(plunge_give_value(
        task, TORQUE_SLOPE_VARIABLE, "1", "the torque gains this times x^2 of the ISCO's",
        sizes[TORQUE_SLOPE], fabs(later[TORQUE_SLOPE] - sizes[TORQUE_SLOPE]), error));
    PLUNGE_TRY(plunge_give_times(task, AXIS, PLUNGE_CLOCK_X, self->x, NODES, error));
    for (int l = 2; l <= HIGHEST_FACTOR_L; l++)
        for (int m = l; m >= lowest_factor_m(l); m--)
            PLUNGE_TRY(give_factor(task, self, (plunge_lm){l, m}, sizes, error));
    return PLUNGE_OK;
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    if (plunge_announced(task, "gravity_l_max") >= HIGHEST_FACTOR_L)
        return PLUNGE_OK;
    return PLUNGE_REFUSE(error, "the module plunge_factors needs gravity.l_max = %d or more",
                         HIGHEST_FACTOR_L);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    comparison *self = plunge_task_alloc(task, 1, sizeof *self);
    if (!self)
        return PLUNGE_NO_MEMORY(error);
    plunge_results *read = NULL;
    const bool has_file = plunge_option_is_set(task, "second_order");
    PLUNGE_TRY(plunge_results_read(has_file ? plunge_option_text(task, "second_order") : NULL,
                                   &read, error));
    self->trials = plunge_sweep_results(task, 0);
    self->second_order = read;
    const plunge_status status = give_all(task, self, error);
    plunge_results_free(read);
    return status;
}

static const plunge_option OPTIONS[] = {
    {.name = "second_order",
     .type = PLUNGE_FILE,
     .fallback = "",
     .keeps_work = true,
     .help = "results of a deck such as inputs/gravity.ini, in place of the shipped ones"},
    {0}};

/* Its traits, in modules/builtin.c, make it gather, so that its results hold nothing else. */
const plunge_module plunge_factors_module = {
    .name = "plunge_factors",
    .summary = "What the IMR model lacks on the plunge, from the waves at second order",
    .revision = 1,
    .options = OPTIONS,
    .needs = "plunge_trials orbit amplitudes",
    .gives = "plunge_factors",
    .check = check,
    .finish = finish};
