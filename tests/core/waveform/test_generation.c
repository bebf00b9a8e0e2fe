/* The C interface: against a direct integration by ARKODE, from many threads, and on wild input. */
#include "core/numerics/stepping/sundials.h"
#include "tests/check.h"

#include <plunge/waveform.h>

#include <arkode/arkode_erkstep.h>
#include <stdlib.h>
#include <string.h>

#if SUNDIALS_VERSION_MAJOR > 7 || (SUNDIALS_VERSION_MAJOR == 7 && SUNDIALS_VERSION_MINOR > 0)
#define ERKStepEvolve ARKodeEvolve
#define ERKStepFree ARKodeFree
#define ERKStepSetMaxNumSteps ARKodeSetMaxNumSteps
#define ERKStepSetStopTime ARKodeSetStopTime
#define ERKStepSetUserData ARKodeSetUserData
#define ERKStepSStolerances ARKodeSStolerances
#endif

static plunge_results *results;
static plunge_model *model;

static int load(void **state) {
    (void)state;
    return plunge_results_read(TABLE, &results, NULL) || plunge_model_new(results, &model, NULL);
}

static int unload(void **state) {
    (void)state;
    plunge_model_free(model);
    plunge_results_free(results);
    return 0;
}

static double complex stored(const char *name, double T) {
    plunge_curve curve = {0};
    assert_ok(plunge_results_curve(results, name, &curve, &error));
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
    return CMPLX(plunge_curve_real(&curve, point), plunge_curve_imag(&curve, point));
}

static double complex amplitude(plunge_lm mode, double delta, double T) {
    return stored(plunge_format_name("H1_%d_%d", mode.l, mode.m).text, T) +
           delta * stored(plunge_format_name("H2_%d_%d", mode.l, mode.m).text, T);
}

/* dT/du and dphi/du, from dr/dt = F_0 + delta F_1 and dphi/dt = Omega_0 + delta Omega_1. */
static int orbit_rates(sunrealtype u, N_Vector y, N_Vector rates, void *strength) {
    (void)u;
    const double delta = *(double *)strength, T = NV_Ith_S(y, 0);
    const plunge_particle p = plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_T, T));
    const double beta = p.beta + delta * creal(stored("rdot_1", T)) / p.f;
    NV_Ith_S(rates, 0) = beta / (p.beta * p.dt_dT) / (1 - beta);
    NV_Ith_S(rates, 1) = (p.omega + delta * creal(stored("omega_1", T))) / (1 - beta);
    return 0;
}

static double time_of_peak(double delta) {
    const plunge_lm mode = {2, 2};
    double early = 0.6, late = 1.2;
    while (late - early > 1e-13) {
        const double T = (early + late) / 2, step = 1e-3;
        double slope = 0;
        for (int k = -2; k <= 2; k++)
            slope +=
                (double[]){1, -8, 0, 8, -1}[k + 2] * cabs(amplitude(mode, delta, T + k * step));
        if (slope > 0)
            early = T;
        else
            late = T;
    }
    return early;
}

/* The largest difference in any mode, per epsilon, from the peak to `reach`. */
static double gap_from_arkode(plunge_request request, double reach) {
    double delta = request.mass_ratio * request.charge * request.charge, u = 0, worst = 0;
    SUNContext context = NULL;
    assert_int_equal(sundials_new_context(&context), 0);
    N_Vector y = N_VNew_Serial(2, context);
    NV_Ith_S(y, 0) = time_of_peak(delta);
    NV_Ith_S(y, 1) = carg(-amplitude((plunge_lm){2, 2}, delta, NV_Ith_S(y, 0))) / 2 - PLUNGE_PI / 2;
    void *arkode = ERKStepCreate(orbit_rates, 0, y, context);
    assert_false(ERKStepSetUserData(arkode, &delta) || ERKStepSStolerances(arkode, 1e-13, 1e-14) ||
                 ERKStepSetMaxNumSteps(arkode, 100000));
    size_t mode_count = 0;
    const plunge_lm *modes = plunge_model_modes(model, &mode_count);
    for (int k = 1; k <= 97; k++) {
        double time = reach * k / 97;
        double complex h[PLUNGE_MAX_MODES];
        assert_false(ERKStepSetStopTime(arkode, time));
        assert_true(ERKStepEvolve(arkode, time, y, &u, ARK_NORMAL) >= 0);
        request.times = &time;
        request.time_count = 1;
        assert_ok(plunge_modes(model, &request, 1, &time, (double *)h, &error));
        for (size_t n = 0; n < mode_count; n++)
            worst = fmax(worst, cabs(h[n] / request.mass_ratio -
                                     amplitude(modes[n], delta, NV_Ith_S(y, 0)) *
                                         cexp(-I * modes[n].m * NV_Ith_S(y, 1))));
    }
    ERKStepFree(&arkode);
    N_VDestroy(y);
    SUNContext_Free(&context);
    return worst;
}

