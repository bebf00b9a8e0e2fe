/* The hole, the geodesic, the harmonics and the quasinormal modes. */
#include "tests/check.h"

#include <plunge/circular.h>
#include <plunge/geodesic.h>
#include <plunge/numerics.h>

#include <gsl/gsl_sf_legendre.h>

static plunge_hole hole_with_spin(double a) {
    plunge_hole hole = PLUNGE_HOLE_INIT;
    assert_ok(plunge_hole_with_spin(a, &hole, &error));
    return hole;
}

/* Each radius is checked by the property that defines it. The tiny spin takes the general formulas
 * to Schwarzschild's constants. */
TEST(a_holes_radii_and_rates_have_their_defining_properties) {
    static const double SPINS[] = {-0.95, -0.3, 0, 1e-300, 0.7, 0.95};
    for (size_t k = 0; k < sizeof SPINS / sizeof *SPINS; k++) {
        const plunge_hole hole = hole_with_spin(SPINS[k]);
        const double a = hole.a, r = hole.isco, step = 1e-5;
        assert_near(plunge_hole_f(&hole, hole.horizon), 0, 1e-15);
        assert_near(1 - 3 / hole.light_ring + 2 * a * pow(hole.light_ring, -1.5), 0, 1e-14);
        const plunge_particle inner = plunge_hole_circular_orbit(&hole, r - step);
        const plunge_particle outer = plunge_hole_circular_orbit(&hole, r + step);
        assert_near((outer.L - inner.L) / (2 * step), 0, 1e-8);
        assert_near((outer.r_star - inner.r_star) / (2 * step) * plunge_hole_f(&hole, r), 1, 1e-8);
        assert_near(hole.isco_E * hole.isco_E, 1 - 2 / (3 * r), 1e-14);
        assert_near(hole.isco_E - hole.isco_omega * hole.isco_L, 1 / plunge_circular_u_t(&hole, r),
                    1e-14);
        const plunge_point light_ring =
            plunge_point_at(PLUNGE_CLOCK_T, plunge_hole_light_ring_time(&hole));
        assert_near(plunge_hole_radius(&hole, light_ring), hole.light_ring, 1e-14);
        assert_near(plunge_hole_point(&hole, hole.light_ring).w, light_ring.w, 1e-14);
    }
    plunge_hole extremal = PLUNGE_HOLE_INIT;
    assert_int_equal(plunge_hole_with_spin(1, &extremal, NULL), PLUNGE_BAD_INPUT);
}

TEST(formulas_that_hold_only_without_spin_give_no_number_with_one) {
    const plunge_hole hole = hole_with_spin(0.7);
    const double monopole[2 * PLUNGE_CIRCULAR_COLUMNS] = {0}, *rows[] = {monopole};
    plunge_estimate sum;
    assert_ok(plunge_circular_scalar_sum(plunge_schwarzschild(), 10, PLUNGE_CIRCULAR_FIELD, 0, rows,
                                         &sum, &error));
    assert_int_equal(
        plunge_circular_scalar_sum(&hole, 10, PLUNGE_CIRCULAR_FIELD, 0, rows, &sum, NULL),
        PLUNGE_BAD_INPUT);
}

TEST(the_plunge_obeys_the_geodesic_equations) {
    for (int k = 1; k < 20; k++) {
        const double x = k / 20.0, step = 1e-6;
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, x);
        const plunge_particle p = plunge_geodesic(point);
        assert_near(1 - p.beta * p.beta, p.f * (1 + p.L * p.L / (p.r * p.r)) / (p.E * p.E), 1e-15);
        assert_near(p.omega, p.f * p.L / (p.E * p.r * p.r), 1e-16);
        assert_near(p.one_plus_beta, 1 + p.beta, 1e-15);
        const double dv_dx =
            (plunge_advanced_time(x + step) - plunge_advanced_time(x - step)) / (2 * step);
        assert_near(dv_dx * point.w / (p.dt_dT * p.one_plus_beta), 1, 1e-7);
        assert_near(plunge_point_at_radius(p.r).T, point.T, 1e-13);
    }
    assert_near(plunge_delay_after_light_ring(plunge_time_after_light_ring(150)), 150, 1e-11);
}

