/* Only the frame itself is typed in. The connection follows from its commutators, and the curvature
 * from the connection. That takes two derivatives, so the frame is computed as a Taylor series. */
#include "frame.h"

#include <math.h>
#include <stdbool.h>

/* of[i][j] multiplies dr^i dtheta^j, for i + j <= 2. */
typedef struct {
    double of[3][3];
} series;

static series constant(double value) {
    return (series){.of[0][0] = value};
}

static series plus(series x, double factor, series y) {
    for (int i = 0; i < 3; i++)
        for (int j = 0; i + j < 3; j++)
            x.of[i][j] += factor * y.of[i][j];
    return x;
}

static series times(series x, series y) {
    series product = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; i + j < 3; j++)
            for (int k = 0; k <= i; k++)
                for (int n = 0; n <= j; n++)
                    product.of[i][j] += x.of[k][n] * y.of[i - k][j - n];
    return product;
}

static series scaled(double factor, series x) {
    return plus(constant(0), factor, x);
}

/* By the binomial theorem. */
static series power(series x, double exponent) {
    const series small = plus(constant(-1), 1 / x.of[0][0], x);
    const series sum = plus(plus(constant(1), exponent, small), exponent * (exponent - 1) / 2,
                            times(small, small));
    return scaled(pow(x.of[0][0], exponent), sum);
}

/* The frame, with m = (e2 + i e3)/sqrt(2) still in its two real parts. */
typedef struct {
    series vector[LEGS][COORDINATES], covector[LEGS][COORDINATES];
} real_frame;

/* l and n are boosted by sqrt(Sigma)/r from Kinnersley's form. To reverse t and phi then swaps them
 * with a factor that does not depend on theta, and so each l has a torque that is pure radiation.
 */
static void expand_frame(double a, double radius, double theta, real_frame *e) {
    const series r = {.of = {{radius}, {1}}};
    const series sine = {.of = {{sin(theta), cos(theta), -sin(theta) / 2}}};
    const series cosine = {.of = {{cos(theta), -sin(theta), -cos(theta) / 2}}};
    const series r2_a2 = plus(constant(a * a), 1, times(r, r)), Delta = plus(r2_a2, -2, r);
    const series Sigma = plus(times(r, r), a * a, times(cosine, cosine));
    const series root = power(Sigma, 0.5), per_root = power(Sigma, -0.5), rho = power(r, -1);
    const series l = times(rho, per_root), n = times(r, per_root), a_sine = scaled(a, sine);
    const series l_down = scaled(-0.5, times(Delta, l)), twist = scaled(-1, times(a_sine, sine));
    *e = (real_frame){
        .vector = {{times(r2_a2, l), scaled(-1, l_down), [ALONG_PHI] = scaled(a, l)},
                   {[ALONG_R] = scaled(-1, n)},
                   {[ALONG_THETA] = per_root},
                   {times(a_sine, per_root), [ALONG_PHI] = times(power(sine, -1), per_root)}},
        .covector = {{l_down, times(root, rho), [ALONG_PHI] = times(twist, l_down)},
                     {scaled(-1, n), [ALONG_PHI] = scaled(-1, times(twist, n))},
                     {[ALONG_THETA] = root},
                     {scaled(-1, times(a_sine, per_root)), [ALONG_PHI] = times(times(sine, r2_a2),
                                                                               per_root)}}};
}

/* A complex number with its derivatives along r and theta. */
typedef struct {
    double complex value, along_r, along_theta;
} jet;

static void add_product(jet *sum, double factor, jet x, jet y) {
    sum->value += factor * (x.value * y.value);
    sum->along_r += factor * (x.along_r * y.value + x.value * y.along_r);
    sum->along_theta += factor * (x.along_theta * y.value + x.value * y.along_theta);
}

/* One component of a null leg, after i derivatives along r and j along theta, with i + j <= 1. */
static jet null_leg(const series real[LEGS][COORDINATES], int leg, int mu, int i, int j) {
    const bool is_real = leg < LEG_M;
    const double re = is_real ? 1 : M_SQRT1_2, im = is_real ? 0 : leg == LEG_M ? re : -re;
    const double(*x)[3] = real[is_real ? leg : LEG_M][mu].of, (*y)[3] = real[LEG_M_BAR][mu].of;
    return (jet){CMPLX(re * x[i][j], im * y[i][j]),
                 (i + 1) * CMPLX(re * x[i + 1][j], im * y[i + 1][j]),
                 (j + 1) * CMPLX(re * x[i][j + 1], im * y[i][j + 1])};
}

/* c[A][B][C] = [e_A, e_B] . e_C. Nothing depends on v or phi. */
static void find_commutators(const real_frame *e, jet c[LEGS][LEGS][LEGS]) {
    for (int A = 0; A < LEGS; A++)
        for (int B = 0; B < LEGS; B++)
            for (int mu = 0; A != B && mu < COORDINATES; mu++) {
                jet slope = {0}; /* of e_B, along e_A */
                add_product(&slope, 1, null_leg(e->vector, A, ALONG_R, 0, 0),
                            null_leg(e->vector, B, mu, 1, 0));
                add_product(&slope, 1, null_leg(e->vector, A, ALONG_THETA, 0, 0),
                            null_leg(e->vector, B, mu, 0, 1));
                for (int C = 0; C < LEGS; C++) {
                    const jet down = null_leg(e->covector, C, mu, 0, 0);
                    add_product(&c[A][B][C], 1, slope, down);
                    add_product(&c[B][A][C], -1, slope, down);
                }
            }
}

void frame_at(double a, double r, double theta, frame *at) {
    real_frame real;
    expand_frame(a, r, theta, &real);
    const real_frame *e = &real;
    at->r = r;
    at->theta = theta;
    at->Sigma = r * r + pow(a * cos(theta), 2);
    for (int A = 0; A < LEGS; A++)
        for (int mu = 0; mu < COORDINATES; mu++) {
            at->vector[A][mu] = null_leg(e->vector, A, mu, 0, 0).value;
            at->covector[A][mu] = null_leg(e->covector, A, mu, 0, 0).value;
        }
    jet c[LEGS][LEGS][LEGS] = {0};
    find_commutators(e, c);
    for (int C = 0; C < LEGS; C++)
        for (int A = 0; A < LEGS; A++)
            for (int E = 0; E < LEGS; E++) { /* Koszul's formula */
                const jet x = c[C][A][partner(E)], y = c[A][partner(E)][C], z = c[partner(E)][C][A];
                const double half = leg_sign(E) / 2;
                at->connection[C][A][E] = half * (x.value - y.value + z.value);
                for (int D = 0; D < LEGS; D++)
                    at->connection_slope[D][C][A][E] =
                        half * (at->vector[D][ALONG_R] * (x.along_r - y.along_r + z.along_r) +
                                at->vector[D][ALONG_THETA] *
                                    (x.along_theta - y.along_theta + z.along_theta));
            }
}

double complex frame_curvature(const frame *at, int A, int B, int C, int D) {
    const double complex(*Gamma)[LEGS][LEGS] = at->connection;
    const int up = partner(A);
    double complex sum = at->connection_slope[C][D][B][up] - at->connection_slope[D][C][B][up];
    for (int E = 0; E < LEGS; E++)
        sum += Gamma[D][B][E] * Gamma[C][E][up] - Gamma[C][B][E] * Gamma[D][E][up] -
               (Gamma[C][D][E] - Gamma[D][C][E]) * Gamma[E][B][up];
    return leg_sign(A) * sum;
}
