/* Teukolsky's radial equation has a series solution whose coefficients obey
 * alpha_k a_(k+1) + beta_k a_k + gamma_k a_(k-1) = 0. The series converges at infinity only where a
 * continued fraction vanishes. The equations' numbers are Leaver's, whose units have 2 m1 = 1. */
#include "leaver.h"

#include "double_double.h"

#include <math.h>

enum { MOST_SECANT_STEPS = 16, DEEPEST = 1 << 18 };

/* The secant method's first step. */
static const double FIRST_STEP = 1e-6;

/* alpha_(k-1) = k (k + alpha), beta_k = beta[0] + beta[1] k - 2 k^2, and
 * gamma_k = gamma[0] + gamma[1] k + k^2. */
typedef struct {
    double complex alpha, beta[2], gamma[2];
    double complex remainder; /* the fraction beyond the mode's depth */
} recurrence;

/* Equations (25) and (26). The ratio a_(k+1)/a_k is Nollert's estimate, Phys. Rev. D 47, 5253. */
static recurrence recurrence_at(const leaver_mode *mode, leaver_root at) {
    const double s = mode->s, m = mode->m, a = mode->a / 2, b = sqrt(1 - 4 * a * a);
    const double complex w = 2 * at.omega, q = (w / 2 - a * m) / b;
    const double complex c0 = 1 - s - I * w - 2 * I * q;
    const double complex c1 = -4 + 2 * I * w * (2 + b) + 4 * I * q;
    const double complex c2 = s + 3 - 3 * I * w - 2 * I * q;
    const double complex c3 = w * w * (4 + 2 * b - a * a) - 2 * a * m * w - s - 1 +
                              (2 + b) * I * w - at.A + (4 * w + 2 * I) * q;
    const double complex c4 = s + 1 - 2 * w * w - (2 * s + 3) * I * w - (4 * w + 2 * I) * q;
    const double last = mode->depth;
    const double complex ratio =
        1 - csqrt(-2 * I * w * b / last) + (s - 0.75 - I * w * (1 + b)) / last;
    return (recurrence){.alpha = c0 - 1,
                        .beta = {c3, c1 + 2},
                        .gamma = {c4 - c2 + 2, c2 - 3},
                        .remainder = -(last + 1) * (last + c0) * ratio};
}

static double complex beta(const recurrence *r, double k) {
    return r->beta[0] + k * (r->beta[1] - 2 * k);
}

/* alpha_(k-1) gamma_k. */
static double complex coupling(const recurrence *r, double k) {
    return k * (k + r->alpha) * (r->gamma[0] + k * (r->gamma[1] + k));
}

/* Equation (14): the n-th inversion, whose most stable root is overtone n. */
static double complex inverted_fraction(const recurrence *r, int n, int depth) {
    double complex head = 0, tail = r->remainder;
    for (int k = 1; k <= n; k++)
        head = coupling(r, k) * reciprocal(beta(r, k - 1) - head);
    for (int k = depth; k > n; k--)
        tail = coupling(r, k) * reciprocal(beta(r, k) - tail);
    return beta(r, n) - head - tail;
}

/* The three functions above, with 32 digits. The members of `recurrence` need no more than 16:
 * their rounding is the same for every k, and so does not build up. */
static double_double precise_beta(const recurrence *r, double k) {
    return dd_add(exact_sum(r->beta[0], -2 * k * k), exact_product(k, r->beta[1]));
}

static double_double precise_coupling(const recurrence *r, double k) {
    const double_double alpha = dd_add((double_double){.high = k * k}, exact_product(k, r->alpha));
    return dd_multiply(alpha, dd_add(exact_sum(r->gamma[0], k * k), exact_product(k, r->gamma[1])));
}

static double complex precise_fraction(const recurrence *r, int n, int depth) {
    double_double head = {0}, tail = {.high = r->remainder};
    for (int k = 1; k <= n; k++)
        head = dd_divide(precise_coupling(r, k), dd_subtract(precise_beta(r, k - 1), head));
    for (int k = depth; k > n; k--)
        tail = dd_divide(precise_coupling(r, k), dd_subtract(precise_beta(r, k), tail));
    return dd_subtract(precise_beta(r, n), dd_add(head, tail)).high;
}

/* With spin A depends on omega, so it is brought up to date first. NaN if that fails. */
static double complex fraction_at(const leaver_mode *mode, leaver_root *at) {
    if (mode->a != 0 &&
        !spheroidal_eigenvalue(mode->s, mode->l, mode->m, mode->a * at->omega, &at->A))
        return NAN;
    const recurrence r = recurrence_at(mode, *at);
    return mode->is_precise ? precise_fraction(&r, mode->n, mode->depth)
                            : inverted_fraction(&r, mode->n, mode->depth);
}

bool leaver_solve_at_depth(const leaver_mode *mode, double tolerance, leaver_root *root) {
    leaver_root before = {.omega = root->omega + FIRST_STEP, .A = root->A};
    double complex value_before = fraction_at(mode, &before);
    root->A = before.A;
    for (int step = 0; step < MOST_SECANT_STEPS && isfinite(creal(value_before)); step++) {
        const double complex value = fraction_at(mode, root);
        const double complex change = value * (root->omega - before.omega) / (value - value_before);
        before = *root;
        value_before = value;
        root->omega -= change;
        if (cabs(change) < tolerance)
            return true;
    }
    return false;
}

bool leaver_solve(leaver_mode *mode, double tolerance, leaver_root *root) {
    if (!leaver_solve_at_depth(mode, tolerance, root))
        return false;
    for (leaver_mode deeper = *mode; (deeper.depth *= 2) <= DEEPEST; *mode = deeper) {
        const double complex shallower = root->omega;
        if (!leaver_solve_at_depth(&deeper, tolerance, root))
            return false;
        if (cabs(root->omega - shallower) < tolerance)
            return true;
    }
    return false;
}
