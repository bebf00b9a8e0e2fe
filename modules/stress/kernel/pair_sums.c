/* r^2 S of docs/stress.md, with one node in each SIMD lane. The build defines LANES and VARIANT. */
#include "pair_sums.h"

#include <string.h>

#define JOIN_EXPANDED(name, variant) name##_##variant
#define JOIN(name, variant) JOIN_EXPANDED(name, variant)
#define INLINE static inline __attribute__((always_inline))

typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), may_alias));

typedef struct __attribute__((may_alias)) {
    lanes re, im;
} number;

/* Here q is divided by f outside the particle, and p inside. */
typedef struct __attribute__((may_alias)) {
    number psi, w, p, q;
} scalar_mode;

typedef struct {
    lanes sigma, f, outside; /* the last is 1 or 0 */
    const plunge_sample *samples[LANES];
} node_group;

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

/* One member of plunge_sample, at each node of the group. */
INLINE number gather(const node_group *at, size_t mode, size_t member) {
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

INLINE scalar_mode read_mode(const node_group *at, size_t mode) {
    const number psi = gather(at, mode, offsetof(plunge_sample, psi));
    const number slope = gather(at, mode, offsetof(plunge_sample, slope));
    const number across = gather(at, mode, offsetof(plunge_sample, across));
    const lanes sigma = at->sigma, f = at->f, out = at->outside, in = 1 - out;
    const number along = plus_times(psi, sigma, slope); /* d(sigma psi)/dsigma */
    /* Outside, p = dpsi/du + f psi/2r. Inside, q = r dpsi/dv - f psi/2. */
    const lanes r = 2 / (sigma + out);
    const number p =
        plus_times(plus_times(times(out, across), out * f * sigma / 4, psi), in * sigma / 4, along);
    const number q =
        plus_times(plus_times(times(in * r, across), -in * f / 2, psi), -out / 2, along);
    return (scalar_mode){psi, plus_times(times((out * f + in) * sigma / 2, q), -(out + in * f), p),
                         p, q};
}

INLINE number mirrored(number a, double sign) {
    return (number){sign * a.re, -sign * a.im};
}

/* Negative m are (-1)^m times the conjugate. */
static void read_modes(const shell_block *block, const node_group *at, scalar_mode *modes) {
    size_t known = 0;
    for (int l = block->first; l <= block->last + block->l_max; l++)
        for (int m = l % 2; m <= l; m += 2) {
            const scalar_mode own = read_mode(at, known++);
            const double sign = m % 2 ? -1 : 1;
            modes[scalar_index(block, l, -m)] =
                (scalar_mode){mirrored(own.psi, sign), mirrored(own.w, sign), mirrored(own.p, sign),
                              mirrored(own.q, sign)};
            modes[scalar_index(block, l, m)] = own;
        }
}

/* What multiplies each sum in r^2 S, for one l. */
typedef struct {
    lanes B, D, slope, W, A;
    double odd;
} factors;

static factors factors_of(int l, const node_group *at) {
    const double L = l * (l + 1), mu = L - 2;
    const lanes x = at->sigma / 2, f = at->f, per_Lambda = 1 / (mu + 6 * x),
                outer = 2 / L * per_Lambda;
    const lanes polynomial = mu * (mu - 2) + x * (12 * (mu - 3) + 84 * x);
    return (factors){.B = -outer * x * (8 * f + per_Lambda * (24 * f * x + 2 * polynomial)),
                     .D = -8 / (mu * L) * x,
                     .slope = 4 * outer, /* C and B' together */
                     .W = 48 * outer * per_Lambda,
                     .A = outer * f * (8 + 48 * per_Lambda * x),
                     .odd = 16 / (mu * L)};
}

/* The sums of p1 q2 and q1 p2. */
INLINE void sum_cross_terms(const pair_run *run, const scalar_mode *modes, number *pq, number *qp) {
    const scalar_mode *one = modes + run->first, *two = modes + run->second;
    for (size_t k = 0; k < run->count; k++, one++, two--) {
        const lanes weight = all(run->weights[k]);
        *pq = plus_product(*pq, times(weight, one->p), two->q);
        *qp = plus_product(*qp, times(weight, one->q), two->p);
    }
}

INLINE number even_source(const pair_run *run, const scalar_mode *modes, const factors *by) {
    number psi_psi = {0}, w_psi = {0}, psi_w = {0}, w_w = {0}, pq = {0}, qp = {0};
    const scalar_mode *one = modes + run->first, *two = modes + run->second;
    for (size_t k = 0; k < run->count; k++, one++, two--) {
        const lanes weight = all(run->weights[k]);
        const number psi = times(weight, one->psi), w = times(weight, one->w);
        psi_psi = plus_product(psi_psi, psi, two->psi);
        w_psi = plus_product(w_psi, w, two->psi);
        psi_w = plus_product(psi_w, psi, two->w);
        w_w = plus_product(w_w, w, two->w);
    }
    const double L = run->l * (run->l + 1), L1 = run->l1 * (run->l1 + 1),
                 L2 = run->l2 * (run->l2 + 1);
    const double b = (L1 + L2 - L) / 2, d = (L * (L1 + L2) - (L1 - L2) * (L1 - L2)) / 4;
    number source = plus_times(times(b * by->B + d * by->D, psi_psi), by->W, w_w);
    source = plus_times(plus_times(source, L2 * by->slope, w_psi), L1 * by->slope, psi_w);
    sum_cross_terms(run, modes, &pq, &qp);
    return plus_times(plus_times(source, by->A, pq), by->A, qp);
}

INLINE number odd_source(const pair_run *run, const scalar_mode *modes, const factors *by) {
    number pq = {0}, qp = {0};
    sum_cross_terms(run, modes, &pq, &qp);
    return (number){by->odd * (pq.im - qp.im), by->odd * (qp.re - pq.re)};
}

static void sum_runs(const pair_table *table, const node_group *at, const scalar_mode *modes,
                     number *sums) {
    factors by_l[HIGHEST_L + 1];
    for (int l = 2; l <= table->block.l_max; l++)
        by_l[l] = factors_of(l, at);
    for (const pair_run *run = table->runs; run < table->runs + table->run_count; run++) {
        const number source = is_odd(run) ? odd_source(run, modes, &by_l[run->l])
                                          : even_source(run, modes, &by_l[run->l]);
        const size_t *driven = table->driven[target_index(run->l, run->m)];
        sums[driven[run->l1]] = plus_times(sums[driven[run->l1]], all(1), source);
        if (run->l1 < run->l2 && run->l2 <= table->block.last_shell)
            sums[driven[run->l2]] = plus_times(sums[driven[run->l2]], all(1), source);
        if (is_leading(run))
            sums[driven[table->block.last_shell + 1 + LEADING_PAIR]] =
                times(all(orders_of(run)), source);
    }
}

void JOIN(pair_sums, VARIANT)(const pair_table *table, const plunge_stage *stage, void *scratch) {
    number *sums = scratch;
    scalar_mode *modes = (scalar_mode *)(sums + stage->driven_count);
    for (size_t first = 0; first < stage->node_count; first += LANES) {
        const size_t used = stage->node_count - first < LANES ? stage->node_count - first : LANES;
        node_group at;
        for (size_t k = 0; k < LANES; k++) {
            const size_t node = first + (k < used ? k : 0);
            at.sigma[k] = stage->nodes[node].sigma;
            at.f[k] = stage->nodes[node].f;
            at.outside[k] = stage->nodes[node].is_outside;
            at.samples[k] = stage->known + node * stage->known_count;
        }
        read_modes(&table->block, &at, modes);
        memset(sums, 0, stage->driven_count * sizeof *sums);
        sum_runs(table, &at, modes, sums);
        for (size_t k = 0; k < used; k++)
            for (size_t mode = 0; mode < stage->driven_count; mode++)
                stage->r2S[(first + k) * stage->driven_count + mode] =
                    CMPLX(sums[mode].re[k], sums[mode].im[k]);
    }
}
