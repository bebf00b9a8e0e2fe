/* The scalar modes of one block of shells, and the gravitational modes that they drive. */
#ifndef MODULES_STRESS_SYSTEM_H
#define MODULES_STRESS_SYSTEM_H

#include "kernel/pair_sums.h"

#include <plunge/field.h>

/* A row holds H as [mode][part]. */
static inline size_t row_length(const shell_block *block) {
    return plunge_mode_count(PLUNGE_WITHOUT_M0, block->l_max) * part_count(block);
}

enum { MOST_DRIVEN = MOST_MODES * MOST_PARTS };

typedef struct {
    pair_table pairs;
    const plunge_curve *torque; /* grad_phi. With it, the source is the divergence of T */
    pair_kernel *kernel;
    void *scratch;
    double complex *by_scalar; /* two for each scalar mode */

    /* The solver has one driven mode for each part of each gravitational mode. */
    size_t driven_count;
    size_t places[MOST_DRIVEN]; /* of each in a row */
    int m[MOST_DRIVEN];
    plunge_field fields[3]; /* even, odd, and the free wave */
    plunge_component components[HIGHEST_SHELL + 1 + 4 * HIGHEST_L];
    plunge_system system;
} stress_system;

/* Free it even if this fails. */
plunge_status system_new(shell_block block, const plunge_curve *torque, plunge_solver solver,
                         stress_system **made, plunge_error *error);
void system_free(stress_system *self);

/* sources.c: the two sources that a system may have. Their context is the system. */
void fill_stress(const plunge_stage *stage, void *context);
void fill_divergence(const plunge_stage *stage, void *context);

#endif
