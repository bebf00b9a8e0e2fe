/* The scalar modes of one block of shells, and the gravitational modes that they drive. */
#ifndef MODULES_STRESS_SYSTEM_H
#define MODULES_STRESS_SYSTEM_H

#include "kernel/pair_sums.h"

#include <plunge/field.h>

/* A row holds H as [target][layer]. */
static inline size_t row_length(const shell_block *block) {
    return targets_up_to(block->l_max) * layer_count(block);
}

enum { MOST_DRIVEN = MOST_TARGETS * (HIGHEST_SHELL + 1 + MORE_LAYERS) };

typedef struct {
    pair_table pairs;
    const plunge_curve *torque; /* grad_phi. With it, the source is the divergence of T */
    pair_kernel *kernel;
    void *scratch;
    double complex *by_scalar; /* two for each scalar mode */

    size_t driven_count, places[MOST_DRIVEN]; /* in a row */
    int m[MOST_DRIVEN];
    plunge_field fields[3];
    plunge_component components[HIGHEST_SHELL + 1 + 4 * HIGHEST_L];
    plunge_system system;
} stress_system;

/* Free it even if this fails. */
plunge_status system_new(shell_block block, const plunge_curve *torque, plunge_solver solver,
                         stress_system **made, plunge_error *error);
void system_free(stress_system *self);

/* sources.c: the two that it may have. The context is the system. */
void fill_stress(const plunge_stage *stage, void *context);
void fill_divergence(const plunge_stage *stage, void *context);

#endif
