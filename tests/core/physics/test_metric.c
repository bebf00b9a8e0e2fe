#include "tests/check.h"

#include "core/physics/hole/harmonics.h"
#include "core/physics/metric/frame.h"

#include <internal/metric.h>

#include <string.h>

/* Kerr's geometry is a vacuum, and its one Weyl scalar is -1/(r - ia cos theta)^3. */
TEST(the_frames_curvature_is_kerrs) {
    uint64_t seed = 3;
    for (int trial = 0; trial < 20; trial++) {
        const double a = 1.9 * random_share(&seed) - 0.95, r = 1.3 + 9 * random_share(&seed);
        const double theta = 0.1 + 2.9 * random_share(&seed);
        frame at;
        frame_at(a, r, theta, &at);
        for (int A = 0; A < LEGS; A++)
            for (int B = 0; B < LEGS; B++) {
                double complex ricci = 0;
                for (int C = 0; C < LEGS; C++)
                    ricci += leg_sign(C) * frame_curvature(&at, C, A, partner(C), B);
                assert_near(ricci, 0, 1e-12);
            }
        assert_near(frame_curvature(&at, LEG_L, LEG_M, LEG_M_BAR, LEG_N),
                    -cpow(r - I * a * cos(theta), -3), 1e-12);
    }
}

TEST(the_recurrence_gives_wigners_harmonics_and_their_slopes) {
    const double theta = 0.8, step = 1e-5;
    for (int s = -2; s <= 2; s++)
        for (int l = s < 0 ? -s : s; l <= 7; l++)
            for (int m = 0; m <= l; m++) {
                const harmonic_at Y = harmonic_by_recurrence(s, l, m, cos(theta));
                const double rise = plunge_spin_harmonic(s, l, m, theta + step) -
                                    plunge_spin_harmonic(s, l, m, theta - step);
                assert_near(Y.value, plunge_spin_harmonic(s, l, m, theta), 1e-13);
                assert_near(Y.slope, rise / (2 * step), 1e-7);
            }
}

enum { MOST_MODES = 11, ROW = METRIC_ROW_HEAD + METRIC_QUANTITIES * MOST_MODES };

/* The first l of one m, with a spin, on a coarse mesh. */
static plunge_status solve_circle(int m, int nodes, plunge_solver solver, double gauge, double *row,
                                  plunge_error *error) {
    plunge_hole hole = PLUNGE_HOLE_INIT;
    PLUNGE_TRY(plunge_hole_with_spin(0.8, &hole, error));
    const plunge_lm modes[] = {{m, m}, {m + 1, m}, {m + 2, m}, {m + 3, m}};
    const metric_problem problem = {.hole = &hole,
                                    .modes = modes,
                                    .count = 4,
                                    .gauge = gauge,
                                    .resolution = {3, 2, nodes},
                                    .solver = solver};
    return metric_on_circle(&problem, 4, NULL, row, error);
}

TEST(gmres_and_every_kernel_agree_with_the_whole_matrix_in_kerr) {
    for (int m = 0; m <= 2; m += 2) {
        double expected[ROW] = {0}, row[ROW] = {0};
        assert_ok(solve_circle(m, 7, (plunge_solver){PLUNGE_KLU}, 0, expected, &error));
        assert_true(fabs(expected[METRIC_ROW_HEAD + METRIC_RADIAL]) > 1e-3);
        for (plunge_simd simd = PLUNGE_SIMD_AVX512; simd <= PLUNGE_SIMD_PORTABLE; simd++) {
            if (!plunge_simd_lanes(simd))
                continue;
            assert_ok(solve_circle(m, 7, (plunge_solver){.simd = simd}, 0, row, &error));
            for (int k = 0; k < ROW; k++)
                assert_near(row[k], expected[k], 1e-10);
        }
    }
}

