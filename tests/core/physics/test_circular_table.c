/* The shipped z1, Phi and A_lm between their nodes, against published values and limits. */
#include "tests/check.h"

#include <internal/circular_table.h>
#include <plunge/fluxes.h>

static plunge_results *shipped;

static circular_function function_of(circular_quantity quantity, double a) {
    static circular_table table;
    plunge_hole hole = PLUNGE_HOLE_INIT;
    circular_function function;
    assert_ok(plunge_hole_with_spin(a, &hole, &error));
    assert_ok(circular_table_load(shipped, quantity, &table, &error));
    circular_table_at_spin(&table, &hole, &function);
    return function;
}

static plunge_estimate at(circular_quantity quantity, double a, double r) {
    const circular_function function = function_of(quantity, a);
    return circular_function_at(&function, r);
}

/* The redshift at a fixed M Omega = x^(3/2) is sqrt(1 - 3x) + nu times this. */
static double redshift_at_total_mass(double x) {
    return at(CIRCULAR_Z1, 0, 1 / x).re + x / sqrt(1 - 3 * x);
}

/* From the Black Hole Perturbation Toolkit's WaSABI (arXiv:2510.16112). */
TEST(the_redshift_without_spin_is_the_published_one) {
    static const double ROWS[][2] = {{2.0 / 300, 0.013356300865},  {11.0 / 300, 0.074161956029},
                                     {26.0 / 300, 0.180008657753}, {41.0 / 300, 0.298808506741},
                                     {51.0 / 300, 0.394187383898}, {55.0 / 300, 0.438894598764}};
    for (size_t k = 0; k < sizeof ROWS / sizeof *ROWS; k++)
        assert_near(redshift_at_total_mass(ROWS[k][0]), ROWS[k][1], 1e-6);
}

/* From a fit to WaSABI's values in Kerr, which is good to 1e-6. */
TEST(the_redshift_with_spin_is_the_published_one) {
    static const double ROWS[][3] = {{-0.9, 8.8, 0.12091306}, {-0.6, 30, 0.03259976},
                                     {0.3, 5, 0.15548977},    {0.6, 3.6, 0.16450780},
                                     {0.6, 12, 0.07270206},   {0.85, 2.7, 0.12484589},
                                     {0.85, 60, 0.01629596},  {0.92, 3, 0.11450991}};
    for (size_t k = 0; k < sizeof ROWS / sizeof *ROWS; k++)
        assert_near(at(CIRCULAR_Z1, ROWS[k][0], ROWS[k][1]).re, ROWS[k][2], 2e-6);
}

/* By the first law, the ISCO's M Omega changes by this times nu. */
TEST(the_redshift_gives_the_known_shift_of_the_isco) {
    const double x = 1.0 / 6, step = 1e-4;
    const double below = redshift_at_total_mass(x - step), above = redshift_at_total_mass(x + step);
    const double slope = (above - below) / (2 * step);
    const double bend = (above - 2 * redshift_at_total_mass(x) + below) / (step * step);
    assert_near(0.5 + (bend / 3 - slope) / (4 * sqrt(2)), 1.251, 5e-4);
}

enum { MODES = 8 };

static circular_quantity strong_mode(int k) { /* (2,2), (2,1), (3,3), (3,2) and on */
    return circular_A_of(2 + k / 2, 2 + k / 2 - k % 2);
}

/* From WaSABI (Wardell et al., arXiv:2112.12265). */
TEST(the_amplitudes_without_spin_are_the_published_ones) {
    static const double RADII[] = {10, 30};
    static const double A[][MODES] = {
        {0.087271, -2.004206, -1.871981, -2.909472, -2.796934, -3.840775, -3.722009, -4.776861},
        {0.04083, -1.981616, -1.938471, -2.950013, -2.904274, -3.921797, -3.871861, -4.894051}};
    for (int row = 0; row < 2; row++)
        for (int k = 0; k < MODES; k++)
            assert_near(at(strong_mode(k), 0, RADII[row]).re, A[row][k], 1e-3);
}