TEST(the_panels_agree_with_a_direct_integration) {
    const double binaries[][2] = {{0.2, 0.125}, {0.1, 0}, {0.001, 0.1}, {1, 0.4}};
    double worst = 0;
    for (size_t k = 0; k < sizeof binaries / sizeof *binaries; k++) {
        plunge_request request = PLUNGE_REQUEST_INIT;
        request.mass_ratio = binaries[k][0];
        request.charge = binaries[k][1];
        double earliest = 0;
        assert_ok(plunge_earliest_start(model, &request, &earliest, &error));
        worst = fmax(worst, fmax(gap_from_arkode(request, 0.9999 * earliest),
                                 gap_from_arkode(request, 160)));
    }
    print_message("largest difference from ARKODE: %.1e\n", worst);
    assert_near(worst, 0, 1e-7);
}

static plunge_status polarize(int index, double *out) {
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = 0.05 + 0.002 * index;
    request.charge = 0.002 * index;
    request.start = -49;
    request.end = 200;
    request.dt = 1;
    return plunge_polarizations(model, &request, 1, 2, 250, out, out + 250, out + 500, NULL);
}

TEST(threads_share_a_model_and_load_their_own) {
    static double together[64][750];
    int failures = 0;
#pragma omp parallel for num_threads(4) reduction(+ : failures) schedule(static, 1)
    for (int k = 0; k < 64; k++) {
        plunge_model *own = NULL;
        failures += (k < 4 && plunge_model_load(TABLE, &own, NULL)) || polarize(k, together[k]);
        plunge_model_free(own);
    }
    assert_int_equal(failures, 0);
    for (int k = 0; k < 64; k++) {
        double alone[750];
        assert_int_equal(polarize(k, alone), PLUNGE_OK);
        assert_memory_equal(alone, together[k], sizeof alone);
    }
}

/* Mostly a sane value; otherwise one of any size and sign, or a special one. */
static double wild(double low, double high, uint64_t *seed) {
    static const double SPECIAL[] = {0,        -0.0,      1,      -1,      NAN,
                                     INFINITY, -INFINITY, 5e-324, 1.7e308, -1.7e308};
    const double kind = random_share(seed), share = random_share(seed);
    if (kind < 0.88)
        return low + share * (high - low);
    if (kind < 0.94)
        return SPECIAL[(int)(10 * share)];
    return copysign(pow(10, kind < 0.97 ? 600 * share - 300 : 16 * share - 8),
                    random_share(seed) - 0.2);
}

static plunge_request wild_request(uint64_t *seed, plunge_lm *modes) {
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = wild(0, 1, seed);
    request.charge = wild(-0.4, 0.4, seed);
    double unit = 1;
    if (random_share(seed) < 0.5) {
        request.primary_mass_msun = wild(1, 1e3, seed);
        request.distance_mpc = wild(1, 1e3, seed);
        unit = request.primary_mass_msun * PLUNGE_SOLAR_MASS_SECONDS;
    }
    request.start = random_share(seed) < 0.5 ? NAN : unit * wild(-40, 20, seed);
    request.end = unit * wild(0, 300, seed);
    request.dt = unit * wild(0.5, 4, seed);
    request.taper = unit * wild(0, 20, seed);
    request.allow_aliasing = random_share(seed) < 0.7;
    request.modes = modes;
    request.mode_count = 2;
    for (int k = 0; k < 2; k++) {
        modes[k].l = 2 + (int)(7.2 * random_share(seed));
        modes[k].m = (int)((2.05 * random_share(seed) - 1) * (modes[k].l + 0.9));
    }
    return request;
}

