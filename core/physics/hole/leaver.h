/* Leaver's continued fraction for a hole of any spin, Proc. R. Soc. A 402, 285 (1985). */
#ifndef CORE_PHYSICS_HOLE_LEAVER_H
#define CORE_PHYSICS_HOLE_LEAVER_H

#include <plunge/complex.h>
#include <stdbool.h>

typedef struct {
    int s, l, m, n;
    double a;
    int depth; /* the number of terms in the fraction */
    /* At high l, n and spin the fraction loses up to 14 digits. This gives it 16 more, at about ten
     * times the cost. */
    bool is_precise;
} leaver_mode;

/* A frequency, and the separation constant, which is (l - s)(l + s + 1) without spin. */
typedef struct {
    double complex omega, A;
} leaver_root;

/* Improves a guess by the secant method. False if it does not settle. The root is a nearby one, and
 * the caller must make sure that it is the one meant. Without spin, A stays as it is given. */
bool leaver_solve_at_depth(const leaver_mode *mode, double tolerance, leaver_root *root);

/* The same, but it also raises the mode's depth, until twice that depth changes omega by less than
 * the tolerance. */
bool leaver_solve(leaver_mode *mode, double tolerance, leaver_root *root);

/* spheroidal.c: improves a guess of A at c = a omega. False if it does not settle. */
bool spheroidal_eigenvalue(int s, int l, int m, double complex c, double complex *A);

#endif
