#include "pairs.h"

#include <plunge/geodesic.h>

#include <gsl/gsl_integration.h>
#include <gsl/gsl_sf_legendre.h>
#include <math.h>
#include <stdlib.h>

/* Gauss's rule is exact here. The integrands are even, so half of its nodes will do. */
enum { GAUSS_NODES = 128, HALF = GAUSS_NODES / 2 };

/* Y = y(theta) exp(i m phi), for m >= 0. */
typedef struct {
    double y[HALF], slope[HALF];
} harmonic;

typedef struct {
    double weight[HALF], sine[HALF];
    harmonic *harmonics; /* in GSL's order */
} quadrature;

static bool tabulate(quadrature *rule, int highest_l) {
    const size_t room = gsl_sf_legendre_array_n(highest_l), count = gsl_sf_legendre_nlm(highest_l);
    gsl_integration_glfixed_table *gauss = gsl_integration_glfixed_table_alloc(GAUSS_NODES);
    double *y = calloc(2 * room, sizeof *y);
    rule->harmonics = calloc(count, sizeof *rule->harmonics);
    const bool fits = gauss && y && rule->harmonics;
    for (size_t j = 0; fits && j < HALF; j++) {
        double cosine = 0;
        gsl_integration_glfixed_point(-1, 1, j, &cosine, &rule->weight[j], gauss);
        rule->sine[j] = sqrt((1 - cosine) * (1 + cosine));
        gsl_sf_legendre_deriv_alt_array_e(GSL_SF_LEGENDRE_SPHARM, highest_l, cosine, -1, y,
                                          y + room);
        for (size_t k = 0; k < count; k++) {
            rule->harmonics[k].y[j] = y[k];
            rule->harmonics[k].slope[j] = y[room + k];
        }
    }
    free(y);
    if (gauss)
        gsl_integration_glfixed_table_free(gauss);
    return fits;
}

/* G is the integral of Y1 Y2 conj(Y), and K/i that of y1 (m y2' y + m2 y2 y')/sin theta. */
static double coupling(const quadrature *rule, const pair_run *run, int m1) {
    const int m2 = run->m - m1;
    const harmonic *one = &rule->harmonics[gsl_sf_legendre_array_index(run->l1, abs(m1))];
    const harmonic *two = &rule->harmonics[gsl_sf_legendre_array_index(run->l2, abs(m2))];
    const harmonic *target = &rule->harmonics[gsl_sf_legendre_array_index(run->l, run->m)];
    double sum = 0;
    for (size_t j = 0; j < HALF; j++)
        sum += rule->weight[j] * one->y[j] *
               (is_odd(run)
                    ? (run->m * two->slope[j] * target->y[j] + m2 * two->y[j] * target->slope[j]) /
                          rule->sine[j]
                    : two->y[j] * target->y[j]);
    const int negative_m = m1 < 0 ? m1 : m2 < 0 ? m2 : 0;
    return (negative_m % 2 ? -4 : 4) * PLUNGE_PI * sum;
}

/* Returns the number of its weights. */
static size_t add_run(pair_table *table, const quadrature *rule, pair_run run, double *weights) {
    const int lowest = -run.l1 > run.m - run.l2 ? -run.l1 : run.m - run.l2;
    run.first = scalar_index(&table->block, run.l1, lowest);
    run.second = scalar_index(&table->block, run.l2, run.m - lowest);
    run.weights = weights;
    /* With l1 = l2 each pair would come twice, in either order, and its source is symmetric. */
    const bool folds = run.l1 == run.l2;
    for (int m1 = lowest; folds ? 2 * m1 <= run.m : m1 <= run.l1; m1 += 2)
        weights[run.count++] = (folds && 2 * m1 < run.m ? 2 : 1) * coupling(rule, &run, m1);
    table->runs[table->run_count++] = run;
    return run.count;
}

/* Runs of the same l1 and l2 are neighbours, so that their modes stay in the cache. */
static void add_runs(pair_table *table, const quadrature *rule) {
    const shell_block *block = &table->block;
    double *weights = table->weights;
    for (int l1 = block->first; l1 <= block->last; l1++)
        for (int l2 = l1; l2 <= l1 + block->l_max; l2++)
            for (int l = 2; l <= block->l_max; l++)
                for (int m = l; m > 0; m--)
                    if (l2 - l1 <= l && l <= l1 + l2 && (l1 + l2 + m) % 2 == 0)
                        weights += add_run(table, rule, (pair_run){l, m, l1, l2}, weights);
}

plunge_status pairs_init(pair_table *table, shell_block block, plunge_error *error) {
    const size_t most_runs =
        (size_t)(block.last - block.first + 1) * (block.l_max + 1) * targets_up_to(block.l_max);
    *table = (pair_table){.block = block,
                          .runs = calloc(most_runs, sizeof(pair_run)),
                          .weights = calloc(most_runs * (block.last + 1), sizeof(double))};
    quadrature rule;
    const bool fits = tabulate(&rule, block.last + block.l_max) && table->runs && table->weights;
    if (fits)
        add_runs(table, &rule);
    free(rule.harmonics);
    return fits ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}

void pairs_free(pair_table *table) {
    free(table->runs);
    free(table->weights);
}
