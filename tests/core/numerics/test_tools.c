#include "core/physics/master/wright_omega.h"
#include "tests/check.h"

#include <internal/finite_part.h>
#include <plunge/force.h>
#include <plunge/numerics.h>

TEST(chebyshev_matrices_are_exact_on_polynomials) {
    enum { P = 9 };
    double derivative[P * P], integral[P * P];
    plunge_chebyshev_derivative(P, derivative);
    plunge_chebyshev_integral(P, integral);
    for (int i = 0; i < P; i++) {
        double slope = 0, area = 0;
        for (int j = 0; j < P; j++) {
            slope += derivative[i * P + j] * pow(plunge_chebyshev_node(P, j), 8);
            area += integral[i * P + j] * pow(plunge_chebyshev_node(P, j), 8);
        }
        assert_near(slope, 8 * pow(plunge_chebyshev_node(P, i), 7), 1e-13);
        assert_near(area, (pow(plunge_chebyshev_node(P, i), 9) + 1) / 9, 1e-15);
    }
}

TEST(wright_omega_solves_its_equation) {
    omega_table table;
    omega_table_init(&table);
    for (int k = -6000; k <= 3000; k++) {
        const double y = k < 1000 ? k / 100.0 : exp(k / 200.0), w = wright_omega(y);
        assert_near(w + log(w), y, 2e-15 * (1 + fabs(y)));
        assert_near(omega_table_at(&table, y) / w, 1, 3e-15);
    }
}

TEST(a_curve_keeps_its_powers_at_both_ends) {
    enum { COUNT = 40 };
    double times[COUNT], values[COUNT];
    for (int k = 0; k < COUNT; k++) {
        const double x = times[k] = (k + 0.5) / COUNT;
        values[k] = cos(x) * (1 - x * x) / (x * x);
    }
    const plunge_curve curve = {.clock = PLUNGE_CLOCK_X,
                                .count = COUNT,
                                .times = times,
                                .values = values,
                                .isco_power = -2,
                                .horizon_power = 1};
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, 0.02);
    assert_near(plunge_curve_real(&curve, point), cos(0.02) * point.w / 0.0004, 1e-9);
    assert_false(plunge_curve_covers(&curve, plunge_point_at(PLUNGE_CLOCK_X, 0.001)));
}

static void oscillator(double x, const double *y, const double *dy, double *residual,
                       const void *context) {
    (void)x, (void)context;
    residual[0] = dy[0] - y[1];
    residual[1] = dy[1] + y[0];
}

TEST(ida_integrates_an_oscillator) {
    const plunge_implicit_ode ode = {.size = 2,
                                     .residual = oscillator,
                                     .relative_tolerance = 1e-11,
                                     .absolute_tolerance = 1e-13};
    double y[3][2] = {{0, 1}};
    assert_ok(plunge_integrate(&ode, (double[]){1, 0}, (double[]){0, 1, 5}, 3, y[0], &error));
    assert_near(y[1][0], sin(1), 1e-9);
    assert_near(y[2][1], cos(5), 1e-9);
}

/* The sum of 1/((l + 1/2)^2 + 4) over all l is pi tanh(2 pi)/4. */
TEST(a_mode_sum_finds_its_tail_and_covers_its_error) {
    enum { L_MAX = 60 };
    const double exact = PLUNGE_PI * tanh(2 * PLUNGE_PI) / 4;
    uint64_t seed = 1;
    for (int trial = 0; trial < 12; trial++) {
        const double noise = trial ? pow(10, -8 - trial % 4) : 0;
        double modes[L_MAX + 1], changes[L_MAX + 1], sum = 0, sum_error = 0;
        for (int l = 0; l <= L_MAX; l++) {
            changes[l] = 2 * noise * (random_share(&seed) - 0.5);
            modes[l] = 1 / (pow(l + 0.5, 2) + 4) - changes[l] / 2;
        }
        const plunge_multipoles series = {.l_max = L_MAX,
                                          .time_count = 1,
                                          .modes = modes,
                                          .changes = changes,
                                          .order = 2,
                                          .fits_tail = trial != 1};
        assert_ok(plunge_mode_sum(&series, &sum, &sum_error, &error));
        assert_near(sum, exact, sum_error);
        assert_true(sum_error < (series.fits_tail ? 1e-11 + 3000 * noise : 0.03));
    }
}

/* The same series, with a constant that the finite part drops. */
TEST(a_finite_part_is_its_weights_times_the_multipoles) {
    enum { L_MAX = 40 };
    const double exact = PLUNGE_PI * tanh(2 * PLUNGE_PI) / 4, constant = 3;
    double modes[L_MAX + 1], changes[L_MAX + 1] = {0}, weights[L_MAX + 1];
    for (int l = 0; l <= L_MAX; l++)
        modes[l] = constant + 1 / (pow(l + 0.5, 2) + 4);
    const plunge_multipoles series = {
        .l_max = L_MAX, .time_count = 1, .modes = modes, .changes = changes, .fits_tail = true};
    double value = 0, bound = 0, shorter = 0, weighted = 0, total = 0;
    finite_part sum = {.values = &value, .errors = &bound, .shorter = &shorter, .weights = weights};
    assert_ok(find_finite_part(&series, (known_parameters){0}, &sum, &error));
    for (int l = 0; l <= L_MAX; l++) {
        weighted += weights[l] * modes[l];
        total += weights[l];
    }
    assert_near(value, exact, 1e-8);
    assert_near(weighted, value, 1e-10);
    assert_near(total, 0, 1e-9); /* which is what drops the constant */
    assert_near(weights[0], 1, 1e-14);
    assert_true(shorter != 0 && fabs(shorter) < 1e-7);

    sum.weights = NULL;
    assert_ok(find_finite_part(&series, (known_parameters){1, &constant}, &sum, &error));
    assert_near(value, exact, 1e-10);
}

TEST(the_isco_fit_has_no_linear_term_and_knows_its_noise) {
    enum { COUNT = 100 };
    uint64_t seed = 2;
    for (int trial = 0; trial < 2; trial++) {
        double x[COUNT], force[COUNT];
        for (int k = 0; k < COUNT; k++) {
            x[k] = k / (double)COUNT;
            force[k] = 3 + x[k] * x[k] * exp(x[k]) + trial * 1e-6 * (random_share(&seed) - 0.5);
        }
        plunge_isco_fit fit;
        const plunge_curve curve = {
            .clock = PLUNGE_CLOCK_X, .count = COUNT, .times = x, .values = force};
        assert_ok(plunge_fit_near_isco(&curve, &fit, &error));
        assert_near(fit.g0, 3, trial ? 1e-6 : 1e-13);
        assert_near(plunge_isco_fit_h(&fit, 0.2), exp(0.2), trial ? 1e-4 : 1e-11);
        assert_true(trial ? fit.integral_error > 1e-6 : fit.integral_error < 1e-11);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(chebyshev_matrices_are_exact_on_polynomials),
        cmocka_unit_test(wright_omega_solves_its_equation),
        cmocka_unit_test(a_curve_keeps_its_powers_at_both_ends),
        cmocka_unit_test(ida_integrates_an_oscillator),
        cmocka_unit_test(a_mode_sum_finds_its_tail_and_covers_its_error),
        cmocka_unit_test(a_finite_part_is_its_weights_times_the_multipoles),
        cmocka_unit_test(the_isco_fit_has_no_linear_term_and_knows_its_noise)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
