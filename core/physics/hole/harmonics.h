/* Spin-weighted spherical harmonics of high l, where Wigner's sum would lose its digits. */
#ifndef CORE_PHYSICS_HOLE_HARMONICS_H
#define CORE_PHYSICS_HOLE_HARMONICS_H

/* The entry of cos theta between the harmonics l and l_other, of spin weight s and m >= 0. */
double cosine_between(int s, int m, int l, int l_other);

typedef struct {
    double value, slope; /* along theta */
} harmonic_at;

/* sY_lm at phi = 0, for m >= 0 and any cos theta but that of a pole. It is zero if |s| > l. */
harmonic_at harmonic_by_recurrence(int s, int l, int m, double cosine);

#endif
