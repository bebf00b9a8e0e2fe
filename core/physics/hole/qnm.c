/* Quasinormal frequencies of a hole without spin. A formula for large l gives a first guess, and
 * Leaver's method improves it. */
#include "leaver.h"

#include <plunge/qnm.h>

#include <math.h>
#include <stdlib.h>

enum { FIRST_DEPTH = 128, STEPS_PER_L = 4 }; /* the depth is for each overtone */

/* The fraction loses digits as l grows. Above this l it is summed with 32 of them. */
enum { HIGHEST_PLAIN_L = 40 };

/* Of omega: on the way, and at the end. */
static const double ROUGH_TOLERANCE = 1e-6, TOLERANCE = 1e-11;

/* Dolan and Ottewill's expansion in 1/l, Class. Quantum Grav. 26, 225003. */
static double complex large_l_frequency(int s, int l, int n) {
    const double L = l + 0.5, N = n + 0.5, b = 1 - s * s;
    return (L - I * N + (b / 3 - 5 * N * N / 36 - 115.0 / 432) / L -
            I * N * (b / 9 + 235 * N * N / 3888 - 1415.0 / 15552) / (L * L)) /
           sqrt(27);
}

/* The expansion is a good guess only for l well above n, so follow the root down from there.
 * Without spin l enters only through A, and so it need not be whole on the way. */
static bool follow_root(leaver_mode *mode, leaver_root *root) {
    const int steps = mode->l > 2 * mode->n ? 0 : STEPS_PER_L * (2 * mode->n + 1 - mode->l);
    double complex guess = large_l_frequency(mode->s, mode->l + steps / STEPS_PER_L, mode->n);
    double complex before = guess + 1 / sqrt(27) / STEPS_PER_L;
    for (int left = steps; left >= 0; left--) {
        const double l = mode->l + (double)left / STEPS_PER_L;
        *root = (leaver_root){.omega = guess, .A = (l - mode->s) * (l + mode->s + 1)};
        if (!leaver_solve_at_depth(mode, ROUGH_TOLERANCE, root))
            return false;
        guess = 2 * root->omega - before;
        before = root->omega;
    }
    return true;
}

plunge_status plunge_qnm_frequency(int s, int l, int n, double complex *omega,
                                   plunge_error *error) {
    if (s < -2 || s > 2 || l < abs(s) || n < 0 || n > PLUNGE_QNM_HIGHEST_OVERTONE)
        return PLUNGE_REFUSE(error, "a quasinormal mode needs |s| <= 2, l >= |s| and 0 <= n <= %d",
                             PLUNGE_QNM_HIGHEST_OVERTONE);
    leaver_mode mode = {.s = -abs(s), .l = l, .n = n, .depth = FIRST_DEPTH * (n + 1)};
    mode.is_precise = l > HIGHEST_PLAIN_L;
    leaver_root root;
    if (!follow_root(&mode, &root) || !leaver_solve(&mode, TOLERANCE, &root))
        return PLUNGE_FAIL(error, "Leaver's method did not converge for s = %d, l = %d, n = %d", s,
                           l, n);
    *omega = root.omega;
    return PLUNGE_OK;
}