static plunge_status try_request(const plunge_request *request, plunge_purpose purpose,
                                 uint64_t *seed, plunge_error *error) {
    size_t n = 0;
    plunge_signal *signal = NULL;
    PLUNGE_TRY(plunge_signal_new(model, request, purpose, &signal, &n, error));
    n = n > 100000 ? 0 : n; /* valid, but too long for a test */
    double *out = calloc(5 * n + 1, sizeof *out);
    const double inclination = wild(0, 3.2, seed), phase = wild(0, 7, seed);
    plunge_status status = PLUNGE_OK;
    if (n && purpose == PLUNGE_FOR_MODES)
        status = plunge_signal_modes(signal, out, out + n, error);
    else if (n && purpose == PLUNGE_FOR_POLARIZATIONS)
        status = plunge_signal_polarizations(signal, inclination, phase, out, out + n, out + 2 * n,
                                             error);
    else if (n)
        status = plunge_signal_trajectory(signal, out, out + n, out + 2 * n, out + 3 * n,
                                          out + 4 * n, error);
    plunge_signal_free(signal);
    bool is_finite = true;
    for (size_t k = 0; out && k < 5 * n; k++)
        is_finite &= isfinite(out[k]) != 0;
    free(out);
    assert_true(is_finite);
    return status;
}

static void make_it_an_inspiral(plunge_request *request, plunge_lm *modes, uint64_t *seed) {
    const double unit = isnan(request->primary_mass_msun)
                            ? 1
                            : request->primary_mass_msun * PLUNGE_SOLAR_MASS_SECONDS;
    const double kind = random_share(seed);
    request->model = PLUNGE_MODEL_IMR;
    request->mass_ratio = pow(10, wild(-7.2, 0, seed));
    request->charge = wild(-2.05, 2.05, seed);
    request->start = kind < 0.5 ? -unit * pow(10, wild(1, 15, seed)) : NAN;
    request->start_radius = kind > 0.45 && kind < 0.7 ? wild(2, 210, seed) : 0;
    request->start_frequency = kind > 0.75 ? pow(10, wild(-4, -1.3, seed)) / unit : 0;
    request->reference_frequency =
        random_share(seed) < 0.3 ? pow(10, wild(-4, -1.3, seed)) / unit : 0;
    request->dt =
        fmax(request->dt, kind < 0.5 ? -request->start / 40 : unit * 3e4 / request->mass_ratio);
    request->allow_aliasing = random_share(seed) < 0.9;
    for (int k = 0; k < 2; k++) {
        modes[k].l = 2 + (int)(4.1 * random_share(seed));
        modes[k].m = random_share(seed) < 0.9 ? 1 + abs(modes[k].m) % modes[k].l : modes[k].m;
    }
}

static void try_wild_requests(plunge_model_kind kind, int trials) {
    uint64_t seed = 6;
    int served = 0;
    for (int trial = 0; trial < trials; trial++) {
        plunge_lm modes[2];
        plunge_error error = {""};
        plunge_request request = wild_request(&seed, modes);
        if (kind == PLUNGE_MODEL_IMR)
            make_it_an_inspiral(&request, modes, &seed);
        const plunge_status status = try_request(&request, trial % 3, &seed, &error);
        served += status == PLUNGE_OK;
        assert_true(status == PLUNGE_OK ||
                    (status == PLUNGE_BAD_INPUT && strlen(error.message) > 20));
    }
    assert_in_range(served, trials / 5, 3 * trials / 4);
}

TEST(wild_requests_give_finite_numbers_or_a_reason) {
    try_wild_requests(PLUNGE_MODEL_PLUNGE, 900);
    try_wild_requests(PLUNGE_MODEL_IMR, 600);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_panels_agree_with_a_direct_integration),
        cmocka_unit_test(threads_share_a_model_and_load_their_own),
        cmocka_unit_test(wild_requests_give_finite_numbers_or_a_reason)};
    return cmocka_run_group_tests(tests, load, unload);
}