/* We know of no published values. These are by a prototype that shares no code with plunge. */
TEST(the_second_order_with_spin_is_the_prototypes) {
    static const double ORBITS[][4] = {{-0.8, 10.5, -0.61916, 2e-4}, {0.8, 3.6, -0.61763, 5e-4}};
    static const double A[][MODES] = {
        {-0.0194, -1.9503, -2.0547, -3.6324, -3.0278, -4.1278, -4.0037, -5.1106},
        {0.3544, -2.1835, -1.3646, -1.4101, -2.3179, -2.9418, -3.1354, -3.9398}};
    for (int row = 0; row < 2; row++) {
        const double *orbit = ORBITS[row];
        assert_near(at(CIRCULAR_PHI_WITHOUT_DRIFT, orbit[0], orbit[1]).re, orbit[2], orbit[3]);
        for (int k = 0; k < MODES; k++) {
            const plunge_estimate ours = at(strong_mode(k), orbit[0], orbit[1]);
            assert_near(ours.re, A[row][k], 2e-4 + ours.error);
            assert_true(ours.error < 0.05);
        }
    }
}

/* The table knows only the Newtonian limits. These are the 1PN terms of (2,2), (3,3) and (4,4). */
TEST(far_out_the_amplitudes_have_their_post_newtonian_terms) {
    static const double NEWTONIAN[] = {0, -2, -3}, NEXT[] = {55.0 / 42, 2, 514.0 / 165};
    const double r = 1000;
    for (int k = 0; k < 3; k++) {
        const plunge_estimate A = at(circular_A_of(k + 2, k + 2), 0, r);
        assert_near(A.re, NEWTONIAN[k] + NEXT[k] / r, A.error);
        assert_true(A.error < 0.25 * NEXT[k] / r);
    }
}

/* The table knows the series only through 2.5PN. This is it to 4.5PN, without spin (Blanchet et
 * al., arXiv:2304.11185). */
TEST(far_out_the_flux_follows_its_post_newtonian_series) {
    for (int k = 0; k < 4; k++) {
        const double r = 100 * pow(10, k), v = 1 / sqrt(r);
        const double series = -35.0 / 12 * pow(v, 2) + 7.570188 * pow(v, 4) -
                              39.662607 * pow(v, 5) + 4.848581 * pow(v, 6) + 36.399984 * pow(v, 7) +
                              (-60.871202 * log(r) - 289.709569) * pow(v, 8) +
                              270.58949 * pow(v, 9);
        const plunge_estimate Phi = at(CIRCULAR_PHI, 0, r);
        assert_near(Phi.re, series, Phi.error);
        assert_true(Phi.error < 1e-3 * fabs(series));
    }
}

TEST(the_public_function_needs_no_room_for_errors_and_refuses_an_unknown_kind) {
    plunge_flux_table *table = NULL;
    assert_ok(plunge_flux_table_new(shipped, &table, &error));
    const double spins[] = {0, 0.9}, radii[] = {10, 10};
    double values[2];
    assert_ok(plunge_fluxes(table, PLUNGE_FLUX_GW_HORIZON, spins, radii, 2, values, NULL, &error));
    assert_near(values[0] / 1.259129422604e-08, 1, 1e-7); /* by pybhpt */
    assert_near(values[1] / -1.223365968703e-07, 1, 1e-7);
    plunge_error error;
    const plunge_flux_kind unknown = PLUNGE_FLUX_SECOND_ORDER + 1;
    assert_int_equal(plunge_fluxes(table, unknown, spins, radii, 2, values, NULL, &error),
                     PLUNGE_BAD_INPUT);
    plunge_flux_table_free(table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_redshift_without_spin_is_the_published_one),
        cmocka_unit_test(the_redshift_with_spin_is_the_published_one),
        cmocka_unit_test(the_redshift_gives_the_known_shift_of_the_isco),
        cmocka_unit_test(the_amplitudes_without_spin_are_the_published_ones),
        cmocka_unit_test(the_second_order_with_spin_is_the_prototypes),
        cmocka_unit_test(far_out_the_amplitudes_have_their_post_newtonian_terms),
        cmocka_unit_test(far_out_the_flux_follows_its_post_newtonian_series),
        cmocka_unit_test(the_public_function_needs_no_room_for_errors_and_refuses_an_unknown_kind)};
    plunge_error error;
    if (plunge_results_read(FLUX_TABLE, &shipped, &error) != PLUNGE_OK)
        return 1;
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    plunge_results_free(shipped);
    return failures;
}
