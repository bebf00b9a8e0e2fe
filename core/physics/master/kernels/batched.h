#ifndef CORE_PHYSICS_MASTER_KERNELS_BATCHED_H
#define CORE_PHYSICS_MASTER_KERNELS_BATCHED_H

#include "core/numerics/stepping/kernels/lanes.h"
#include "core/physics/master/kernels.h"

#include <plunge/interpolation.h>

size_t FOR_VARIANT(batched_workspace_size)(const chain *system);
void FOR_VARIANT(batched_prepare)(const chain *system, double *workspace);
void FOR_VARIANT(batched_solve)(const chain *system, double *workspace, const double *b, double *x);

#endif
