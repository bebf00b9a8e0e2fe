/* Shows some fields to an extended source, and turns what it gives into the others' forcing. */
#ifndef CORE_PHYSICS_MASTER_COUPLING_H
#define CORE_PHYSICS_MASTER_COUPLING_H

#include "slice.h"

/* For a slice that has its parts and modes. */
plunge_status coupling_init(plunge_slice *slice, plunge_error *error);

/* Fills the drive of every driven part, from the other parts of y. */
void coupling_drive(const plunge_slice *slice, const double *y);

#endif
