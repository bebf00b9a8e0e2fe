#include "tests/check.h"

#include <internal/second_order.h>

#include <stdlib.h>

/* The gauge condition is the check of the second order, so it must be able to fail. A particle that
 * feels no self-force is no conserved source. */
TEST(without_the_self_force_the_gauge_condition_fails) {
    if (!getenv("PLUNGE_SLOW_TESTS")) /* tools/test --slow sets it */
        skip();
    const plunge_curve nothing = {.clock = PLUNGE_CLOCK_X,
                                  .count = 2,
                                  .times = (const double[]){0, 1},
                                  .values = (const double[]){0, 0}};
    const second_order_plunge asked = {
        .problem = {.hole = plunge_schwarzschild(),
                    .l_max = 2,
                    .shells = 14,
                    .fading_radius = 1e3,
                    .resolution = {.outer_cells = 6, .inner_cells = 2, .nodes = 8, .steps = 24}},
        .gauge = 2,
        .delta_E = nothing,
        .delta_L = nothing,
        .times = (const double[]){0.5, 1.5},
        .time_count = 2};
    double waves[2][9];
    assert_int_equal(second_order_wave_size(2), 9);
    assert_ok(second_order_on_plunge(&asked, NULL, waves[0], &error));
    assert_true(waves[0][8] > METRIC_MOST_VIOLATION);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_the_self_force_the_gauge_condition_fails)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
