/* The inner loops of the field solver. kernels/ is compiled once for each instruction set, and one
 * of those copies is chosen at run time. */
#ifndef CORE_PHYSICS_MASTER_KERNELS_H
#define CORE_PHYSICS_MASTER_KERNELS_H

#include "chain.h"

enum { MOST_TERMS = 9 }; /* a state, and the rates of the longest method */

/* Arrays are aligned as by arena_alloc, and vectors are as long as a whole number of lanes. */
typedef struct kernels {
    const char *name;
    int lanes;
    /* result = the sum of factors[k] vectors[k]; it may be one of them. Up to MOST_TERMS. */
    void (*combine)(size_t length, int count, const double *factors, const double *const *vectors,
                    double *result);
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
