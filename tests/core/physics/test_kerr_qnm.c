#include "core/physics/hole/kerr_qnm.h"
#include "tests/check.h"

#include <plunge/qnm.h>

#include <string.h>

/* Fundamentals for s = -2, from L. Stein's qnm package. */
static const struct {
    double a;
    int l, m;
    double complex omega;
} PUBLISHED[] = {{-0.9, 2, 2, 0.29724421359 - 0.08828065932 * I},
                 {-0.9, 2, 0, 0.41200446630 - 0.07848269541 * I},
                 {-0.9, 4, -4, 1.41041611980 - 0.06615598080 * I},
                 {-0.5, 5, -3, 1.15870615115 - 0.09172854327 * I},
                 {0, 3, -3, 0.59944328844 - 0.09270304794 * I},
                 {0.5, 3, 1, 0.65060096461 - 0.09001159849 * I},
                 {0.7, 2, 2, 0.53260024355 - 0.08079287316 * I},
                 {0.9, 5, -2, 0.94066933112 - 0.08992930175 * I},
                 {0.95, 4, 4, 1.54862326892 - 0.05376329414 * I}};

TEST(fundamentals_and_their_mirrors_match_published_values) {
    for (size_t k = 0; k < sizeof PUBLISHED / sizeof *PUBLISHED; k++) {
        const int l = PUBLISHED[k].l, m = PUBLISHED[k].m;
        double complex omega = 0;
        assert_ok(plunge_kerr_qnm_frequency(-2, l, m, 0, PUBLISHED[k].a, &omega, &error));
        assert_near(omega, PUBLISHED[k].omega, 1e-9);
        assert_ok(plunge_kerr_mirror_frequency(-2, l, -m, 0, PUBLISHED[k].a, &omega, &error));
        assert_near(omega, -conj(PUBLISHED[k].omega), 1e-9);
    }
}

/* A root that jumped to a neighbour on the way would repeat one, or break the order. */
TEST(the_first_overtones_stay_apart_and_in_order) {
    for (int m = -3; m <= 3; m++) {
        double last_damping = 0;
        for (int n = 0; n < 4; n++) {
            double complex omega = 0;
            assert_ok(plunge_kerr_qnm_frequency(-2, 3, m, n, 0.95, &omega, &error));
            assert_true(-cimag(omega) > last_damping + 0.05 && -cimag(omega) < last_damping + 0.25);
            last_damping = -cimag(omega);
        }
    }
}

TEST(a_root_that_is_followed_through_many_spins_is_the_same_at_each) {
    const double spins[] = {0, -0.1, -0.5, -0.5, -0.93, -0.99};
    enum { COUNT = sizeof spins / sizeof *spins };
    for (int m = -5; m <= 5; m++) {
        double complex omegas[COUNT], alone = 0;
        assert_ok(kerr_qnms_along_spins(-2, 5, m, 0, COUNT, spins, omegas, &error));
        for (size_t k = 0; k < COUNT; k++) {
            assert_ok(plunge_kerr_qnm_frequency(-2, 5, m, 0, spins[k], &alone, &error));
            assert_near(omegas[k], alone, 1e-9);
        }
    }
}

TEST(a_spin_or_a_mode_out_of_range_is_refused_by_name) {
    plunge_error cause = {""};
    double complex omega = 0;
    assert_int_equal(plunge_kerr_qnm_frequency(-2, 2, 2, 0, 1, &omega, &cause), PLUNGE_BAD_INPUT);
    assert_non_null(strstr(cause.message, "|a| <= 0.99"));
    assert_int_equal(plunge_kerr_mirror_frequency(-2, 2, 3, 0, 0.5, &omega, &cause),
                     PLUNGE_BAD_INPUT);
    assert_non_null(strstr(cause.message, "m = 3"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fundamentals_and_their_mirrors_match_published_values),
        cmocka_unit_test(the_first_overtones_stay_apart_and_in_order),
        cmocka_unit_test(a_root_that_is_followed_through_many_spins_is_the_same_at_each),
        cmocka_unit_test(a_spin_or_a_mode_out_of_range_is_refused_by_name)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
