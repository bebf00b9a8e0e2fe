#ifndef CORE_PHYSICS_MASTER_KERNELS_BATCHED_H
#define CORE_PHYSICS_MASTER_KERNELS_BATCHED_H

#include "lanes.h"

size_t FOR_VARIANT(batched_workspace_size)(const chain *system);
void FOR_VARIANT(batched_prepare)(const chain *system, double *workspace);
void FOR_VARIANT(batched_solve)(const chain *system, double *workspace, const double *b, double *x);

#endif
