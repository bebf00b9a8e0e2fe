/* Each model loads from its own variables, and the engine serves a model that it has never seen. */
#include "core/waveform/engine/model.h"
#include "tests/check.h"

#include <string.h>

static plunge_results *shipped;

static int load(void **state) {
    (void)state;
    return plunge_results_read(TABLE, &shipped, NULL);
}

static int unload(void **state) {
    (void)state;
    plunge_results_free(shipped);
    return 0;
}

/* The shipped table without the variables whose names begin with either prefix. */
static plunge_results *without(const char *prefix, const char *other) {
    plunge_results *results = plunge_results_new();
    const plunge_variable *variable = NULL;
    for (size_t k = 0; (variable = plunge_results_at(shipped, k)); k++)
        if (strncmp(variable->name, prefix, strlen(prefix)) != 0 &&
            strncmp(variable->name, other, strlen(other)) != 0)
            assert_ok(plunge_results_add(results, variable, &error));
    return results;
}

static plunge_status find_mode(const plunge_model *model, plunge_model_kind kind, plunge_lm mode,
                               double time, double complex *h, plunge_error *error) {
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = 0.2;
    request.charge = 0.1;
    request.model = kind;
    request.times = &time;
    request.modes = &mode;
    request.time_count = request.mode_count = 1;
    request.allow_aliasing = true;
    return plunge_modes(model, &request, 1, &time, (double *)h, error);
}

static void assert_says(const plunge_error *error, const char *words) {
    if (!strstr(error->message, words))
        fail_msg("'%s' is not in '%s'", words, error->message);
}

static void check_one_loads(plunge_results *results, plunge_model_kind loads,
                            plunge_model_kind fails, const char *cause) {
    plunge_model *whole = NULL, *part = NULL;
    assert_ok(plunge_model_new(shipped, &whole, &error));
    assert_ok(plunge_model_new(results, &part, &error));
    plunge_results_free(results);
    double complex expected = 0, h = 0;
    assert_ok(find_mode(whole, loads, (plunge_lm){2, 2}, -20, &expected, &error));
    assert_ok(find_mode(part, loads, (plunge_lm){2, 2}, -20, &h, &error));
    assert_near(h, expected, 0);

    plunge_error refusal = {""};
    assert_int_equal(find_mode(part, fails, (plunge_lm){2, 2}, -20, &h, &refusal),
                     PLUNGE_BAD_INPUT);
    assert_says(&refusal,
                plunge_format_name("for the model %s:", plunge_model_kind_name(fails)).text);
    assert_says(&refusal, cause);
    size_t count = 1;
    plunge_model_kind_modes(part, fails, &count);
    assert_int_equal(count, 0);
    plunge_model_stress_modes(part, &count);
    assert_int_equal(count, 14);
    plunge_model_free(whole);
    plunge_model_free(part);
}

TEST(each_model_loads_without_the_others_variables) {
    check_one_loads(without("H2_2_", "omega_1"), PLUNGE_MODEL_IMR, PLUNGE_MODEL_PLUNGE, "no H2");
    check_one_loads(without("imr_", "circular_"), PLUNGE_MODEL_PLUNGE, PLUNGE_MODEL_IMR, "[imr]");
}

TEST(variables_without_spin_are_refused_for_a_hole_with_one) {
    plunge_results *results = without("none", "none");
    assert_ok(plunge_results_set_spin(results, 0.7, &error));
    plunge_model *model = NULL;
    plunge_error refusal = {""};
    assert_int_equal(plunge_model_new(results, &model, &refusal), PLUNGE_BAD_INPUT);
    assert_says(&refusal, "the model plunge: it holds only without spin");
    assert_says(&refusal, "the model imr: these results have a spin of 0.7, but no forces for one");
    plunge_results_free(results);
}

/* A toy model with one panel, from u = 0 to 4. Its QNMs differ with m, and its orbit never stops.
 */
static const double TOY_OMEGA = 0.1;
static const double complex TOY_OFFSET = 0.01 + 0.02 * I;

