/* The fast model's packed form of an array, against the store's plain sums. */
#include "core/waveform/models/imr/grid_array.h"
#include "tests/check.h"

#include <plunge/results.h>

static void compare(const plunge_results *results, const char *name, const char *last_axis,
                    bool is_complex, uint64_t *seed) {
    arena memory = {0};
    grid_array array;
    assert_ok(grid_array_load(&array, results, name, last_axis, is_complex, &memory, &error));
    double weights[GRID_AXES][32] = {{0}}, plain[2 * LONGEST_ROW];
    for (size_t axis = 0; axis < GRID_AXES; axis++)
        for (size_t node = 0; node < array.lengths[axis]; node++)
            weights[axis][node] = random_share(seed) - 0.5;
    const double *const by_axis[] = {weights[0], weights[1], weights[2], NULL};
    const size_t count = array.lengths[GRID_AXES];
    assert_ok(plunge_results_interpolate(results, name, by_axis, plain, count, &error));
    grid_row row;
    grid_array_interpolate(&array, by_axis, count, &row);
    /* The largest numbers are kept in single precision, and the table's own step is 8e-6. */
    for (size_t k = 0; k < count; k++)
        assert_near(CMPLX(row.re[k], is_complex ? row.im[k] : 0),
                    is_complex ? CMPLX(plain[2 * k], plain[2 * k + 1]) : plain[k], 1e-6);
    arena_free(&memory);
}

TEST(the_shipped_arrays_keep_their_values) {
    plunge_results *results = NULL;
    uint64_t seed = 1;
    assert_ok(plunge_results_read(SPIN_TABLE, &results, &error));
    compare(results, "spins_theta", "spins_node", false, &seed);
    compare(results, "spins_H_2_2", "spins_node", true, &seed);
    compare(results, "spins_ringing_2_2", "spins_time", true, &seed);
    compare(results, "spins_ringing_5_1", "spins_time", true, &seed);
    plunge_results_free(results);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_shipped_arrays_keep_their_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
