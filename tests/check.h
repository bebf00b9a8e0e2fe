/* What the C tests share. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <plunge/complex.h>
#include <plunge/status.h>

/* cmocka's own comparison is in single precision. */
#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, __FILE__, __LINE__)

static inline void check_near(double complex value, double complex expected, double tolerance,
                              const char *file, int line) {
    if (cabs(value - expected) <= tolerance)
        return;
    print_error("%.15g%+.15gi is %.2g from %.15g%+.15gi, not within %.2g\n", creal(value),
                cimag(value), cabs(value - expected), creal(expected), cimag(expected), tolerance);
    _fail(file, line);
}

/* The call passes `&error` last. */
#define assert_ok(call)                                                                            \
    do {                                                                                           \
        plunge_error error = {""};                                                                 \
        if ((call) != PLUNGE_OK)                                                                   \
            fail_msg("%s", error.message);                                                         \
    } while (0)

/* A seeded number in [0, 1), by Knuth's linear congruence. */
static inline double random_share(uint64_t *seed) {
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (double)(*seed >> 11) / 9007199254740992.0;
}

#define TEST(name) static void name(void **state __attribute__((unused)))

#endif
