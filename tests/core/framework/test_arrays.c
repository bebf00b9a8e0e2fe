/* Arrays along many axes: their compact form, interpolation, and their files. */
#include "tests/check.h"

#include <plunge/results.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { AXES = 4, SPINS = 21, MASSES = 14, CHARGES = 5, TIMES = 60 };
enum { COUNT = SPINS * MASSES * CHARGES * TIMES };
static const char *const NAMES[AXES] = {"spin", "mass", "charge", "time"};
static const size_t LENGTHS[AXES] = {SPINS, MASSES, CHARGES, TIMES};

/* Smooth, and not a product of functions of one coordinate. */
static double complex wave(const double at[AXES]) {
    return cexp(I * (2 + at[0] / 2 + at[1] / 4) * at[3]) / (4 + at[0] + at[1] * at[3] / 2) +
           at[2] * at[2] * at[3] / 10;
}

static plunge_results *results_with_axes(void) {
    plunge_results *results = plunge_results_new();
    for (int k = 0; k < AXES; k++) {
        double nodes[TIMES];
        for (size_t j = 0; j < LENGTHS[k]; j++)
            nodes[j] = plunge_chebyshev_node((int)LENGTHS[k], (int)j);
        const plunge_variable axis = {
            .name = NAMES[k], .axes = {NAMES[k]}, .length = LENGTHS[k], .values = nodes};
        assert_ok(plunge_results_add(results, &axis, &error));
    }
    return results;
}

static double complex *sampled_wave(void) {
    double complex *values = malloc(COUNT * sizeof *values);
    for (size_t index = 0; index < COUNT; index++) {
        double at[AXES];
        for (size_t k = AXES, rest = index; k-- > 0; rest /= LENGTHS[k])
            at[k] = plunge_chebyshev_node((int)LENGTHS[k], (int)(rest % LENGTHS[k]));
        values[index] = wave(at);
    }
    return values;
}

static plunge_array array_of(const char *name, const double complex *values) {
    return (plunge_array){.size = sizeof(plunge_array),
                          .name = name,
                          .axis_count = AXES,
                          .axes = NAMES,
                          .is_complex = true,
                          .values = (const double *)values};
}

static double largest_change(const plunge_results *results, const char *name,
                             const double complex *values) {
    double complex *stored = malloc(COUNT * sizeof *stored);
    assert_ok(plunge_results_interpolate(results, name, NULL, (double *)stored, COUNT, &error));
    double largest = 0;
    for (size_t k = 0; k < COUNT; k++) {
        assert_true(isfinite(cabs(stored[k])));
        largest = fmax(largest, cabs(stored[k] - values[k]));
    }
    free(stored);
    return largest;
}

/* Writes the results, and replaces them by what is read back. Gives the file's size. */
static size_t pass_through_file(plunge_results **results) {
    char path[] = "/tmp/plunge-arrays-XXXXXX";
    close(mkstemp(path));
    assert_ok(plunge_results_write(*results, path, &error));
    plunge_results_free(*results);
    assert_ok(plunge_results_read(path, results, &error));
    struct stat about;
    assert_int_equal(stat(path, &about), 0);
    unlink(path);
    return about.st_size;
}

TEST(a_compact_array_keeps_its_tolerance_in_a_small_file) {
    double complex *values = sampled_wave();
    const plunge_array array = array_of("wave", values);
    for (int digits = 3; digits <= 9; digits += 3) {
        const double tolerance = pow(10, -digits);
        plunge_results *results = results_with_axes();
        assert_ok(plunge_results_add_compact(results, &array, tolerance, &error));
        assert_true(pass_through_file(&results) < COUNT * sizeof *values / 20);
        const plunge_array *stored = plunge_results_find_array(results, "wave");
        assert_true(stored->core && !stored->values);
        assert_true(stored->error > 0 && stored->error <= tolerance);
        assert_near(largest_change(results, "wave", values), stored->error, 1e-15);
        plunge_results_free(results);
    }
    free(values);
}

TEST(noise_and_zeros_and_extreme_numbers_keep_their_tolerance_too) {
    const struct {
        double scale, tolerance;
    } cases[] = {{.scale = 1, .tolerance = 1e-3},
                 {.scale = 0, .tolerance = 1e-3},
                 {.scale = 1e200, .tolerance = 1e197},
                 {.scale = 1, .tolerance = 1e-320}};
    double complex *values = malloc(COUNT * sizeof *values);
    uint64_t seed = 3;
    for (size_t j = 0; j < sizeof cases / sizeof *cases; j++) {
        for (size_t k = 0; k < 2 * (size_t)COUNT; k++)
            ((double *)values)[k] = cases[j].scale * random_share(&seed);
        plunge_results *results = results_with_axes();
        const plunge_array array = array_of("noise", values);
        assert_ok(plunge_results_add_compact(results, &array, cases[j].tolerance, &error));
        assert_true(largest_change(results, "noise", values) <= cases[j].tolerance);
        plunge_results_free(results);
    }
    free(values);
}

