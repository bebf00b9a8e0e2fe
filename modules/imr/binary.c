/* The deck's own binary: its orbit, its amplitudes, its peaks and its ringdown. */
#include "imr.h"

#include <plunge/numerics.h>
#include <plunge/ringdown.h>

#include <math.h>

#define AXIS "imr_node"
enum { MOST_NODES = PLUNGE_MOST_REFINEMENT * PLUNGE_ORBIT_PANELS * PLUNGE_PANEL_NODES + 1 };

/* Two of the headline numbers count from this radius, and are named after it. */
static const double START_RADIUS = 12;

/* The step in time of the central difference that gives the frequency of h22. */
static const double SMALL_STEP = 0.01;

enum { OMEGA_PEAK, H22_PEAK, FREQUENCY, DELAY, A220, TIME_FROM_12, PHASE_FROM_12, HEADLINE_COUNT };

static const plunge_variable HEADLINES[HEADLINE_COUNT] = {
    [OMEGA_PEAK] = {.name = "imr_omega_peak",
                    .units = "1/M",
                    .description = "peak of the orbital frequency"},
    [H22_PEAK] = {.name = "imr_h22_peak", .units = "M", .description = "peak of |h22|, per nu"},
    [FREQUENCY] = {.name = "imr_frequency_at_peak",
                   .units = "1/M",
                   .description = "angular frequency of h22 at its peak"},
    [DELAY] = {.name = "imr_peak_delay",
               .units = "M",
               .description = "time of that peak after the orbital frequency's"},
    [A220] = {.name = "imr_A220",
              .units = "M",
              .description = "QNM amplitude at the peak of |h22|, per nu",
              .is_complex = true},
    [TIME_FROM_12] = {.name = "imr_time_from_r12",
                      .units = "M",
                      .description = "retarded time from r_p = 12 M to the peak"},
    [PHASE_FROM_12] = {.name = "imr_phase_from_r12",
                       .units = "rad",
                       .description = "orbital phase from r_p = 12 M to the peak"}};

typedef struct {
    double complex values[HEADLINE_COUNT];
    double fit_error; /* of A220 */
} headlines;

static double complex h22_after_peak(const direct_solve *solve, double delay) {
    return direct_strain(solve, 2, 2, plunge_orbit_at_time(solve->orbit, solve->u_peak + delay));
}

/* As for the plunge: three overtones and their mirror modes, in the usual window. The errors of h
 * are left to error_of, which compares whole solves. */
static plunge_status fit_ringdown(const direct_solve *solve, headlines *found,
                                  plunge_error *error) {
    enum { OVERTONES = 3 };
    const plunge_ringdown_window window = PLUNGE_RINGDOWN_WINDOW_INIT;
    double times[PLUNGE_RINGDOWN_MAX_SAMPLES];
    double complex h[PLUNGE_RINGDOWN_MAX_SAMPLES], omega[2 * OVERTONES];
    size_t count = 0;
    PLUNGE_TRY(plunge_ringdown_times(&window, times, &count, error));
    for (size_t i = 0; i < count; i++)
        h[i] = h22_after_peak(solve, times[i]);
    for (int n = 0; n < OVERTONES; n++)
        PLUNGE_TRY(plunge_qnm_frequency(-2, 2, n, &omega[n], error));
    plunge_estimate amplitudes[2 * OVERTONES];
    PLUNGE_TRY(plunge_fit_ringdown(&window, omega, plunge_add_mirror_modes(omega, OVERTONES), h,
                                   NULL, amplitudes, error));
    found->values[A220] = CMPLX(amplitudes[0].re, amplitudes[0].im);
    found->fit_error = amplitudes[0].error;
    return PLUNGE_OK;
}

static plunge_status find_headlines(const direct_solve *solve, headlines *found,
                                    plunge_error *error) {
    double complex omega[MOST_NODES];
    for (size_t node = 0; node < solve->node_count; node++)
        omega[node] = plunge_orbit_at(solve->orbit, solve->z[node]).omega;
    double z_fastest = 0;
    PLUNGE_TRY(plunge_orbit_peak(solve->orbit, (double *)omega, &z_fastest, error));
    const plunge_orbit_point fastest = plunge_orbit_at(solve->orbit, z_fastest);
    const plunge_orbit_point peak = plunge_orbit_at(solve->orbit, solve->z_peak);
    const plunge_orbit_point start =
        plunge_orbit_at(solve->orbit, plunge_orbit_at_radius(solve->orbit, START_RADIUS));
    found->values[OMEGA_PEAK] = fastest.omega;
    found->values[H22_PEAK] = cabs(direct_strain(solve, 2, 2, solve->z_peak));
    found->values[FREQUENCY] =
        carg(h22_after_peak(solve, -SMALL_STEP) / h22_after_peak(solve, SMALL_STEP)) /
        (2 * SMALL_STEP);
    found->values[DELAY] = peak.u - fastest.u;
    found->values[TIME_FROM_12] = peak.u - start.u;
    found->values[PHASE_FROM_12] = peak.phi - start.phi;
    return fit_ringdown(solve, found, error);
}

