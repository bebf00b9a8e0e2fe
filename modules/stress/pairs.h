/* Which pairs of scalar modes drive each gravitational mode, and how strongly (docs/stress.md). */
#ifndef MODULES_STRESS_PAIRS_H
#define MODULES_STRESS_PAIRS_H

#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>

enum { HIGHEST_L = 8, MOST_TARGETS = HIGHEST_L * (HIGHEST_L + 1) / 2 - 1, HIGHEST_SHELL = 80 };

/* The gravitational modes have m > 0, and go by rising l and falling m. */
static inline size_t target_index(int l, int m) {
    return (size_t)(l * (l + 1) / 2 - 1 - m);
}

static inline size_t targets_up_to(int l_max) {
    return target_index(l_max + 1, l_max + 1);
}

/* The pairs l1 <= l2 whose l1 lies from `first` to `last`. Each adds to the shells l1 and l2. */
typedef struct {
    int l_max, last_shell; /* of the whole sum */
    int first, last;
} shell_block;

/* A target's H is kept in layers: the shells, and after them these, which need no regularization.
 * In the check of conservation the particle's part takes the place of M. */
enum { FLUX_LAYER, LEADING_PAIR, LEADING_PAIR_FLUX, MORE_LAYERS };

static inline size_t layer_count(const shell_block *block) {
    return (size_t)block->last_shell + 1 + MORE_LAYERS;
}

/* The pair that rings most in a target has l1 + l2 = l, or l + 1 for odd modes, shared evenly. */
static inline int leading_l1(int l, int m) {
    return (l + (l + m) % 2) / 2;
}

static inline int leading_l2(int l, int m) {
    return l + (l + m) % 2 - leading_l1(l, m);
}

/* The scalar modes of a block go by rising l, and then m = -l, -l + 2, ..., l. */
static inline size_t scalar_index(const shell_block *block, int l, int m) {
    return (size_t)((l * (l + 1) - block->first * (block->first + 1) + m + l) / 2);
}

static inline size_t scalar_count(const shell_block *block) {
    const int beyond = block->last + block->l_max + 1;
    return scalar_index(block, beyond, -beyond);
}

/* All the pairs of l1 and l2 that drive (l, m): the modes first + k and second - k. */
typedef struct {
    int l, m, l1, l2;
    size_t first, second, count;
    const double *weights; /* G for even l + m, and K/i for odd */
} pair_run;

static inline bool is_odd(const pair_run *run) {
    return (run->l + run->m) % 2;
}

static inline bool is_leading(const pair_run *run) {
    return run->l1 == leading_l1(run->l, run->m) && run->l2 == leading_l2(run->l, run->m);
}

/* The run stands for both orders of its pairs. */
static inline int orders_of(const pair_run *run) {
    return run->l1 < run->l2 ? 2 : 1;
}

/* The driven mode that holds each layer of each target. */
typedef size_t layer_modes[HIGHEST_SHELL + 1 + MORE_LAYERS];

typedef struct {
    shell_block block;
    layer_modes driven[MOST_TARGETS];
    size_t run_count;
    pair_run *runs;
    double *weights;
} pair_table;

/* All but `driven`. Free it even if this fails. */
plunge_status pairs_init(pair_table *table, shell_block block, plunge_error *error);
void pairs_free(pair_table *table);

#endif
