/* The deck's own binary: its orbit, its amplitudes, its peaks and its ringdown. */
#include "imr.h"

#include <plunge/numerics.h>
#include <plunge/qnm.h>
#include <plunge/ringdown.h>

#include <math.h>

#define AXIS "imr_node"
enum { MOST_NODES = PLUNGE_MOST_REFINEMENT * PLUNGE_ORBIT_PANELS * PLUNGE_PANEL_NODES + 1 };

/* Two of the headline numbers count from this radius, and are named after it. */
static const double COUNTING_RADIUS = 12;

/* The step in time of the central difference that gives the frequency of h22. */
static const double SMALL_STEP = 0.01;

enum { OMEGA_PEAK, H22_PEAK, FREQUENCY, DELAY, A220, TIME_FROM_12, PHASE_FROM_12, HEADLINE_COUNT };

static const plunge_variable HEADLINES[HEADLINE_COUNT] = {
    [OMEGA_PEAK] = {.name = "imr_omega_peak",
                    .units = "1/M",
                    .description = "peak of the orbital frequency"},
    [H22_PEAK] = {.name = "imr_h22_peak",
                  .units = "M",
                  .description = "peak of |h22| per nu, without the fast model's factors"},
    [FREQUENCY] = {.name = "imr_frequency_at_peak",
                   .units = "1/M",
                   .description = "angular frequency of h22 at its peak"},
    [DELAY] = {.name = "imr_peak_delay",
               .units = "M",
               .description = "time of that peak after the orbital frequency's"},
    [A220] = {.name = "imr_A220",
              .units = "M",
              .description = "QNM amplitude at imr_time = 0, per nu",
              .is_complex = true},
    [TIME_FROM_12] = {.name = "imr_time_from_r12",
                      .units = "M",
                      .description = "retarded time from r_p = 12 M to imr_time = 0"},
    [PHASE_FROM_12] = {.name = "imr_phase_from_r12",
                       .units = "rad",
                       .description = "orbital phase from r_p = 12 M to imr_time = 0"}};

typedef struct {
    double complex values[HEADLINE_COUNT];
    double fit_error; /* of A220 */
} headlines;

static double complex h22_at(const direct_solve *solve, double u) {
    return direct_strain(solve, 2, 2, plunge_orbit_at_time(solve->orbit, u));
}

/* As for the plunge: three overtones and their mirror modes, in the usual window. With a spin
 * (2,2) holds the QNM of l = 3 too. The errors of h are left to error_of, which compares whole
 * solves. */
static plunge_status fit_ringdown(const direct_solve *solve, headlines *found,
                                  plunge_error *error) {
    enum { OVERTONES = 3 };
    const double a = solve->hole->a;
    const size_t qnms = OVERTONES + (a != 0);
    const plunge_ringdown_window window = PLUNGE_RINGDOWN_WINDOW_INIT;
    double times[PLUNGE_RINGDOWN_MAX_SAMPLES];
    double complex h[PLUNGE_RINGDOWN_MAX_SAMPLES], omega[2 * (OVERTONES + 1)];
    size_t count = 0;
    PLUNGE_TRY(plunge_ringdown_times(&window, times, &count, error));
    for (size_t i = 0; i < count; i++)
        h[i] = h22_at(solve, solve->u_origin + times[i]);
    for (size_t k = 0; k < qnms; k++) {
        const int l = k < OVERTONES ? 2 : 3, n = k < OVERTONES ? (int)k : 0;
        PLUNGE_TRY(plunge_kerr_qnm_frequency(-2, l, 2, n, a, &omega[k], error));
        PLUNGE_TRY(plunge_kerr_mirror_frequency(-2, l, 2, n, a, &omega[qnms + k], error));
    }
    plunge_estimate amplitudes[2 * (OVERTONES + 1)];
    PLUNGE_TRY(plunge_fit_ringdown(&window, omega, 2 * qnms, h, NULL, amplitudes, error));
    found->values[A220] = CMPLX(amplitudes[0].re, amplitudes[0].im);
    found->fit_error = amplitudes[0].error;
    return PLUNGE_OK;
}

static double height_of_22(const direct_solve *solve, double z) {
    return cabs(direct_amplitude(solve, 2, 2, z));
}

static double omega_at(const direct_solve *solve, double z) {
    return plunge_orbit_at(solve->orbit, z).omega;
}

/* With a spin a peak may lie far from the light ring. This is the first one along the orbit, by
 * golden sections, or NaN if there is none. */
