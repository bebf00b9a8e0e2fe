/* The angular integrals that couple two scalar modes to a gravitational one. */
#include "pairs.h"

#include <plunge/geodesic.h>

#include <gsl/gsl_integration.h>
#include <gsl/gsl_sf_legendre.h>
#include <math.h>
#include <stdlib.h>

/* The integrands are polynomials in cos theta, for which Gauss's rule with this many nodes is
 * exact. They are even about the equator, so half of the nodes will do. */
enum { GAUSS_NODES = 128, HALF = GAUSS_NODES / 2 };

/* Y = y(theta) exp(i m phi) for m >= 0: y and dy/dtheta at each node. */
typedef struct {
    double y[HALF], slope[HALF];
} harmonic;

typedef struct {
    double weight[HALF], sine[HALF];
    harmonic *harmonics; /* in GSL's order */
} quadrature;

/* False if memory runs out. */
static bool tabulate(quadrature *rule, int highest_l) {
    const size_t room = gsl_sf_legendre_array_n(highest_l), count = gsl_sf_legendre_nlm(highest_l);
    gsl_integration_glfixed_table *gauss = gsl_integration_glfixed_table_alloc(GAUSS_NODES);
    double *y = calloc(2 * room, sizeof *y);
    rule->harmonics = calloc(count, sizeof *rule->harmonics);
    const bool has_memory = gauss && y && rule->harmonics;
    for (size_t j = 0; has_memory && j < HALF; j++) {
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
    return has_memory;
}

/* G is the integral of Y1 Y2 conj(Y), and K/i that of y1 (m y2' y + m2 y2 y')/sin theta. */
static double coupling(const quadrature *rule, const pair_group *group, int m1) {
    const int m2 = group->m - m1;
    const harmonic *one = &rule->harmonics[gsl_sf_legendre_array_index(group->l1, abs(m1))];
    const harmonic *two = &rule->harmonics[gsl_sf_legendre_array_index(group->l2, abs(m2))];
    const harmonic *driven = &rule->harmonics[gsl_sf_legendre_array_index(group->l, group->m)];
    double sum = 0;
    for (size_t j = 0; j < HALF; j++)
        sum +=
            rule->weight[j] * one->y[j] *
            (is_odd(group)
                 ? (group->m * two->slope[j] * driven->y[j] + m2 * two->y[j] * driven->slope[j]) /
                       rule->sine[j]
                 : two->y[j] * driven->y[j]);
    const int negative_m = m1 < 0 ? m1 : m2 < 0 ? m2 : 0;
    return (negative_m % 2 ? -4 : 4) * PLUNGE_PI * sum;
}

/* Fills the group's weights, and returns how many they are. */
static size_t add_group(pair_table *table, const quadrature *rule, pair_group group,
                        double *weights) {
    const int lowest = -group.l1 > group.m - group.l2 ? -group.l1 : group.m - group.l2;
    group.mode = plunge_mode_index(PLUNGE_WITHOUT_M0, group.l, group.m);
    group.first = scalar_index(&table->block, group.l1, lowest);
    group.second = scalar_index(&table->block, group.l2, group.m - lowest);
    group.weights = weights;
    /* With l1 = l2 each pair would come in both orders, with the same source. So only m1 <= m2 is
     * listed, with twice the weight. */
    const bool is_symmetric = group.l1 == group.l2;
    for (int m1 = lowest; is_symmetric ? 2 * m1 <= group.m : m1 <= group.l1; m1 += 2)
        weights[group.count++] =
            (is_symmetric && 2 * m1 < group.m ? 2 : 1) * coupling(rule, &group, m1);
    table->groups[table->group_count++] = group;
    return group.count;
}

/* Groups of the same l1 and l2 are neighbours, so that their modes stay in the cache. */
static void add_groups(pair_table *table, const quadrature *rule) {
    const shell_block *block = &table->block;
    double *weights = table->weights;
    for (int l1 = block->first; l1 <= block->last; l1++)
        for (int l2 = l1; l2 <= l1 + block->l_max; l2++)
            for (int l = 2; l <= block->l_max; l++)
                for (int m = l; m > 0; m--)
                    if (l2 - l1 <= l && l <= l1 + l2 && (l1 + l2 + m) % 2 == 0)
                        weights += add_group(
                            table, rule, (pair_group){.l = l, .m = m, .l1 = l1, .l2 = l2}, weights);
}

plunge_status pairs_init(pair_table *table, shell_block block, plunge_error *error) {
    const size_t most_groups = (size_t)(block.last - block.first + 1) * (block.l_max + 1) *
                               plunge_mode_count(PLUNGE_WITHOUT_M0, block.l_max);
    *table = (pair_table){.block = block,
                          .groups = calloc(most_groups, sizeof(pair_group)),
                          .weights = calloc(most_groups * (block.last + 1), sizeof(double))};
    quadrature rule;
    const bool has_memory =
        tabulate(&rule, block.last + block.l_max) && table->groups && table->weights;
    if (has_memory)
        add_groups(table, &rule);
    free(rule.harmonics);
    return has_memory ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}

void pairs_free(pair_table *table) {
    free(table->groups);
    free(table->weights);
}
