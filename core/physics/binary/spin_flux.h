#ifndef CORE_PHYSICS_BINARY_SPIN_FLUX_H
#define CORE_PHYSICS_BINARY_SPIN_FLUX_H

#include <plunge/hole.h>

/* The flux's relative change by the small body's spin, per epsilon chi2 and at a fixed Omega. */
double small_spin_flux(const plunge_hole *hole, double r);

#endif