static double complex toy_qnm(const binary *pair, plunge_lm mode) {
    (void)pair;
    return CMPLX(0.2 * mode.l + 0.05 * mode.m, -0.08 + 0.002 * mode.m);
}

static double complex toy_mode(plunge_lm mode, double u) {
    return TOY_OFFSET + (1 + 2 * I) * cexp(-I * toy_qnm(NULL, mode) * u) +
           0.3 * conj(cexp(-I * toy_qnm(NULL, (plunge_lm){mode.l, -mode.m}) * u));
}

static plunge_status toy_prepare(binary *pair, plunge_error *error) {
    (void)error;
    pair->mass_unit = pair->strain_scale = 1;
    pair->first_panel = 0;
    pair->panel_count = 1;
    pair->earliest = pair->earliest_default = pair->u[0] = 0;
    pair->u[1] = 4;
    pair->end = (orbit_end){.r = 1.7, .omega = 2 * TOY_OMEGA, .dphi_du = TOY_OMEGA};
    return PLUNGE_OK;
}

static orbit_panel toy_orbit(binary *pair, size_t panel) {
    orbit_panel orbit = {.panel = panel};
    for (int j = 0; j < NODES; j++) {
        orbit.u[j] = 2 * (pair->model->rule->chi[j] + 1);
        orbit.phi[j] = TOY_OMEGA * orbit.u[j];
    }
    return orbit;
}

static complex_panel toy_amplitude(binary *pair, size_t panel, plunge_lm mode) {
    const orbit_panel orbit = toy_orbit(pair, panel);
    complex_panel H;
    for (int j = 0; j < NODES; j++) {
        const double complex value = toy_mode(mode, orbit.u[j]) * cexp(I * mode.m * orbit.phi[j]);
        H.re[j] = creal(value);
        H.im[j] = cimag(value);
    }
    return H;
}

static double complex toy_permanent_part(const binary *pair, plunge_lm mode) {
    return TOY_OFFSET * cexp(I * mode.m * TOY_OMEGA * pair->u[1]);
}

static const model_kind TOY = {.name = "toy",
                               .prepare = toy_prepare,
                               .orbit = toy_orbit,
                               .amplitude = toy_amplitude,
                               .qnm = toy_qnm,
                               .permanent_part = toy_permanent_part};

TEST(a_model_gives_its_own_ringing_and_its_own_end) {
    plunge_model *model = NULL;
    assert_ok(plunge_model_new(shipped, &model, &error));
    model->loaded[PLUNGE_MODEL_PLUNGE].kind = &TOY;
    const plunge_lm modes[] = {{2, 2}, {2, 1}, {2, 0}, {3, 2}};
    double time = 30;
    for (size_t k = 0; k < sizeof modes / sizeof *modes; k++) {
        const plunge_lm mode = modes[k], partner = {mode.l, -mode.m};
        double complex h = 0;
        assert_ok(find_mode(model, PLUNGE_MODEL_PLUNGE, mode, time, &h, &error));
        assert_near(h, toy_mode(mode, time), 1e-13);
        assert_ok(find_mode(model, PLUNGE_MODEL_PLUNGE, partner, time, &h, &error));
        assert_near(mode.m ? pow(-1, mode.l) * conj(h) : h, toy_mode(mode, time), 1e-13);
    }
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = 0.2;
    request.times = &time;
    request.time_count = 1;
    double r = 0, phi = 0, rdot = 1, omega = 0;
    assert_ok(plunge_trajectory(model, &request, 1, &time, &r, &phi, &rdot, &omega, &error));
    assert_near(CMPLX(r, phi), CMPLX(1.7, TOY_OMEGA * time), 1e-14);
    assert_near(CMPLX(rdot, omega), CMPLX(0, 2 * TOY_OMEGA), 0);
    plunge_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_model_loads_without_the_others_variables),
        cmocka_unit_test(variables_without_spin_are_refused_for_a_hole_with_one),
        cmocka_unit_test(a_model_gives_its_own_ringing_and_its_own_end)};
    return cmocka_run_group_tests(tests, load, unload);
}
