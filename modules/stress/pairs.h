/* Which pairs of scalar modes drive each gravitational mode, and how strongly (docs/stress.md). */
#ifndef MODULES_STRESS_PAIRS_H
#define MODULES_STRESS_PAIRS_H

#include <plunge/modes.h>
#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>

/* The gravitational modes have m > 0. */
enum { HIGHEST_L = 8, MOST_MODES = PLUNGE_MODE_COUNT(PLUNGE_WITHOUT_M0, HIGHEST_L) };

/* A shell is all the pairs that hold one scalar multipole l1. */
enum { HIGHEST_SHELL = 80 };

/* The pairs l1 <= l2 whose l1 lies from `first` to `last`. Each adds to the shells l1 and l2. */
typedef struct {
    int l_max, last_shell; /* of the whole sum */
    int first, last;
} shell_block;

/* A mode's H is solved for in parts: one for each shell, and then these three, which need no
 * regularization. The flux is H_flux of docs/stress.md. In the check of conservation, the
 * particle's force takes its place. */
typedef enum { FLUX, LEADING_PAIR, LEADING_PAIR_FLUX, EXTRA_PARTS } extra_part;

static inline size_t part_index(const shell_block *block, extra_part part) {
    return (size_t)block->last_shell + 1 + part;
}

static inline size_t part_count(const shell_block *block) {
    return part_index(block, EXTRA_PARTS);
}

/* The leading pair drives a mode's ringdown most. It has l1 + l2 = l, or l + 1 for odd modes, and
 * l1 and l2 as nearly equal as can be. */
static inline int leading_l1(int l, int m) {
    return (l + (l + m) % 2) / 2;
}

static inline int leading_l2(int l, int m) {
    return l + (l + m) % 2 - leading_l1(l, m);
}

/* The scalar modes of a block go by rising l, and then m = -l, -l + 2, ..., l. An equatorial orbit
 * excites no others. */
static inline size_t scalar_index(const shell_block *block, int l, int m) {
    return (size_t)((l * (l + 1) - block->first * (block->first + 1) + m + l) / 2);
}

static inline size_t scalar_count(const shell_block *block) {
    const int beyond = block->last + block->l_max + 1;
    return scalar_index(block, beyond, -beyond);
}

/* All the pairs of multipoles l1 and l2 that drive (l, m). Since m1 + m2 = m, pair k is made of the
 * scalar modes first + k and second - k. */
typedef struct {
    int l, m, l1, l2;
    size_t mode; /* the index of (l, m) */
    size_t first, second, count;
    const double *weights; /* G for even l + m, and K/i for odd */
} pair_group;

static inline bool is_odd(const pair_group *group) {
    return (group->l + group->m) % 2;
}

static inline bool is_leading(const pair_group *group) {
    return group->l1 == leading_l1(group->l, group->m) &&
           group->l2 == leading_l2(group->l, group->m);
}

/* Only l1 <= l2 is listed, so a group with l1 < l2 also stands for the one with the two swapped. */
static inline int multiplicity(const pair_group *group) {
    return group->l1 < group->l2 ? 2 : 1;
}

enum { MOST_PARTS = HIGHEST_SHELL + 1 + EXTRA_PARTS };

typedef struct {
    shell_block block;
    size_t driven[MOST_MODES][MOST_PARTS]; /* which of the solver's driven modes holds each part */
    size_t group_count;
    pair_group *groups;
    double *weights;
} pair_table;

/* Fills all but `driven`. Free the table even if this fails. */
plunge_status pairs_init(pair_table *table, shell_block block, plunge_error *error);
void pairs_free(pair_table *table);

#endif
