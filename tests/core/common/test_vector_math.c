#include "core/common/vector_math.h"
#include "tests/check.h"

#include <float.h>

static void check_digits(double value, double expected) {
    assert_near(value, expected, 3 * DBL_EPSILON * fabs(expected));
}

TEST(they_agree_with_the_c_library_at_every_scale) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 100000; trial++) {
        const double x = (trial % 2 ? 700 : -700) * pow(1e-20, pow(random_share(&seed), 3));
        check_digits(vector_exp(x), exp(x));
        check_digits(vector_expm1(x), expm1(x));
        check_digits(vector_log(exp(x)), log(exp(x)));
        if (x > -1)
            check_digits(vector_log1p(x), log1p(x));
    }
}

/* The orbit's solver and the dressing notice a failure by such results. */
TEST(what_has_no_finite_value_gets_none) {
    assert_true(isinf(vector_exp(710)) && isinf(vector_exp(INFINITY)));
    assert_true(isnan(vector_exp(NAN)) && isnan(vector_log(NAN)));
    assert_true(isnan(vector_log(0)) && isnan(vector_log(-1)) && isnan(vector_log(INFINITY)));
    assert_near(vector_exp(-INFINITY), 0, 1e-300);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(they_agree_with_the_c_library_at_every_scale),
        cmocka_unit_test(what_has_no_finite_value_gets_none)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
