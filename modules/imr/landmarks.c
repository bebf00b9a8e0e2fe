/* The deck's own binary: its orbit, its amplitudes, its peaks and its ringdown. */
#include "imr.h"

#include <plunge/numerics.h>

#include <math.h>

#define AXIS "imr_node"
enum { MOST_NODES = PLUNGE_MOST_REFINEMENT * PLUNGE_ORBIT_PANELS * PLUNGE_PANEL_NODES + 1 };

enum { OMEGA_PEAK, H22_PEAK, FREQUENCY, DELAY, A220, TIME_FROM_12, PHASE_FROM_12, LANDMARKS };

static const plunge_variable FORMS[LANDMARKS] = {
    {"imr_omega_peak", "1/M", "peak of the orbital frequency"},
    {"imr_h22_peak", "M", "peak of |h22|, per nu"},
    {"imr_frequency_at_peak", "1/M", "angular frequency of h22 at its peak"},
    {"imr_peak_delay", "M", "time of that peak after the orbital frequency's"},
    {"imr_A220", "M", "QNM amplitude at the peak of |h22|, per nu", .is_complex = true},
    {"imr_time_from_r12", "M", "retarded time from r_p = 12 M to the peak"},
    {"imr_phase_from_r12", "rad", "orbital phase from r_p = 12 M to the peak"}};

typedef struct {
    double complex values[LANDMARKS];
    double fit_error; /* of A220 */
} landmarks;

static double complex h22_after_peak(const direct_solve *solve, double delay) {
    return direct_strain(solve, 2, 2, plunge_orbit_at_time(solve->orbit, solve->u_peak + delay));
}

/* As for the plunge: n <= 2 and their mirrors from 30 to 80 M, and again 6 M later. */
static plunge_status fit_ringdown(const direct_solve *solve, landmarks *found,
                                  plunge_error *error) {
    enum { OVERTONES = 3, WINDOW = 101 };
    double complex omega[OVERTONES], weights[OVERTONES][WINDOW], fits[2] = {0};
    for (int n = 0; n < OVERTONES; n++)
        PLUNGE_TRY(plunge_qnm_frequency(-2, 2, n, &omega[n], error));
    for (int later = 0; later < 2; later++) {
        double times[WINDOW];
        for (int i = 0; i < WINDOW; i++)
            times[i] = 30 + 6 * later + 0.5 * i;
        PLUNGE_TRY(plunge_ringdown_weights(omega, OVERTONES, times, WINDOW, weights[0], error));
        for (int i = 0; i < WINDOW; i++)
            fits[later] += weights[0][i] * h22_after_peak(solve, times[i]);
    }
    found->values[A220] = fits[0];
    found->fit_error = 2 * cabs(fits[0] - fits[1]);
    return PLUNGE_OK;
}

static plunge_status find_landmarks(const direct_solve *solve, landmarks *found,
                                    plunge_error *error) {
    double complex omega[MOST_NODES];
    for (size_t node = 0; node < solve->node_count; node++)
        omega[node] = plunge_orbit_at(solve->orbit, solve->z[node]).omega;
    double z_fastest = 0;
    PLUNGE_TRY(plunge_orbit_peak(solve->orbit, (double *)omega, &z_fastest, error));
    const plunge_orbit_point fastest = plunge_orbit_at(solve->orbit, z_fastest);
    const plunge_orbit_point peak = plunge_orbit_at(solve->orbit, solve->z_peak);
    const plunge_orbit_point start =
        plunge_orbit_at(solve->orbit, plunge_orbit_at_radius(solve->orbit, 12));
    const double step = 0.01;
    found->values[OMEGA_PEAK] = fastest.omega;
    found->values[H22_PEAK] = cabs(direct_strain(solve, 2, 2, solve->z_peak));
    found->values[FREQUENCY] =
        carg(h22_after_peak(solve, -step) / h22_after_peak(solve, step)) / (2 * step);
    found->values[DELAY] = peak.u - fastest.u;
    found->values[TIME_FROM_12] = peak.u - start.u;
    found->values[PHASE_FROM_12] = peak.phi - start.phi;
    return fit_ringdown(solve, found, error);
}

/* What the resolution does, and then what the errors of the forces do. */
static double error_of(double complex fine, double complex coarse, double complex disturbed) {
    return cabs(fine - coarse) + cabs(disturbed - coarse);
}

static plunge_status give_landmarks(plunge_task *task, const direct_solve *solves,
                                    plunge_error *error) {
    landmarks found[FIRST_TABLE_ORBIT];
    for (int k = FINE; k <= DISTURBED; k++)
        PLUNGE_TRY(find_landmarks(&solves[k], &found[k], error));
    for (int k = 0; k < LANDMARKS; k++) {
        const double value_error =
            error_of(found[FINE].values[k], found[COARSE].values[k], found[DISTURBED].values[k]) +
            (k == A220 ? found[FINE].fit_error : 0);
        plunge_variable variable = FORMS[k];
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
    const plunge_variable variables[] = {
        {"imr_nu", "1", "m1 m2/M^2 of the direct solve", .values = &solve->plan->orbit.nu},
        {"imr_charge", "1", "lambda of the direct solve", .values = &solve->plan->orbit.charge},
        {AXIS, "1", "the orbit's clock z", {AXIS}, solve->node_count, .values = solve->z},
        {"imr_time", "M", "retarded time from the peak of |h22|", {AXIS}, .values = u},
        {"imr_r", "M", "orbital radius", {AXIS}, .values = r},
        {"imr_phi", "rad", "orbital phase", {AXIS}, .values = phi},
        {"imr_omega", "1/M", "orbital frequency", {AXIS}, .values = omega}};
    for (size_t k = 0; k < sizeof variables / sizeof *variables; k++)
        PLUNGE_TRY(plunge_give(task, &variables[k], error));
    return PLUNGE_OK;
}

static plunge_status give_amplitude(plunge_task *task, const direct_solve *solves, int l, int m,
                                    plunge_error *error) {
    const direct_solve *fine = &solves[FINE];
    const double complex *H = fine->H + mode_index(l, m) * fine->node_count;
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
    const plunge_variable variable = {name.text,
                                      "M",
                                      "amplitude of the direct solve, per nu",
                                      {AXIS},
                                      .is_complex = true,
                                      .values = (const double *)H,
                                      .errors = errors};
    return plunge_give(task, &variable, error);
}

static plunge_status give_all(plunge_task *task, direct_solve *solves, plunge_error *error) {
    for (int k = FINE; k <= DISTURBED; k++)
        PLUNGE_TRY(direct_open(task, k, &solves[k], error));
    PLUNGE_TRY(give_landmarks(task, solves, error));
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