TEST(the_charges_jump_by_the_particles_own_in_kerr) {
    plunge_hole hole = PLUNGE_HOLE_INIT;
    assert_ok(plunge_hole_with_spin(0.8, &hole, &error));
    plunge_lm modes[MOST_MODES] = {0};
    for (int l = 0; l < MOST_MODES; l++)
        modes[l].l = l;
    const metric_problem problem = {.hole = &hole,
                                    .modes = modes,
                                    .count = MOST_MODES,
                                    .spare_count = 8,
                                    .resolution = {5, 3, 12}};
    double row[ROW];
    assert_ok(metric_on_circle(&problem, 4, NULL, row, &error));
    const double L = plunge_circular_L(&hole, 4);
    assert_near(row[METRIC_MASS_JUMP], plunge_circular_E(&hole, 4), 1e-7);
    assert_near(row[METRIC_SPIN_JUMP], L, 1e-7);
    assert_near(row[METRIC_HOLE_MASS], -plunge_circular_omega(&hole, 4) * L, 1e-7);
    assert_true(row[METRIC_VIOLATION_SQUARED] < 1e-10 * row[METRIC_GRADIENT_SQUARED]);
}

/* With a spin only the preconditioner would know of a gauge, so a huge one spoils it. */
TEST(a_solve_that_does_not_converge_says_so) {
    double row[ROW];
    plunge_error error;
    assert_int_equal(solve_circle(0, 6, (plunge_solver){0}, 1e200, row, &error), PLUNGE_FAILED);
    assert_non_null(strstr(error.message, "does not converge"));
}

enum { TIMES = 4, PLUNGE_ROW = METRIC_ROW_HEAD + 4 * METRIC_QUANTITIES };

/* The monopole, the dipoles and a quadrupole on the plunge. */
static plunge_status fall(plunge_resolution resolution, plunge_solver solver, double *rows,
                          plunge_error *error) {
    const plunge_lm modes[] = {{0, 0}, {1, 0}, {1, 1}, {2, 2}};
    const metric_problem problem = {.hole = plunge_schwarzschild(),
                                    .modes = modes,
                                    .count = 4,
                                    .gauge = 2,
                                    .resolution = resolution,
                                    .near_scale = 2,
                                    .far_radius = 40,
                                    .solver = solver};
    const plunge_kerr_samples samples = {.times = (double[]){2e-4, 0.4, 0.8, 0.999},
                                         .time_count = TIMES};
    return metric_on_plunge(&problem, &samples, NULL, rows, NULL, error);
}

TEST(the_elimination_agrees_with_klu_on_the_plunge) {
    const plunge_resolution coarse = {4, 2, 8, 12};
    double expected[TIMES * PLUNGE_ROW] = {0}, rows[TIMES * PLUNGE_ROW] = {0};
    assert_ok(fall(coarse, (plunge_solver){PLUNGE_KLU, PLUNGE_SDIRK3}, expected, &error));
    assert_ok(fall(coarse, (plunge_solver){PLUNGE_BATCHED, PLUNGE_SDIRK3}, rows, &error));
    for (int k = 0; k < TIMES * PLUNGE_ROW; k++)
        assert_near(rows[k], expected[k], 1e-8);
}

TEST(the_gauge_condition_converges_with_the_nodes) {
    double before = 1;
    for (int nodes = 8; nodes <= 12; nodes += 2) {
        double rows[TIMES * PLUNGE_ROW], violation = 0;
        assert_ok(fall((plunge_resolution){5, 2, nodes, 40}, (plunge_solver){0}, rows, &error));
        for (const double *row = rows; row < rows + TIMES * PLUNGE_ROW; row += PLUNGE_ROW)
            violation =
                fmax(violation, sqrt(row[METRIC_VIOLATION_SQUARED] / row[METRIC_GRADIENT_SQUARED]));
        assert_true(violation < before / 5);
        before = violation;
    }
}

TEST(a_large_violation_of_the_gauge_stops_the_run) {
    double rows[TIMES * PLUNGE_ROW];
    plunge_error error;
    assert_int_equal(fall((plunge_resolution){2, 2, 4, 12}, (plunge_solver){0}, rows, &error),
                     PLUNGE_FAILED);
    assert_non_null(strstr(error.message, "gauge condition has grown"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_frames_curvature_is_kerrs),
        cmocka_unit_test(the_recurrence_gives_wigners_harmonics_and_their_slopes),
        cmocka_unit_test(gmres_and_every_kernel_agree_with_the_whole_matrix_in_kerr),
        cmocka_unit_test(the_charges_jump_by_the_particles_own_in_kerr),
        cmocka_unit_test(a_solve_that_does_not_converge_says_so),
        cmocka_unit_test(the_elimination_agrees_with_klu_on_the_plunge),
        cmocka_unit_test(the_gauge_condition_converges_with_the_nodes),
        cmocka_unit_test(a_large_violation_of_the_gauge_stops_the_run)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
