#include "tests/check.h"

#include <plunge/qnm.h>

/* With 16 digits the continued fraction has false roots at such l, or none. These are the roots of
 * Regge and Wheeler's fraction, which the library does not use, found by mpmath with 60 digits. */
TEST(high_multipoles_keep_their_digits) {
    double complex omega = 0;
    assert_ok(plunge_qnm_frequency(-2, 108, 7, &omega, &error));
    assert_near(omega, CMPLX(20.864739879224749, -1.4437404202666269), 1e-11);
    assert_ok(plunge_qnm_frequency(-2, 300, 7, &omega, &error));
    assert_near(omega, CMPLX(57.825438055787551, -1.4434232335764848), 1e-11);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(high_multipoles_keep_their_digits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