static double first_peak(const direct_solve *solve,
                         double (*height)(const direct_solve *solve, double z)) {
    size_t node = 1;
    while (node + 1 < solve->node_count &&
           height(solve, solve->z[node + 1]) > height(solve, solve->z[node]))
        node++;
    if (node + PLUNGE_PANEL_NODES >= solve->node_count)
        return NAN;
    double early = solve->z[node - 1], late = solve->z[node + 1];
    while (late - early > 1e-9) {
        const double cut = (late - early) * (3 - sqrt(5)) / 2;
        if (height(solve, early + cut) < height(solve, late - cut))
            early += cut;
        else
            late -= cut;
    }
    return late;
}

static plunge_status find_peaks(const direct_solve *solve, double *z_loudest, double *z_fastest,
                                plunge_error *error) {
    if (solve->hole->a != 0) {
        *z_loudest = first_peak(solve, height_of_22);
        *z_fastest = first_peak(solve, omega_at);
        return PLUNGE_OK;
    }
    double complex omega[MOST_NODES];
    for (size_t node = 0; node < solve->node_count; node++)
        omega[node] = omega_at(solve, solve->z[node]);
    *z_loudest = solve->z_origin;
    return plunge_orbit_peak(solve->orbit, (double *)omega, z_fastest, error);
}

static plunge_status find_headlines(const direct_solve *solve, headlines *found,
                                    plunge_error *error) {
    double z_loudest = 0, z_fastest = 0;
    PLUNGE_TRY(find_peaks(solve, &z_loudest, &z_fastest, error));
    const plunge_orbit_point fastest = plunge_orbit_at(solve->orbit, z_fastest);
    const plunge_orbit_point peak = plunge_orbit_at(solve->orbit, z_loudest);
    const plunge_orbit_point origin = plunge_orbit_at(solve->orbit, solve->z_origin);
    const plunge_orbit_point start =
        plunge_orbit_at(solve->orbit, plunge_orbit_at_radius(solve->orbit, COUNTING_RADIUS));
    found->values[OMEGA_PEAK] = isnan(z_fastest) ? NAN : fastest.omega;
    found->values[H22_PEAK] = height_of_22(solve, z_loudest);
    found->values[FREQUENCY] =
        carg(h22_at(solve, peak.u - SMALL_STEP) / h22_at(solve, peak.u + SMALL_STEP)) /
        (2 * SMALL_STEP);
    found->values[DELAY] = isnan(z_fastest) ? NAN : peak.u - fastest.u;
    found->values[TIME_FROM_12] = origin.u - start.u;
    found->values[PHASE_FROM_12] = origin.phi - start.phi;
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
        if (k >= TIME_FROM_12 && solves->plan->start_radius < COUNTING_RADIUS)
            continue;
        if (isnan(value_error)) {
            plunge_note(task,
                        "the orbital frequency rises all the way to the horizon's, so the "
                        "results hold no %s",
                        HEADLINES[k].name);
            continue;
        }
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
        u[node] = point.u - solve->u_origin;
        r[node] = point.r;
        phi[node] = point.phi - solve->phi_zero;
        omega[node] = point.omega;
    }
    const plunge_variable variables[] = {
        {.name = "imr_nu",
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
         .description = "retarded time; without spin, from the peak of |h22|",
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
    double complex H[MOST_NODES];
    double errors[MOST_NODES];
    for (size_t node = 0; node < fine->node_count; node++) {
        H[node] = node < fine->plan->node_count ? direct_mode(fine->item, l, m)[node]
                                                : direct_amplitude(fine, l, m, fine->z[node]);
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

static plunge_status give_all(plunge_task *task, const plunge_model *shipped, direct_solve *solves,
                              plunge_error *error) {
    for (int k = FINE; k <= DISTURBED; k++)
        PLUNGE_TRY(direct_open(task, k, shipped, &solves[k], error));
    PLUNGE_TRY(give_headlines(task, solves, error));
    PLUNGE_TRY(give_orbit(task, &solves[FINE], error));
    for (int l = 2; l <= solves->plan->l_max; l++)
        for (int m = l; m > 0; m--)
            PLUNGE_TRY(give_amplitude(task, solves, l, m, error));
    return PLUNGE_OK;
}

plunge_status give_binary(plunge_task *task, const plunge_model *shipped, plunge_error *error) {
    direct_solve solves[FIRST_TABLE_ORBIT] = {0};
    const plunge_status status = give_all(task, shipped, solves, error);
    for (int k = FINE; k <= DISTURBED; k++)
        direct_close(&solves[k]);
    return status;
}
