/* The stress as a source of gravitational waves, and its divergence (docs/stress.md). */
#include "system.h"

#include <math.h>
#include <string.h>

static size_t first_inner_node(const plunge_stage *stage) {
    size_t node = 0;
    while (stage->nodes[node].is_outside)
        node++;
    return node;
}

/* Lists one value of each scalar mode in the order of scalar_index. The solver holds only m >= 0,
 * and the mode -m is (-1)^m times the conjugate. */
static void list_by_scalar_mode(const shell_block *block, const plunge_stage *stage,
                                double complex (*value)(const plunge_stage *stage, size_t inner,
                                                        size_t mode),
                                double complex *values) {
    const size_t inner = first_inner_node(stage);
    size_t mode = 0;
    for (int l = block->first; l <= block->last + block->l_max; l++)
        for (int m = l % 2; m <= l; m += 2) {
            const double complex own = value(stage, inner, mode++);
            values[scalar_index(block, l, -m)] = m % 2 ? -conj(own) : conj(own);
            values[scalar_index(block, l, m)] = own;
        }
}

static double complex sum_group(const pair_group *group, const double complex *one,
                                const double complex *two) {
    double complex sum = 0;
    for (size_t k = 0; k < group->count; k++)
        sum += group->weights[k] * one[group->first + k] * two[group->second - k];
    return sum;
}

static double complex p_at_infinity(const plunge_stage *stage, size_t inner, size_t mode) {
    return stage->known[(inner - 1) * stage->known_count + mode].across;
}

/* Besides the stress itself this drives H_flux, whose rate with u is 4/sqrt((L - 2) L) times the
 * sum of G p1 p2. The solver takes that as a source on the worldline, which changes H_flux with t
 * at minus half its strength. */
void fill_stress(const plunge_stage *stage, void *context) {
    const stress_system *self = context;
    const pair_table *table = &self->pairs;
    self->kernel(table, stage, self->scratch);
    list_by_scalar_mode(&table->block, stage, p_at_infinity, self->by_scalar);
    memset(stage->G, 0, stage->driven_count * sizeof *stage->G);
    for (const pair_group *group = table->groups; group < table->groups + table->group_count;
         group++) {
        if (is_odd(group))
            continue;
        const double L = group->l * (group->l + 1);
        const double complex G = -8 * multiplicity(group) * (1 - stage->particle->beta) /
                                 sqrt((L - 2) * L) *
                                 sum_group(group, self->by_scalar, self->by_scalar);
        const size_t *driven = table->driven[group->mode];
        stage->G[driven[part_index(&table->block, FLUX)]] += G;
        if (is_leading(group))
            stage->G[driven[part_index(&table->block, LEADING_PAIR_FLUX)]] = G;
    }
}

static double complex psi_at_particle(const plunge_stage *stage, size_t inner, size_t mode) {
    (void)inner;
    return stage->known[mode].psi;
}

/* The jump of (1 + beta) dpsi/dv - (1 - beta) dpsi/du, the derivative normal to the worldline. */
static double complex jump_at_particle(const plunge_stage *stage, size_t inner, size_t mode) {
    const plunge_sample *out = &stage->known[mode], *in = out + inner * stage->known_count;
    const plunge_particle *p = stage->particle;
    const double rate = p->f / (p->r * p->r); /* -dsigma/dr_star over 2, without spin */
    return p->one_plus_beta * (-rate * out->slope - in->across) -
           (1 - p->beta) * (out->across - rate * in->slope);
}

/* The particle's part of r^2 div T is its force over E. */
static void add_force(const stress_system *self, const plunge_stage *stage, double multiple) {
    const plunge_particle *p = stage->particle;
    const double torque = plunge_curve_real(self->torque, plunge_point_at_radius(p->r));
    for (int l = 2; l <= self->pairs.block.l_max; l++)
        for (int m = l; m > 0; m--) {
            const plunge_harmonic mode = plunge_equatorial_harmonic(l, m);
            const size_t *driven = self->pairs.driven[plunge_mode_index(PLUNGE_WITHOUT_M0, l, m)];
            stage->G[driven[part_index(&self->pairs.block, FLUX)]] =
                multiple * torque / p->E * CMPLX(mode.dY, -m * mode.Y);
        }
}

/* 8 pi f r times the angular part of div T, projected on each mode's vector harmonic. Off the
 * worldline the field's part vanishes, and on it that is the jump of T across it. */
void fill_divergence(const plunge_stage *stage, void *context) {
    const stress_system *self = context;
    const pair_table *table = &self->pairs;
    const plunge_particle *p = stage->particle;
    double complex *psi = self->by_scalar, *jumps = psi + scalar_count(&table->block);
    list_by_scalar_mode(&table->block, stage, psi_at_particle, psi);
    list_by_scalar_mode(&table->block, stage, jump_at_particle, jumps);
    memset(stage->G, 0, stage->driven_count * sizeof *stage->G);
    const double multiple = 8 * PLUNGE_PI * p->f / p->r;
    if (table->block.first == 0)
        add_force(self, stage, multiple);
    for (const pair_group *group = table->groups; group < table->groups + table->group_count;
         group++) {
        const double L = group->l * (group->l + 1);
        const double L2_less_L1 = group->l2 * (group->l2 + 1) - group->l1 * (group->l1 + 1);
        const double complex one = sum_group(group, jumps, psi), two = sum_group(group, psi, jumps);
        const double complex both =
            is_odd(group) ? I * (one - two) : ((L + L2_less_L1) * one + (L - L2_less_L1) * two) / 2;
        const double complex G = multiple * both / (8 * PLUNGE_PI * p->f);
        const size_t *driven = table->driven[group->mode];
        stage->G[driven[group->l1]] += G;
        if (group->l1 < group->l2 && group->l2 <= table->block.last_shell)
            stage->G[driven[group->l2]] += G;
    }
}
