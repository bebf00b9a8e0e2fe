#include "tests/check.h"

#include <plunge/ringdown.h>

#include <string.h>

/* From L. Stein's qnm package, for a = 0.7: (3,2), the mirror mode -conj of (3,-2), and (2,2). */
static const double complex KERR[] = {0.75917472318 - 0.08418964579 * I,
                                      -0.53161043159 - 0.09117094743 * I,
                                      0.53260024355 - 0.08079287316 * I};
static const double complex AMPLITUDES[] = {0.3 - 0.1 * I, 0.02 * I, -0.2 + 0.05 * I};
static const plunge_ringdown_window WINDOW = PLUNGE_RINGDOWN_WINDOW_INIT;

typedef struct {
    size_t count;
    double times[PLUNGE_RINGDOWN_MAX_SAMPLES];
    double complex h[PLUNGE_RINGDOWN_MAX_SAMPLES];
} samples;

static samples kerr_ringdown(void) {
    samples made = {0};
    assert_ok(plunge_ringdown_times(&WINDOW, made.times, &made.count, &error));
    for (size_t i = 0; i < made.count; i++)
        for (size_t n = 0; n < 3; n++)
            made.h[i] += AMPLITUDES[n] * cexp(-I * KERR[n] * made.times[i]);
    return made;
}

TEST(it_separates_a_mode_from_its_mirror_and_its_neighbour) {
    const samples signal = kerr_ringdown();
    assert_near(signal.times[0], 24, 0);
    assert_near(signal.times[signal.count - 1], 86, 0);
    plunge_estimate found[3];
    assert_ok(plunge_fit_ringdown(&WINDOW, KERR, 3, signal.h, NULL, found, &error));
    for (size_t n = 0; n < 3; n++) {
        assert_near(CMPLX(found[n].re, found[n].im), AMPLITUDES[n], 1e-13);
        assert_true(found[n].error < 1e-13);
    }
}

/* An overtone fades before the modes do, and a tail outlasts them. */
TEST(its_error_covers_what_the_frequencies_leave_out) {
    for (int is_tail = 0; is_tail < 2; is_tail++) {
        samples signal = kerr_ringdown();
        for (size_t i = 0; i < signal.count; i++)
            signal.h[i] += is_tail ? 100 / pow(signal.times[i], 4)
                                   : cexp(-I * (0.75 - 0.25 * I) * signal.times[i]);
        plunge_estimate found[3];
        assert_ok(plunge_fit_ringdown(&WINDOW, KERR, 3, signal.h, NULL, found, &error));
        for (size_t n = 0; n < 3; n++) {
            const double miss = cabs(CMPLX(found[n].re, found[n].im) - AMPLITUDES[n]);
            assert_true(miss < found[n].error && found[n].error < 10 * miss);
        }
    }
}

/* The mean of a constant is off by as much as its samples are, wherever the window lies. */
TEST(its_error_includes_that_of_the_samples) {
    samples signal = kerr_ringdown();
    double errors[PLUNGE_RINGDOWN_MAX_SAMPLES];
    for (size_t i = 0; i < signal.count; i++) {
        signal.h[i] = 2 + I;
        errors[i] = 1e-3 * signal.times[i];
    }
    plunge_estimate found;
    assert_ok(
        plunge_fit_ringdown(&WINDOW, &(double complex){0}, 1, signal.h, errors, &found, &error));
    assert_near(CMPLX(found.re, found.im), 2 + I, 1e-13);
    assert_near(found.error, 1e-3 * (30 + 80) / 2, 1e-13);
}

TEST(the_weights_add_the_mirror_modes_themselves) {
    enum { TIMES = 40 };
    const double complex omega[] = {0.37 - 0.09 * I, -0.25 * I, 0};
    double times[TIMES];
    for (int i = 0; i < TIMES; i++)
        times[i] = i + 0.01 * i * i;
    double complex weights[3 * TIMES], found[3] = {0};
    assert_ok(plunge_ringdown_weights(omega, 3, times, TIMES, weights, &error));
    for (int i = 0; i < TIMES; i++) {
        const double complex z = cexp(-I * omega[0] * times[i]);
        const double complex h = (1 + 2 * I) * z + 3 * conj(z) + 8 * exp(-times[i] / 4) + 5 * I;
        for (int n = 0; n < 3; n++)
            found[n] += weights[n * TIMES + i] * h;
    }
    assert_near(found[0], 1 + 2 * I, 1e-12);
    assert_near(found[1], 4, 1e-12); /* it shares the 8 with its mirror */
    assert_near(found[2], 5 * I, 1e-12);
}

static void assert_refused(const plunge_ringdown_window *window, const double complex *omega,
                           const double complex *h, const char *cause) {
    plunge_estimate found[2];
    plunge_error error;
    assert_int_equal(plunge_fit_ringdown(window, omega, 2, h, NULL, found, &error),
                     PLUNGE_BAD_INPUT);
    assert_non_null(strstr(error.message, cause));
}

TEST(bad_input_is_refused_by_name) {
    samples signal = kerr_ringdown();
    assert_refused(&WINDOW, (double complex[]){KERR[0], KERR[0]}, signal.h, "twice");
    plunge_ringdown_window window = WINDOW;
    window.slide = 0.7;
    assert_refused(&window, KERR, signal.h, "whole number of steps");
    window = WINDOW;
    window.end = 1000;
    assert_refused(&window, KERR, signal.h, "the limit is 512");
    window.size = 0;
    assert_refused(&window, KERR, signal.h, "set the size");
    struct {
        plunge_ringdown_window known;
        double unknown;
    } longer = {.known = WINDOW, .unknown = 1};
    longer.known.size = sizeof longer;
    assert_refused(&longer.known, KERR, signal.h, "does not know");
    signal.h[0] = NAN;
    assert_refused(&WINDOW, KERR, signal.h, "not finite at the time 24");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_separates_a_mode_from_its_mirror_and_its_neighbour),
        cmocka_unit_test(its_error_covers_what_the_frequencies_leave_out),
        cmocka_unit_test(its_error_includes_that_of_the_samples),
        cmocka_unit_test(the_weights_add_the_mirror_modes_themselves),
        cmocka_unit_test(bad_input_is_refused_by_name)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