/* The change with the resolution, plus the change that the errors of the forces cause. */
static double error_of(double complex fine, double complex coarse, double complex disturbed) {
    return cabs(fine - coarse) + cabs(disturbed - coarse);
}

static plunge_status give_headlines(plunge_task *task, const direct_solve *solves,
                                    plunge_error *error) {
    headlines found[FIRST_TABLE_ORBIT];
    for (int k = FINE; k <= DISTURBED; k++)
        PLUNGE_TRY(find_headlines(&solves[k], &found[k], error));
    for (int k = 0; k < HEADLINE_COUNT; k++) {
        const double value_error =
            error_of(found[FINE].values[k], found[COARSE].values[k], found[DISTURBED].values[k]) +
            (k == A220 ? found[FINE].fit_error : 0);
        plunge_variable variable = HEADLINES[k];
        variable.is_headline = true;
        variable.values = (const double *)&found[FINE].values[k];
        variable.errors = &value_error;
        PLUNGE_TRY(plunge_give(task, &variable, error));
    }
    return PLUNGE_OK;
}

static plunge_status give_orbit(plunge_task *task, const direct_solve *solve, plunge_error *error) {
    double u[MOST_NODES], r[MOST_NODES], phi[MOST_NODES], omega[MOST_NODES];
    for (size_t node = 0; node < solve->node_count; node++) {
        const plunge_orbit_point point = plunge_orbit_at(solve->orbit, solve->z[node]);
        u[node] = point.u - solve->u_peak;
        r[node] = point.r;
        phi[node] = point.phi - solve->phi_zero;
        omega[node] = point.omega;
    }
    const plunge_variable variables[] = {{.name = "imr_nu",
                                          .units = "1",
                                          .description = "m1 m2/M^2 of the direct solve",
                                          .values = &solve->plan->orbit.nu},
                                         {.name = "imr_charge",
                                          .units = "1",
                                          .description = "lambda of the direct solve",
                                          .values = &solve->plan->orbit.charge},
                                         {.name = AXIS,
                                          .units = "1",
                                          .description = "the orbit's clock z",
                                          .axes = {AXIS},
                                          .length = solve->node_count,
                                          .values = solve->z},
                                         {.name = "imr_time",
                                          .units = "M",
                                          .description = "retarded time from the peak of |h22|",
                                          .axes = {AXIS},
                                          .values = u},
                                         {.name = "imr_r",
                                          .units = "M",
                                          .description = "orbital radius",
                                          .axes = {AXIS},
                                          .values = r},
                                         {.name = "imr_phi",
                                          .units = "rad",
                                          .description = "orbital phase",
                                          .axes = {AXIS},
                                          .values = phi},
                                         {.name = "imr_omega",
                                          .units = "1/M",
                                          .description = "orbital frequency",
                                          .axes = {AXIS},
                                          .values = omega}};
    for (size_t k = 0; k < sizeof variables / sizeof *variables; k++)
        PLUNGE_TRY(plunge_give(task, &variables[k], error));
    return PLUNGE_OK;
}

static plunge_status give_amplitude(plunge_task *task, const direct_solve *solves, int l, int m,
                                    plunge_error *error) {
    const direct_solve *fine = &solves[FINE];
    const double complex *H =
        fine->H + plunge_mode_index(PLUNGE_WITHOUT_M0, l, m) * fine->node_count;
    double errors[MOST_NODES];
    for (size_t node = 0; node < fine->node_count; node++) {
        double complex others[FIRST_TABLE_ORBIT];
        for (int k = COARSE; k <= DISTURBED; k++)
            others[k] =
                direct_amplitude(&solves[k], l, m, fine->z[node] / fine->plan->orbit.refinement);
        errors[node] = error_of(H[node], others[COARSE], others[DISTURBED]);
    }
    plunge_error_envelope(errors, fine->node_count, PLUNGE_PANEL_NODES);
    const plunge_name name = plunge_format_name("imr_H_%d_%d", l, m);
    const plunge_variable variable = {.name = name.text,
                                      .units = "M",
                                      .description = "amplitude of the direct solve, per nu",
                                      .axes = {AXIS},
                                      .is_complex = true,
                                      .values = (const double *)H,
                                      .errors = errors};
    return plunge_give(task, &variable, error);
}

static plunge_status give_all(plunge_task *task, direct_solve *solves, plunge_error *error) {
    for (int k = FINE; k <= DISTURBED; k++)
        PLUNGE_TRY(direct_open(task, k, &solves[k], error));
    PLUNGE_TRY(give_headlines(task, solves, error));
    PLUNGE_TRY(give_orbit(task, &solves[FINE], error));
    for (int l = 2; l <= solves->plan->l_max; l++)
        for (int m = l; m > 0; m--)
            PLUNGE_TRY(give_amplitude(task, solves, l, m, error));
    return PLUNGE_OK;
}

plunge_status give_binary(plunge_task *task, plunge_error *error) {
    direct_solve solves[FIRST_TABLE_ORBIT] = {0};
    const plunge_status status = give_all(task, solves, error);
    for (int k = FINE; k <= DISTURBED; k++)
        direct_close(&solves[k]);
    return status;
}
