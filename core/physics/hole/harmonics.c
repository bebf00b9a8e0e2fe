/* Spherical harmonics: spin-weighted at any angle, and ordinary ones on the equator. */
#include "harmonics.h"

#include <plunge/geodesic.h>

#include <math.h>
#include <stdlib.h>

static double factorial(int n) {
    return tgamma(n + 1);
}

/* Wigner's sum. */
double plunge_spin_harmonic(int s, int l, int m, double theta) {
    const double cosine = cos(theta / 2), sine = sin(theta / 2);
    double sum = 0;
    for (int k = m + s > 0 ? m + s : 0; k <= l + m && k <= l + s; k++)
        sum += (k % 2 ? -1 : 1) * pow(cosine, 2 * l + m + s - 2 * k) * pow(sine, 2 * k - m - s) /
               (factorial(l + m - k) * factorial(l + s - k) * factorial(k) * factorial(k - m - s));
    return (s % 2 ? -1 : 1) * sum *
           sqrt((2 * l + 1) / (4 * PLUNGE_PI) * factorial(l + m) * factorial(l - m) *
                factorial(l + s) * factorial(l - s));
}

/* (n - 1)!!/n!! for even n. */
static double odd_over_even(int n) {
    double ratio = 1;
    for (int k = 2; k <= n; k += 2)
        ratio *= (k - 1.0) / k;
    return ratio;
}

/* Y_lm at theta = pi/2, for even l + m. It vanishes for odd l + m. */
static double on_equator(int l, int m) {
    return ((l + m) / 2 % 2 ? -1 : 1) *
           sqrt((2 * l + 1) / (4 * PLUNGE_PI) * odd_over_even(l + m) * odd_over_even(l - m));
}

plunge_harmonic plunge_equatorial_harmonic(int l, int m) {
    if ((l + m) % 2 == 0)
        return (plunge_harmonic){.l = l, .m = m, .Y = on_equator(l, m)};
    return (plunge_harmonic){
        .l = l, .m = m, .dY = sqrt((l - m) * (l + m + 1.0)) * on_equator(l, m + 1)};
}

static int lowest_l(int s, int m) {
    return m > abs(s) ? m : abs(s);
}

double cosine_between(int s, int m, int l, int l_other) {
    const double upper = l > l_other ? l : l_other;
    if (l < lowest_l(s, m) || l_other < lowest_l(s, m) || abs(l - l_other) > 1 || upper == 0)
        return 0;
    if (l == l_other)
        return -m * s / (upper * (upper + 1));
    const double square = upper * upper;
    return sqrt((square - m * m) * (square - s * s) / (4 * square - 1)) / upper;
}

/* For the lowest l, Wigner's sum has one term. */
static harmonic_at first_harmonic(int s, int m, double cosine) {
    const int l = lowest_l(s, m), other = m < abs(s) ? m : abs(s);
    double square = (2 * l + 1) / (4 * PLUNGE_PI); /* gains binomial(2 l, l + other)/4^l */
    for (int k = 1; k <= l; k++)
        square *= (2 * k - 1.0) / (2 * k);
    for (int k = 1; k <= other; k++)
        square *= (l - k + 1.0) / (l + k);
    const double north = abs(m - s) / 2.0, south = abs(m + s) / 2.0;
    const double value = ((m > -s ? m : s) % 2 ? -1 : 1) * sqrt(square) * pow(1 + cosine, north) *
                         pow(1 - cosine, south);
    const double log_slope = south / (1 - cosine) - north / (1 + cosine);
    return (harmonic_at){value, value * log_slope * sqrt(1 - cosine * cosine)};
}

/* cos theta times a harmonic is a sum of three, which is a stable recurrence in l. */
harmonic_at harmonic_by_recurrence(int s, int l, int m, double cosine) {
    if (l < lowest_l(s, m))
        return (harmonic_at){0};
    const double sine = sqrt(1 - cosine * cosine);
    harmonic_at below = {0}, here = first_harmonic(s, m, cosine);
    double down = 0;
    for (int k = lowest_l(s, m); k < l; k++) {
        const double own = cosine - cosine_between(s, m, k, k), up = cosine_between(s, m, k, k + 1);
        const harmonic_at above = {(own * here.value - down * below.value) / up,
                                   (own * here.slope - sine * here.value - down * below.slope) /
                                       up};
        below = here;
        here = above;
        down = up;
    }
    return here;
}
