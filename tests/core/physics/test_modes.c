#include "tests/check.h"

#include <plunge/modes.h>

/* Stored results depend on this order. */
TEST(modes_go_by_rising_l_and_falling_m) {
    for (plunge_mode_list list = PLUNGE_WITH_M0; list <= PLUNGE_WITHOUT_M0; list++) {
        size_t place = 0;
        for (int l = 2; l <= 20; l++) {
            for (int m = l; m >= (list == PLUNGE_WITH_M0 ? 0 : 1); m--, place++) {
                assert_int_equal(plunge_mode_index(list, l, m), place);
                assert_int_equal(plunge_mode_index(list, l, -m), place);
                assert_int_equal(plunge_mode_at(list, place).l, l);
                assert_int_equal(plunge_mode_at(list, place).m, m);
            }
            assert_int_equal(plunge_mode_count(list, l), place);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(modes_go_by_rising_l_and_falling_m)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
