/* Quasinormal frequencies of a spinning hole. Each root is followed from a = 0, in steps so short
 * that it is always found where its past predicts. That is what keeps it from a neighbour. */
#include "kerr_qnm.h"

#include "core/numerics/interpolation/lagrange.h"
#include "leaver.h"

#include <plunge/qnm.h>

#include <math.h>
#include <stdlib.h>

/* How far omega may lie from its prediction. A fundamental has no close neighbour, but two
 * overtones can pass near each other and swerve, as (2,2,5) and (2,2,6) do at a = 0.9. */
static const double FUNDAMENTAL_MISS = 2e-3, OVERTONE_MISS = 1e-4;

/* The same for the separation constant, whose neighbours are about 2 l away. */
static const double LARGEST_MISS_OF_A = 0.05;

/* Steps are in asin(a), in which the frequencies stay smooth towards |a| = 1. */
static const double FIRST_STEP = 1e-2, SHORTEST_STEP = 1e-7, LONGEST_STEP = 0.3, MOST_GROWTH = 4;

/* On the way, a root is found to this share of the allowed miss. The last is polished. */
static const double ROUGH_SHARE = 0.01, TOLERANCE = 1e-10;

enum { FIRST_DEPTH = 24 }; /* of the radial fraction, for each overtone */

/* The last roots found, the latest first. */
enum { REMEMBERED = 3 };
typedef struct {
    int count;
    lagrange angles;
    leaver_root roots[REMEMBERED];
} history;

static void remember(history *past, double angle, leaver_root root) {
    past->count += past->count < REMEMBERED;
    for (int k = past->count - 1; k > 0; k--) {
        past->angles.nodes[k] = past->angles.nodes[k - 1];
        past->roots[k] = past->roots[k - 1];
    }
    past->angles.nodes[0] = angle;
    past->roots[0] = root;
    lagrange_init(&past->angles, past->count);
}

/* Lagrange's polynomial through the past. */
static leaver_root predict(const history *past, double angle) {
    double weights[REMEMBERED];
    lagrange_weights(&past->angles, past->count, angle, weights);
    leaver_root sum = {0};
    for (int j = 0; j < past->count; j++) {
        sum.omega += weights[j] * past->roots[j].omega;
        sum.A += weights[j] * past->roots[j].A;
    }
    return sum;
}

static double allowed_miss(const leaver_mode *mode) {
    return mode->n == 0 ? FUNDAMENTAL_MISS : OVERTONE_MISS;
}

/* Solves at one angle. Returns the root's distance from its prediction, over what is allowed. */
static double try_step(leaver_mode *mode, const history *past, double angle, leaver_root *root) {
    const leaver_root predicted = *root = predict(past, angle);
    mode->a = sin(angle);
    /* The imaginary axis is a branch cut, and a root beyond it is another mode. */
    if (!leaver_solve(mode, ROUGH_SHARE * allowed_miss(mode), root) || creal(root->omega) <= 0)
        return INFINITY;
    return fmax(cabs(root->omega - predicted.omega) / allowed_miss(mode),
                cabs(root->A - predicted.A) / LARGEST_MISS_OF_A);
}

/* Takes the root on from its past to the mode's own spin, which is positive. */
static bool follow_root(leaver_mode *mode, history *past, leaver_root *root) {
    const double last = asin(mode->a);
    for (double step = past->count > 1 ? LONGEST_STEP : FIRST_STEP; past->angles.nodes[0] < last;) {
        if (step < SHORTEST_STEP)
            return false;
        const double angle = fmin(past->angles.nodes[0] + step, last);
        leaver_mode trial = *mode;
        const double miss = try_step(&trial, past, angle, root);
        /* The miss goes as the step to the power of the number of past roots.
         * Aim at half of what is allowed. */
        const double growth = pow(2 * miss, -1.0 / past->count);
        step = (angle - past->angles.nodes[0]) * fmax(1 / MOST_GROWTH, fmin(growth, MOST_GROWTH));
        step = fmin(step, LONGEST_STEP);
        if (miss <= 1) {
            remember(past, angle, *root);
            mode->depth = trial.depth;
        }
        mode->is_precise |= isinf(miss) != 0; /* rounding may be why there was no root */
    }
    return true;
}

/* Finds the root to its full precision. That needs a deeper fraction, so it works on a copy of the
 * mode, and the steps to the next spin stay cheap. */
static bool polish_root(leaver_mode mode, leaver_root *root) {
    const double complex rough = root->omega;
    mode.is_precise |= mode.n > 0;
    return leaver_solve(&mode, TOLERANCE, root) && cabs(root->omega - rough) < allowed_miss(&mode);
}

static plunge_status check_mode(int s, int l, int m, double a, plunge_error *error) {
    if (!(fabs(a) <= PLUNGE_KERR_QNM_LARGEST_SPIN))
        return PLUNGE_REFUSE(error, "quasinormal modes are known for |a| <= %g, and not at a = %g",
                             PLUNGE_KERR_QNM_LARGEST_SPIN, a);
    if (l < 0 || l > PLUNGE_KERR_QNM_HIGHEST_L || m < -l || m > l)
        return PLUNGE_REFUSE(error,
                             "a quasinormal mode of a spinning hole needs |m| <= l <= %d, and "
                             "not s = %d, l = %d, m = %d",
                             PLUNGE_KERR_QNM_HIGHEST_L, s, l, m);
    return PLUNGE_OK;
}

plunge_status kerr_qnms_along_spins(int s, int l, int m, int n, size_t count, const double *spins,
                                    double complex *omegas, plunge_error *error) {
    const double farthest = spins[count - 1];
    PLUNGE_TRY(check_mode(s, l, m, farthest, error));
    /* The two signs of s have the same frequencies. */
    leaver_mode mode = {
        .s = -abs(s), .l = l, .m = farthest < 0 ? -m : m, .n = n, .depth = FIRST_DEPTH * (n + 1)};
    leaver_root root = {.A = (l - mode.s) * (l + mode.s + 1)};
    PLUNGE_TRY(plunge_qnm_frequency(s, l, n, &root.omega, error));
    history past = {0};
    remember(&past, 0, root);
    for (size_t k = 0; k < count; k++) {
        mode.a = fabs(spins[k]);
        if (mode.a != 0 && !(follow_root(&mode, &past, &root) && polish_root(mode, &root)))
            return PLUNGE_FAIL(error,
                               "Leaver's method lost the quasinormal mode s = %d, l = %d, m = %d, "
                               "n = %d on the way to a = %g",
                               s, l, m, n, spins[k]);
        omegas[k] = root.omega;
    }
    return PLUNGE_OK;
}

plunge_status plunge_kerr_qnm_frequency(int s, int l, int m, int n, double a, double complex *omega,
                                        plunge_error *error) {
    return kerr_qnms_along_spins(s, l, m, n, 1, &a, omega, error);
}

plunge_status plunge_kerr_mirror_frequency(int s, int l, int m, int n, double a,
                                           double complex *omega, plunge_error *error) {
    PLUNGE_TRY(check_mode(s, l, m, a, error));
    PLUNGE_TRY(plunge_kerr_qnm_frequency(s, l, -m, n, a, omega, error));
    *omega = -conj(*omega);
    return PLUNGE_OK;
}
