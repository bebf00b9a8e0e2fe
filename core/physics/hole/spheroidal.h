/* The separation constant of a spin-weighted spheroidal harmonic. */
#ifndef CORE_PHYSICS_HOLE_SPHEROIDAL_H
#define CORE_PHYSICS_HOLE_SPHEROIDAL_H

#include <plunge/complex.h>
#include <stdbool.h>

/* Improves a guess of A at c = a omega. At c = 0 it is (l - s)(l + s + 1). False if it does not
 * settle. */
bool spheroidal_eigenvalue(int s, int l, int m, double complex c, double complex *A);

#endif