/* The four-velocity follows from E and L by Boyer and Lindquist's inverse metric. */
TEST(the_plunge_obeys_the_geodesic_equations_with_spin) {
    static const double SPINS[] = {-0.95, -0.3, 1e-300, 0.7, 0.95};
    for (size_t j = 0; j < sizeof SPINS / sizeof *SPINS; j++) {
        const plunge_hole hole = hole_with_spin(SPINS[j]);
        for (int k = 1; k < 20; k++) {
            const double T = k / 10.0, step = 1e-5, a = hole.a;
            const plunge_particle p =
                plunge_hole_geodesic(&hole, plunge_point_at(PLUNGE_CLOCK_T, T));
            const double r = p.r, Delta = r * r - 2 * r + a * a;
            const double u_t = ((r * r + a * a + 2 * a * a / r) * p.E - 2 * a * p.L / r) / Delta;
            const double u_phi = ((1 - 2 / r) * p.L + 2 * a * p.E / r) / Delta;
            const double u_r = p.f * p.beta * u_t;
            assert_near(p.f, plunge_hole_f(&hole, r), 1e-15);
            assert_near(p.omega, u_phi / u_t, 1e-14);
            assert_near((p.E * u_t - p.L * u_phi - 1) * Delta, r * r * u_r * u_r, 1e-13);
            assert_near(p.one_plus_beta, 1 + p.beta, 1e-14);
            const double advance =
                plunge_hole_geodesic(&hole, plunge_point_at(PLUNGE_CLOCK_T, T + step)).r_star -
                plunge_hole_geodesic(&hole, plunge_point_at(PLUNGE_CLOCK_T, T - step)).r_star;
            assert_near(advance / (2 * step * p.beta * p.dt_dT), 1, 1e-8);
        }
        const plunge_particle late =
            plunge_hole_geodesic(&hole, plunge_point_at(PLUNGE_CLOCK_T, 40));
        assert_near(late.omega, hole.horizon_omega, 1e-15);
        assert_near(late.dt_dT * hole.surface_gravity, 1, 1e-14);
        assert_true(late.one_plus_beta > 0 && late.one_plus_beta < 1e-30);
    }
}

TEST(equatorial_harmonics_match_gsl) {
    for (int l = 0; l <= 200; l += 1 + l / 3)
        for (int m = 0; m <= l; m++) {
            const plunge_harmonic mode = plunge_equatorial_harmonic(l, m);
            const double step = 1e-7;
            const double slope =
                (gsl_sf_legendre_sphPlm(l, m, -step) - gsl_sf_legendre_sphPlm(l, m, step)) /
                (2 * step);
            assert_near(mode.Y, gsl_sf_legendre_sphPlm(l, m, 0), 1e-12);
            assert_near(mode.dY, slope, 1e-7 * (l + 1));
        }
}

TEST(spin_harmonics_have_their_closed_forms_and_add_up) {
    const double theta = 0.8, c = cos(theta);
    assert_near(plunge_spin_harmonic(-2, 2, 2, theta),
                sqrt(5 / (64 * PLUNGE_PI)) * (1 + c) * (1 + c), 1e-15);
    assert_near(plunge_spin_harmonic(-2, 2, 1, theta),
                sqrt(5 / (16 * PLUNGE_PI)) * sin(theta) * (1 + c), 1e-15);
    for (int l = 2; l <= 16; l++) {
        double sum = 0;
        for (int m = -l; m <= l; m++)
            sum += pow(plunge_spin_harmonic(-2, l, m, theta), 2);
        assert_near(sum, (2 * l + 1) / (4 * PLUNGE_PI), 1e-11);
    }
}

/* From L. Stein's qnm package, J. Open Source Softw. 4, 1683 (2019). */
TEST(quasinormal_frequencies_match_published_values) {
    static const struct {
        int s, l, n;
        double re, im;
    } PUBLISHED[] = {
        {-2, 2, 0, 0.373671684418, -0.088962315689}, {-2, 2, 1, 0.346710996879, -0.273914875291},
        {-2, 2, 2, 0.301053454613, -0.478276983221}, {-2, 2, 7, 0.092822333752, -1.703841172131},
        {-2, 3, 0, 0.599443288437, -0.092703047945}, {-2, 8, 2, 1.587209876238, -0.480804193647},
        {0, 0, 0, 0.110454939080, -0.104895717056},  {0, 0, 3, 0.070410138476, -0.853677318148},
        {0, 1, 0, 0.292936133267, -0.097659988914},  {0, 8, 7, 1.482200254934, -1.506835675155},
    };
    for (size_t k = 0; k < sizeof PUBLISHED / sizeof *PUBLISHED; k++) {
        double complex omega = 0;
        assert_ok(
            plunge_qnm_frequency(PUBLISHED[k].s, PUBLISHED[k].l, PUBLISHED[k].n, &omega, &error));
        assert_near(omega, CMPLX(PUBLISHED[k].re, PUBLISHED[k].im), 1e-9);
    }
    double complex omega = 0;
    assert_int_equal(plunge_qnm_frequency(-2, 1, 0, &omega, NULL), PLUNGE_BAD_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_holes_radii_and_rates_have_their_defining_properties),
        cmocka_unit_test(formulas_that_hold_only_without_spin_give_no_number_with_one),
        cmocka_unit_test(the_plunge_obeys_the_geodesic_equations),
        cmocka_unit_test(the_plunge_obeys_the_geodesic_equations_with_spin),
        cmocka_unit_test(equatorial_harmonics_match_gsl),
        cmocka_unit_test(spin_harmonics_have_their_closed_forms_and_add_up),
        cmocka_unit_test(quasinormal_frequencies_match_published_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
