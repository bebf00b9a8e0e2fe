/* Spherical harmonics: spin-weighted at any angle, and ordinary ones on the equator. */
#include <plunge/geodesic.h>

#include <math.h>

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
