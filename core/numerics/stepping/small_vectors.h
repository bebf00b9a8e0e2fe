/* Plain serial vectors for IDA, from a pool, so that cloning cannot run out of memory: SUNDIALS 6
 * would crash. */
#ifndef CORE_NUMERICS_STEPPING_SMALL_VECTORS_H
#define CORE_NUMERICS_STEPPING_SMALL_VECTORS_H

#include "core/common/arena.h"
#include "sundials.h"

/* The first of a new pool, which lies in `memory`. NULL if that runs out. */
N_Vector small_vector_new(arena *memory, size_t length, SUNContext context);

#endif
