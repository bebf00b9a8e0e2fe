/* The sums over pairs of scalar modes. They are compiled once for each instruction set. */
#ifndef MODULES_STRESS_KERNEL_PAIR_SUMS_H
#define MODULES_STRESS_KERNEL_PAIR_SUMS_H

#include "../pairs.h"

#include <plunge/extended.h>

enum { MOST_LANES = 8, QUANTITIES = 4 };

/* Fills r^2 S. The scratch is aligned, and holds MOST_LANES complex numbers for each driven mode,
 * and QUANTITIES times that for each scalar one. */
typedef void pair_kernel(const pair_table *table, const plunge_stage *stage, void *scratch);

pair_kernel pair_sums_portable, pair_sums_avx2, pair_sums_avx512;

#endif
