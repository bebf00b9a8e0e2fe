/* Quasinormal frequencies of a hole without spin, by Leaver's continued fraction, Proc. R. Soc. A
 * 402, 285 (1985). His units have 2 m1 = 1, so rho = -2 i omega. */
#include <plunge/qnm.h>

#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

enum { SHALLOWEST = 128, DEEPEST = 1 << 17, MOST_SECANT_STEPS = 50 };

/* The secant method's first step, and the change in omega at which the search ends. */
static const double FIRST_STEP = 1e-4, TOLERANCE = 1e-11;

typedef struct {
    int s, n, depth;
    double l; /* not an integer on the way down from a large l */
} fraction;

static double complex beta(const fraction *f, double k, double complex rho) {
    return -(2 * k * k + (8 * rho + 2) * k + 8 * rho * rho + 4 * rho + f->l * (f->l + 1) -
             (f->s * f->s - 1));
}

/* alpha_(k-1) gamma_k. */
static double complex coupling(const fraction *f, double k, double complex rho) {
    return k * (k + 2 * rho) * ((k + 2 * rho) * (k + 2 * rho) - f->s * f->s);
}

/* The n-th inversion, whose most stable root is overtone n. */
static double complex inverted_fraction(const fraction *f, double complex omega) {
    const double complex rho = -2 * I * omega;
    double complex head = 0;
    for (int k = 1; k <= f->n; k++)
        head = coupling(f, k, rho) / (beta(f, k - 1, rho) - head);
    /* Nollert's estimate of the remainder, Phys. Rev. D 47, 5253. */
    const double last = f->depth;
    const double complex ratio = 1 - csqrt(2 * rho / last) + (2 * rho - 0.75) / last;
    double complex tail = -(last + 1) * (last + 1 + 2 * rho) * ratio;
    for (int k = f->depth; k > f->n; k--)
        tail = coupling(f, k, rho) / (beta(f, k, rho) - tail);
    return beta(f, f->n, rho) - head - tail;
}

static bool find_root(const fraction *f, double complex *omega) {
    double complex before = *omega + FIRST_STEP, value_before = inverted_fraction(f, before);
    for (int iteration = 0; iteration < MOST_SECANT_STEPS; iteration++) {
        const double complex value = inverted_fraction(f, *omega);
        const double complex change = value * (*omega - before) / (value - value_before);
        before = *omega;
        value_before = value;
        *omega -= change;
        if (cabs(change) < TOLERANCE * cabs(*omega))
            return true;
    }
    return false;
}

/* Dolan and Ottewill's expansion in 1/l, Class. Quantum Grav. 26, 225003. */
static double complex large_l_frequency(const fraction *f) {
    const double L = f->l + 0.5, N = f->n + 0.5, b = 1 - f->s * f->s;
    return (L - I * N + (b / 3 - 5 * N * N / 36 - 115.0 / 432) / L -
            I * N * (b / 9 + 235 * N * N / 3888 - 1415.0 / 15552) / (L * L)) /
           sqrt(27);
}

/* The expansion is a good guess only for l well above n, so follow the root down from there. */
static bool follow_root(fraction *f, int l, double complex *omega) {
    const int steps_per_l = 4, first_l = l > 2 * f->n + 1 ? l : 2 * f->n + 1;
    double complex slope = -1 / sqrt(27) / steps_per_l;
    f->l = first_l;
    *omega = large_l_frequency(f);
    bool found = find_root(f, omega);
    while (found && f->l > l) {
        const double complex before = *omega;
        f->l -= 1.0 / steps_per_l;
        *omega += slope;
        found = find_root(f, omega);
        slope = *omega - before;
    }
    return found;
}

plunge_status plunge_qnm_frequency(int s, int l, int n, double complex *omega,
                                   plunge_error *error) {
    if (s < -2 || s > 2 || l < abs(s) || n < 0 || n > PLUNGE_QNM_HIGHEST_OVERTONE)
        return PLUNGE_REFUSE(error, "a quasinormal mode needs |s| <= 2, l >= |s| and 0 <= n <= %d",
                             PLUNGE_QNM_HIGHEST_OVERTONE);
    fraction f = {.s = s, .n = n, .depth = SHALLOWEST * (n + 1)};
    bool found = follow_root(&f, l, omega);
    while (found && f.depth < DEEPEST) {
        const double complex shallower = *omega;
        f.depth *= 2;
        found = find_root(&f, omega);
        if (found && cabs(*omega - shallower) < TOLERANCE)
            return PLUNGE_OK;
    }
    return PLUNGE_FAIL(error, "Leaver's method did not converge for s = %d, l = %d, n = %d", s, l,
                       n);
}