TEST(both_forms_interpolate_along_any_axes) {
    double complex *values = sampled_wave();
    plunge_results *results = results_with_axes();
    const plunge_array whole = array_of("whole", values), compact = array_of("compact", values);
    assert_ok(plunge_results_add_array(results, &whole, &error));
    assert_ok(plunge_results_add_compact(results, &compact, 1e-10, &error));
    pass_through_file(&results);
    assert_true(largest_change(results, "whole", values) == 0);

    const double point[AXES] = {0.7, -0.31, 0.2, 0.55};
    double weights[AXES][TIMES];
    for (int k = 0; k < AXES; k++) {
        const double *nodes = plunge_results_find(results, NAMES[k])->values;
        assert_true(k == 3 ? plunge_stencil_weights(nodes, LENGTHS[k], point[k], weights[k])
                           : plunge_polynomial_weights(nodes, LENGTHS[k], point[k], weights[k]));
    }
    for (int form = 0; form < 2; form++)
        for (int kept = 0; kept < AXES; kept++) {
            const double *chosen[AXES] = {weights[0], weights[1], weights[2], weights[3]};
            const char *name = form ? "compact" : "whole";
            double complex line[TIMES];
            assert_ok(plunge_results_interpolate(results, name, chosen, (double *)line, 1, &error));
            assert_near(line[0], wave(point), 1e-9);
            chosen[kept] = NULL;
            assert_ok(plunge_results_interpolate(results, name, chosen, (double *)line,
                                                 LENGTHS[kept], &error));
            for (size_t j = 0; j < LENGTHS[kept]; j++) {
                double at[AXES];
                memcpy(at, point, sizeof at);
                at[kept] = plunge_results_find(results, NAMES[kept])->values[j];
                assert_near(line[j], wave(at), 1e-9);
            }
        }
    plunge_results_free(results);
    free(values);
}

TEST(weights_hold_on_a_long_axis_and_not_beyond_it) {
    enum { LONG = 1500 };
    double nodes[LONG], weights[LONG], sum = 0;
    for (int j = 0; j < LONG; j++)
        nodes[j] = plunge_chebyshev_node(LONG, j);
    assert_true(plunge_polynomial_weights(nodes, LONG, 0.9, weights));
    for (int j = 0; j < LONG; j++)
        sum += weights[j] * sin(200 * nodes[j]);
    assert_near(sum, sin(180), 1e-11);
    assert_false(plunge_polynomial_weights(nodes, LONG, 1.001, weights));
    assert_false(plunge_stencil_weights(nodes, LONG, NAN, weights));
    assert_true(plunge_stencil_weights(nodes, 1, -1, weights) && weights[0] == 1);
    nodes[5] = nodes[4];
    assert_false(plunge_polynomial_weights(nodes, LONG, 0, weights));
}

TEST(the_accessors_of_variables_do_not_see_an_array) {
    double complex *values = sampled_wave();
    plunge_results *results = results_with_axes();
    const plunge_array array = array_of("wave", values);
    assert_ok(plunge_results_add_array(results, &array, &error));
    assert_null(plunge_results_find(results, "wave"));
    assert_null(plunge_results_at(results, AXES));
    plunge_error error;
    plunge_curve curve;
    assert_int_equal(plunge_results_curve(results, "wave", &curve, &error), PLUNGE_BAD_INPUT);
    assert_non_null(strstr(error.message, "is an array"));
    const plunge_variable namesake = {.name = "wave", .values = &(double){1}};
    assert_int_equal(plunge_results_add(results, &namesake, &error), PLUNGE_FAILED);
    plunge_results_free(results);
    free(values);
}

static void assert_refused(plunge_results *results, const plunge_array *array, double tolerance,
                           const char *cause) {
    plunge_error error = {""};
    assert_int_not_equal(plunge_results_add_compact(results, array, tolerance, &error), PLUNGE_OK);
    if (!strstr(error.message, cause))
        fail_msg("'%s' does not say '%s'", error.message, cause);
}

TEST(bad_arrays_are_refused) {
    double complex *values = sampled_wave();
    plunge_results *results = results_with_axes();
    const plunge_array good = array_of("wave", values);
    plunge_array bad = array_of("spin", values);
    assert_refused(results, &bad, 1, "exists already");
    bad = array_of("wave", NULL);
    assert_refused(results, &bad, 1, "either values");
    bad = good;
    bad.axes = (const char *[]){"spin", "mass", "radius", "time"};
    assert_refused(results, &bad, 1, "axis radius");
    bad.size = 0;
    assert_refused(results, &bad, 1, "sizeof(plunge_array)");
    assert_refused(results, &good, 0, "must be positive");

    struct {
        plunge_array array;
        double later_member;
    } longer = {.array = good, .later_member = 1};
    longer.array.size = sizeof longer;
    assert_refused(results, &longer.array, 1, "does not know");
    longer.later_member = 0;
    assert_ok(plunge_results_add_compact(results, &longer.array, 1, &error));
    assert_int_equal(
        plunge_results_interpolate(results, "wave", NULL, (double *)values, COUNT - 1, NULL),
        PLUNGE_BAD_INPUT);

    values[7] = NAN;
    bad = array_of("other", values);
    assert_refused(results, &bad, 1, "not finite");
    plunge_results_free(results);
    free(values);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_compact_array_keeps_its_tolerance_in_a_small_file),
        cmocka_unit_test(noise_and_zeros_and_extreme_numbers_keep_their_tolerance_too),
        cmocka_unit_test(both_forms_interpolate_along_any_axes),
        cmocka_unit_test(weights_hold_on_a_long_axis_and_not_beyond_it),
        cmocka_unit_test(the_accessors_of_variables_do_not_see_an_array),
        cmocka_unit_test(bad_arrays_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
