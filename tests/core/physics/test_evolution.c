/* The master-equation solver: its orders, its meshes against each other, and its failures. */
#include "tests/check.h"

#include <plunge/field.h>

#include <string.h>

static const double END = 0.8;

static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    const plunge_reading reading = plunge_slice_read(slice, 0);
    plunge_add_scalar_mode(&reading, plunge_slice_particle(slice), row);
}

static plunge_problem dipole(plunge_resolution resolution, plunge_method method) {
    return (plunge_problem){.field = &plunge_scalar_field,
                            .l = 1,
                            .resolution = resolution,
                            .solver.method = method,
                            .row_size = PLUNGE_SCALAR_QUANTITIES,
                            .observe = observe};
}

static double gradient(plunge_problem problem, plunge_mesh mesh, double start) {
    const plunge_evolution evolution = {mesh, PLUNGE_STEPS_CROWDED, start, &END, 1};
    double row[PLUNGE_SCALAR_QUANTITIES];
    assert_ok(plunge_evolve(&problem, &evolution, NULL, row, NULL, &error));
    return row[PLUNGE_GRAD_R];
}

/* A late start and few nodes keep the problem from being stiff, so the classical order shows. */
TEST(each_method_converges_at_its_order) {
    const int orders[] = {[PLUNGE_ESDIRK5] = 5,
                          [PLUNGE_ESDIRK4] = 4,
                          [PLUNGE_ESDIRK3] = 3,
                          [PLUNGE_SDIRK3] = 3,
                          [PLUNGE_STIFF5] = 5};
    for (plunge_method method = PLUNGE_ESDIRK5; method <= PLUNGE_STIFF5; method++) {
        /* Order 5 soon meets rounding, and order 3 is late to settle. */
        const int fewest_steps = orders[method] > 3 ? 40 : 160;
        double values[3];
        for (int k = 0; k < 3; k++)
            values[k] = gradient(dipole((plunge_resolution){2, 1, 4, fewest_steps << k}, method),
                                 PLUNGE_MESH_CAUSAL, 0.6);
        assert_near(log2((values[0] - values[1]) / (values[1] - values[2])), orders[method], 0.3);
    }
}

TEST(the_error_falls_exponentially_with_the_nodes) {
    double values[4];
    for (int k = 0; k < 4; k++)
        values[k] = gradient(dipole((plunge_resolution){3, 2, 5 + 3 * k, 60}, PLUNGE_ESDIRK3),
                             PLUNGE_MESH_CAUSAL, 1e-4);
    assert_true(fabs(values[1] - values[3]) < fabs(values[0] - values[3]) / 30);
    assert_true(fabs(values[2] - values[3]) < fabs(values[1] - values[3]) / 30);
}

TEST(the_three_meshes_agree) {
    const plunge_problem problem = dipole((plunge_resolution){8, 3, 14, 250}, PLUNGE_ESDIRK3);
    const double causal = gradient(problem, PLUNGE_MESH_CAUSAL, 1e-4);
    assert_near(gradient(problem, PLUNGE_MESH_RADIATIVE, 1e-4), causal, 1e-8);
    assert_near(gradient(problem, PLUNGE_MESH_REFINED, 1e-4), causal, 1e-8);
}

TEST(a_tolerance_is_met_from_a_coarse_start) {
    const double tolerance = 1e-7;
    const plunge_problem coarse = dipole((plunge_resolution){4, 2, 5, 12}, PLUNGE_ESDIRK3);
    const plunge_evolution evolution = {
        PLUNGE_MESH_CAUSAL, PLUNGE_STEPS_CROWDED, 1e-4, &END, 1, .tolerances = &tolerance};
    double row[PLUNGE_SCALAR_QUANTITIES], changes[PLUNGE_SCALAR_QUANTITIES];
    assert_ok(plunge_evolve(&coarse, &evolution, NULL, row, changes, &error));
    const double truth = gradient(dipole((plunge_resolution){4, 4, 12, 400}, PLUNGE_ESDIRK3),
                                  PLUNGE_MESH_CAUSAL, 1e-4);
    assert_near(row[PLUNGE_GRAD_R], truth, tolerance);
    assert_true(fabs(gradient(coarse, PLUNGE_MESH_CAUSAL, 1e-4) - truth) > 10 * tolerance);
}

