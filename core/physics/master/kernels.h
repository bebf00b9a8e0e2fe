/* The inner loops of the master equation, as compiled for one instruction set. */
#ifndef CORE_PHYSICS_MASTER_KERNELS_H
#define CORE_PHYSICS_MASTER_KERNELS_H

#include "chain.h"

/* Arrays are aligned as by arena_alloc, and vectors are as long as a whole number of lanes. */
typedef struct kernels {
    const char *name;
    int lanes;
    /* result = A y. */
    void (*apply)(const chain *system, const double *y, double *result);
    /* y += factor b. */
    void (*add_forcing)(const chain *system, const chain_forcing *forcing, double factor,
                        double *y);
    /* R, Q, and the integral of g R from the particle, as the members of samples[node * stride +
     * mode]. */
    void (*sample)(const chain *system, const chain_forcing *forcing, const double *y,
                   plunge_sample *samples, size_t stride);
    /* The batched solver: x = (identity - step A)^-1 b, with a workspace of that many doubles. */
    size_t (*workspace_size)(const chain *system);
    void (*prepare)(const chain *system, double *workspace);
    void (*solve)(const chain *system, double *workspace, const double *b, double *x);
} kernels;

/* NULL if the processor cannot run them. */
const kernels *kernels_for(plunge_simd simd);

#endif
