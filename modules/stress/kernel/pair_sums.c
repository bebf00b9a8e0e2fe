/* The source r^2 S of docs/stress.md, in its symbols, for a hole without spin: sigma = 2/r. Each
 * SIMD lane holds one node. The build defines LANES and VARIANT. */
#include "pair_sums.h"

#include <string.h>

#define JOIN_EXPANDED(name, variant) name##_##variant
#define JOIN(name, variant) JOIN_EXPANDED(name, variant)
#define INLINE static inline __attribute__((always_inline))

typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), may_alias));

/* A complex number in each lane. */
typedef struct __attribute__((may_alias)) {
    lanes re, im;
} number;

/* Here q is divided by f outside the particle, and p is divided by f inside it. */
typedef struct __attribute__((may_alias)) {
    number psi, w, p, q;
} scalar_mode;

typedef struct {
    lanes sigma, f, outside; /* `outside` is 1 outside the particle, and 0 inside */
    const plunge_sample *samples[LANES];
} node_batch;

INLINE number times(lanes factor, number a) {
    return (number){factor * a.re, factor * a.im};
}

INLINE number plus_times(number sum, lanes factor, number a) {
    return (number){sum.re + factor * a.re, sum.im + factor * a.im};
}

INLINE number plus_product(number sum, number a, number b) {
    return (number){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

INLINE lanes all(double value) {
    return value - (lanes){0};
}

/* One member of plunge_sample, at each node of the batch. */
INLINE number gather(const node_batch *at, size_t mode, size_t member) {
    double parts[2][LANES];
    for (int k = 0; k < LANES; k++) {
        const double *value = (const double *)((const char *)(at->samples[k] + mode) + member);
        parts[0][k] = value[0];
        parts[1][k] = value[1];
    }
    number gathered;
    memcpy(&gathered, parts, sizeof gathered);
    return gathered;
}

INLINE scalar_mode read_mode(const node_batch *at, size_t mode) {
    const number psi = gather(at, mode, offsetof(plunge_sample, psi));
    const number slope = gather(at, mode, offsetof(plunge_sample, slope));
    const number across = gather(at, mode, offsetof(plunge_sample, across));
    const lanes sigma = at->sigma, f = at->f, out = at->outside, in = 1 - out;
    const number along = plus_times(psi, sigma, slope); /* d(sigma psi)/dsigma */
    /* Outside, p = dpsi/du + f psi/2r. Inside, q = r dpsi/dv - f psi/2. */
    const lanes r = 2 / (sigma + out); /* used only inside; this keeps it finite at infinity */
    const number p =
        plus_times(plus_times(times(out, across), out * f * sigma / 4, psi), in * sigma / 4, along);
    const number q =
        plus_times(plus_times(times(in * r, across), -in * f / 2, psi), -out / 2, along);
    return (scalar_mode){.psi = psi,
                         .w = plus_times(times((out * f + in) * sigma / 2, q), -(out + in * f), p),
                         .p = p,
                         .q = q};
}

INLINE number signed_conjugate(number a, double sign) {
    return (number){sign * a.re, -sign * a.im};
}

/* The solver holds m >= 0. The mode -m is (-1)^m times the conjugate of the mode m. */
static void read_modes(const shell_block *block, const node_batch *at, scalar_mode *modes) {
    size_t known = 0;
    for (int l = block->first; l <= block->last + block->l_max; l++)
        for (int m = l % 2; m <= l; m += 2) {
            const scalar_mode own = read_mode(at, known++);
            const double sign = m % 2 ? -1 : 1;
            modes[scalar_index(block, l, -m)] =
                (scalar_mode){.psi = signed_conjugate(own.psi, sign),
                              .w = signed_conjugate(own.w, sign),
                              .p = signed_conjugate(own.p, sign),
                              .q = signed_conjugate(own.q, sign)};
            modes[scalar_index(block, l, m)] = own;
        }
}

/* What multiplies each sum in r^2 S, for one l. */
typedef struct {
    lanes B, D, slope, W, A;
    double odd;
} factors;

static factors factors_of(int l, const node_batch *at) {
    const double L = l * (l + 1), mu = L - 2;
    const lanes x = at->sigma / 2, f = at->f, per_Lambda = 1 / (mu + 6 * x),
                outer = 2 / L * per_Lambda;
    const lanes polynomial = mu * (mu - 2) + x * (12 * (mu - 3) + 84 * x);
    return (factors){.B = -outer * x * (8 * f + per_Lambda * (24 * f * x + 2 * polynomial)),
                     .D = -8 / (mu * L) * x,
                     .slope = 4 * outer, /* of the sum of L2 w1 psi2 + L1 psi1 w2 */
                     .W = 48 * outer * per_Lambda,
                     .A = outer * f * (8 + 48 * per_Lambda * x),
                     .odd = 16 / (mu * L)};
}

/* The sums of p1 q2 and q1 p2. */
INLINE void sum_cross_terms(const pair_group *group, const scalar_mode *modes, number *pq,
                            number *qp) {
    const scalar_mode *one = modes + group->first, *two = modes + group->second;
    for (size_t k = 0; k < group->count; k++, one++, two--) {
        const lanes weight = all(group->weights[k]);
        *pq = plus_product(*pq, times(weight, one->p), two->q);
        *qp = plus_product(*qp, times(weight, one->q), two->p);
    }
}

INLINE number even_source(const pair_group *group, const scalar_mode *modes, const factors *by) {
    number psi_psi = {0}, w_psi = {0}, psi_w = {0}, w_w = {0}, pq = {0}, qp = {0};
    const scalar_mode *one = modes + group->first, *two = modes + group->second;
    for (size_t k = 0; k < group->count; k++, one++, two--) {
        const lanes weight = all(group->weights[k]);
        const number psi = times(weight, one->psi), w = times(weight, one->w);
        psi_psi = plus_product(psi_psi, psi, two->psi);
        w_psi = plus_product(w_psi, w, two->psi);
        psi_w = plus_product(psi_w, psi, two->w);
        w_w = plus_product(w_w, w, two->w);
    }
    const double L = group->l * (group->l + 1), L1 = group->l1 * (group->l1 + 1),
                 L2 = group->l2 * (group->l2 + 1);
    const double b = (L1 + L2 - L) / 2, d = (L * (L1 + L2) - (L1 - L2) * (L1 - L2)) / 4;
    number source = plus_times(times(b * by->B + d * by->D, psi_psi), by->W, w_w);
    source = plus_times(plus_times(source, L2 * by->slope, w_psi), L1 * by->slope, psi_w);
    sum_cross_terms(group, modes, &pq, &qp);
    return plus_times(plus_times(source, by->A, pq), by->A, qp);
}

INLINE number odd_source(const pair_group *group, const scalar_mode *modes, const factors *by) {
    number pq = {0}, qp = {0};
    sum_cross_terms(group, modes, &pq, &qp);
    return (number){by->odd * (pq.im - qp.im), by->odd * (qp.re - pq.re)};
}

/* Adds each group to its shells l1 and l2, and notes the leading pair's source by itself. */
static void sum_groups(const pair_table *table, const node_batch *at, const scalar_mode *modes,
                       number *sums) {
    factors by_l[HIGHEST_L + 1];
    for (int l = 2; l <= table->block.l_max; l++)
        by_l[l] = factors_of(l, at);
    for (const pair_group *group = table->groups; group < table->groups + table->group_count;
         group++) {
        const number source = is_odd(group) ? odd_source(group, modes, &by_l[group->l])
                                            : even_source(group, modes, &by_l[group->l]);
        const size_t *driven = table->driven[group->mode];
        sums[driven[group->l1]] = plus_times(sums[driven[group->l1]], all(1), source);
        if (group->l1 < group->l2 && group->l2 <= table->block.last_shell)
            sums[driven[group->l2]] = plus_times(sums[driven[group->l2]], all(1), source);
        if (is_leading(group))
            sums[driven[part_index(&table->block, LEADING_PAIR)]] =
                times(all(multiplicity(group)), source);
    }
}

void JOIN(pair_sums, VARIANT)(const pair_table *table, const plunge_stage *stage, void *scratch) {
    number *sums = scratch;
    scalar_mode *modes = (scalar_mode *)(sums + stage->driven_count);
    for (size_t first = 0; first < stage->node_count; first += LANES) {
        const size_t used = stage->node_count - first < LANES ? stage->node_count - first : LANES;
        node_batch at;
        for (size_t k = 0; k < LANES; k++) {
            const size_t node = first + (k < used ? k : 0);
            at.sigma[k] = stage->nodes[node].sigma;
            at.f[k] = stage->nodes[node].f;
            at.outside[k] = stage->nodes[node].is_outside;
            at.samples[k] = stage->known + node * stage->known_count;
        }
        read_modes(&table->block, &at, modes);
        memset(sums, 0, stage->driven_count * sizeof *sums);
        sum_groups(table, &at, modes, sums);
        for (size_t k = 0; k < used; k++)
            for (size_t mode = 0; mode < stage->driven_count; mode++)
                stage->r2S[(first + k) * stage->driven_count + mode] =
                    CMPLX(sums[mode].re[k], sums[mode].im[k]);
    }
}