TEST(the_causal_mesh_keeps_within_the_light_cone_at_any_size) {
    const double horizon = 1 - 1e-6;
    const plunge_evolution evolution = {PLUNGE_MESH_CAUSAL, PLUNGE_STEPS_CROWDED, 2e-4, &horizon,
                                        1};
    const int ls[] = {0, 2, 20, 45, 120, 400}, outer[] = {2, 3, 8, 64}, inner[] = {1, 5, 64};
    for (int k = 0; k < 6 * 4 * 3; k++) {
        plunge_problem problem =
            dipole((plunge_resolution){outer[k / 6 % 4], inner[k / 24], 6, 24}, PLUNGE_ESDIRK3);
        problem.m = &ls[k % 6];
        problem.m_count = 1;
        problem.l = ls[k % 6];
        double row[PLUNGE_SCALAR_QUANTITIES];
        assert_ok(plunge_evolve(&problem, &evolution, NULL, row, NULL, &error));
    }
}

/* Any smooth change will do: the identity holds whether or not a force could cause it. */
static plunge_orbit_change some_change(plunge_point point, const void *context) {
    (void)context;
    const double x = point.x, w = point.w;
    return (plunge_orbit_change){
        .beta = w * x * x * x, .omega = 0.1 * w, .E = x, .L = -2, .mu = x * x};
}

static void displace(plunge_point point, plunge_particle *particle, const void *context) {
    const double delta = *(const double *)context;
    const plunge_orbit_change change = some_change(point, NULL);
    particle->dt_dT /= 1 + delta * change.beta / particle->beta;
    particle->beta += delta * change.beta;
    particle->one_plus_beta += delta * change.beta;
    particle->omega += delta * change.omega;
    particle->E += delta * change.E;
    particle->L += delta * change.L;
    particle->mu += delta * change.mu;
}

static void observe_last_mode(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    *(double complex *)row =
        plunge_slice_read(slice, plunge_slice_mode_count(slice) - 1).at_infinity;
}

TEST(the_linearised_equation_gives_the_central_difference) {
    for (int trial = 0; trial < 4; trial++) {
        double delta = 1e-5;
        const plunge_problem problem = {plunge_gravity_field(trial % 2),
                                        3,
                                        .resolution = {6, 2, 8, 40},
                                        .solver.linear = trial / 2,
                                        .row_size = 2,
                                        observe_last_mode,
                                        &delta};
        plunge_evolution evolution = {PLUNGE_MESH_RADIATIVE, PLUNGE_STEPS_RINGDOWN, 0.2,
                                      &(double){2}, 1};
        double complex derivative, plus, minus;
        assert_ok(plunge_evolve_linearized(&problem, &evolution, some_change, NULL,
                                           (double *)&derivative, NULL, &error));
        evolution.correct = displace;
        assert_ok(plunge_evolve(&problem, &evolution, NULL, (double *)&plus, NULL, &error));
        delta = -delta;
        assert_ok(plunge_evolve(&problem, &evolution, NULL, (double *)&minus, NULL, &error));
        assert_near((minus - plus) / (2 * delta) / derivative, 1, 1e-6);
    }
}

static void outrun_light(plunge_point point, plunge_particle *particle, const void *context) {
    (void)point, (void)context;
    particle->beta = -1.5;
    particle->one_plus_beta = -0.5;
}

TEST(a_mesh_that_outruns_light_is_refused) {
    const plunge_problem problem = dipole((plunge_resolution){4, 2, 6, 12}, PLUNGE_ESDIRK3);
    const plunge_evolution evolution = {PLUNGE_MESH_RADIATIVE, PLUNGE_STEPS_CROWDED, 0.1, &END, 1,
                                        outrun_light};
    double row[PLUNGE_SCALAR_QUANTITIES];
    plunge_error error;
    assert_int_equal(plunge_evolve(&problem, &evolution, NULL, row, NULL, &error), PLUNGE_FAILED);
    assert_non_null(strstr(error.message, "l = 1, at time x = 0.096 "));
    assert_non_null(strstr(error.message, "outruns light"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_method_converges_at_its_order),
        cmocka_unit_test(the_error_falls_exponentially_with_the_nodes),
        cmocka_unit_test(the_three_meshes_agree),
        cmocka_unit_test(a_tolerance_is_met_from_a_coarse_start),
        cmocka_unit_test(the_causal_mesh_keeps_within_the_light_cone_at_any_size),
        cmocka_unit_test(the_linearised_equation_gives_the_central_difference),
        cmocka_unit_test(a_mesh_that_outruns_light_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
