/* What a point source does to the field (docs/spin.md). psi has a part D delta(rho - rho_p), which
 * is not stored, and jumps by J from outside to inside. The rest of the source is S + k-dot, at the
 * particle's node. A dot follows the particle, and is d/dtau - i m dphi_in/dtau. */
#ifndef CORE_PHYSICS_TEUKOLSKY_JUMPS_H
#define CORE_PHYSICS_TEUKOLSKY_JUMPS_H

#include "multipoles.h"

/* The dots are differences over this many points of the worldline. */
enum { DIFFERENCE_POINTS = 5 };

/* The particle at evenly spaced times. On a stationary orbit the spacing is 0. */
typedef struct {
    plunge_kerr_particle particles[DIFFERENCE_POINTS];
    int now;
    double spacing; /* in the worldline's clock */
} worldline_piece;

typedef struct {
    double complex *S, *J, *k; /* by l */
    double complex *c;         /* by l, then by term */
    double complex *D, *g20, *g20_dot, *g11_dot;
    double *workspace;
} jumps;

plunge_status jumps_init(jumps *self, const multipoles *modes, arena *memory, plunge_error *error);

/* A field of spin weight 0 has only S, and reads only the particle `now`. */
plunge_status find_jumps(jumps *self, const plunge_kerr_problem *problem, const multipoles *modes,
                         const worldline_piece *piece, plunge_error *error);

#endif
