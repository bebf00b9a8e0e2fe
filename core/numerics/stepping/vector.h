/* Serial vectors for ARKODE, on the SIMD kernels. A copy or a zero shares its numbers until it is
 * written to, which halves ARKODE's passes over memory.
 *
 * All come from one pool, so that cloning cannot run out of memory: SUNDIALS 6 would crash. */
#ifndef CORE_NUMERICS_STEPPING_VECTOR_H
#define CORE_NUMERICS_STEPPING_VECTOR_H

#include "core/common/arena.h"
#include "simd.h"
#include "sundials.h"

typedef struct vector_pool vector_pool;

/* NULL when memory runs out. Free it after all that holds its vectors. */
vector_pool *vector_pool_new(plunge_simd simd, size_t length, SUNContext context);
void vector_pool_free(vector_pool *pool);

/* A vector of zeros. */
N_Vector vector_take(vector_pool *pool);

/* The vector's numbers, shared with no other. NV_DATA_S is for reading alone. */
double *vector_to_change(N_Vector v);
double *vector_to_fill(N_Vector v); /* they are undefined */

/* small_vectors.c: plain serial vectors for IDA, which needs a pool for the same reason. This gives
 * the first of a new pool, which lies in `memory`, or NULL if that runs out. */
N_Vector small_vector_new(arena *memory, size_t length, SUNContext context);

#endif
