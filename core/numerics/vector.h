/* SUNDIALS' serial vector, aligned, with the operations that ARKODE uses most done by `kernels`. */
#ifndef CORE_NUMERICS_VECTOR_H
#define CORE_NUMERICS_VECTOR_H

#include "kernels.h"
#include "sundials.h"

/* Zeroed. NULL when memory runs out. */
N_Vector vector_new(const kernels *chosen, size_t length, SUNContext context);

#endif
