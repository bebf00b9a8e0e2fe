/* Newton's form of the polynomial: it takes the uneven nodes in u as they are, and a sample costs
 * no sine, cosine or division. */
#include "sampler.h"

static size_t first_sample_after(const sampler *walk, double time) {
    size_t low = walk->end, high = walk->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (walk->times[middle] <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool sampler_move_to(sampler *walk, const double *nodes, double end) {
    walk->first = walk->end;
    walk->end = first_sample_after(walk, end * walk->time_unit);
    for (int j = 0; j < NODES; j++)
        walk->nodes[j] = nodes[j] * walk->time_unit;
    for (int order = 1; order < NODES && walk->first < walk->end; order++)
        for (int j = order; j < NODES; j++)
            walk->inverse_gaps[order][j] = 1 / (walk->nodes[j] - walk->nodes[j - order]);
    return walk->first < walk->end;
}

bool sampler_next(sampler *walk) {
    binary *pair = walk->pair;
    size_t panel = walk->end ? walk->orbit.panel + 1 : pair->first_panel;
    if (walk->end == walk->count)
        return false;
    while (panel < pair->panel_count &&
           pair->u[panel + 1] * walk->time_unit < walk->times[walk->end])
        panel++;
    if (panel == pair->panel_count)
        return false;
    walk->orbit = pair->kind->orbit(pair, panel);
    return sampler_move_to(walk, walk->orbit.u, pair->u[panel + 1]);
}

INLINE complex_panel divided_differences(const sampler *walk, const complex_panel *values) {
    complex_panel differences = *values;
#pragma GCC unroll 12
    for (int order = 1; order < NODES; order++)
#pragma GCC unroll 12
        for (int j = NODES - 1; j >= order; j--) {
            const double inverse_gap = walk->inverse_gaps[order][j];
            differences.re[j] = (differences.re[j] - differences.re[j - 1]) * inverse_gap;
            differences.im[j] = (differences.im[j] - differences.im[j - 1]) * inverse_gap;
        }
    return differences;
}

complex_panel sampler_polynomial(const sampler *walk, const complex_panel *values) {
    return divided_differences(walk, values);
}

INLINE void evaluate(const sampler *walk, const complex_panel *polynomial, double *restrict re,
                     double *restrict im, size_t stride) {
    const double *restrict times = walk->times;
    double nodes[NODES];
    for (int j = 0; j < NODES; j++)
        nodes[j] = walk->nodes[j];
    for (size_t k = walk->first, end = walk->end; k < end; k++) {
        const double complex value = newton_sum(nodes, polynomial, times[k]);
        re[k * stride] = creal(value);
        *(stride == 2 ? re + 2 * k + 1 : im + k) = cimag(value);
    }
}

ALSO_WITH_FMA static void interpolate(const sampler *walk, const complex_panel *values,
                                      destination target) {
    const complex_panel polynomial = divided_differences(walk, values);
    if (target.stride == 2)
        evaluate(walk, &polynomial, target.re, NULL, 2);
    else
        evaluate(walk, &polynomial, target.re, target.im, 1);
}

void sampler_write(const sampler *walk, const complex_panel *values, destination target) {
    interpolate(walk, values, target);
}
