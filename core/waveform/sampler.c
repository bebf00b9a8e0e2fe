/* Newton's form of the polynomial: it takes the uneven nodes in u as they are, and a sample costs
 * no sine, cosine or division. */
#include "sampler.h"

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define ALSO_WITH_FMA __attribute__((target_clones("fma", "default")))
#else
#define ALSO_WITH_FMA
#endif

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
    walk->first = walk->end;
    walk->end = first_sample_after(walk, pair->u[panel + 1] * walk->time_unit);
    walk->orbit = pair->kind->orbit(pair, panel);
    for (int j = 0; j < NODES; j++)
        walk->nodes[j] = walk->orbit.u[j] * walk->time_unit;
    for (int order = 1; order < NODES; order++)
        for (int j = order; j < NODES; j++)
            walk->inverse_gaps[order][j] = 1 / (walk->nodes[j] - walk->nodes[j - order]);
    return true;
}

static inline __attribute__((always_inline)) void evaluate(const sampler *walk,
                                                           const complex_panel *coefficients,
                                                           double *restrict re, double *restrict im,
                                                           size_t stride) {
    const double *restrict times = walk->times;
    double nodes[NODES];
    for (int j = 0; j < NODES; j++)
        nodes[j] = walk->nodes[j];
    for (size_t k = walk->first, end = walk->end; k < end; k++) {
        double real = coefficients->re[NODES - 1], imaginary = coefficients->im[NODES - 1];
#pragma GCC unroll 12
        for (int j = NODES - 2; j >= 0; j--) {
            real = real * (times[k] - nodes[j]) + coefficients->re[j];
            imaginary = imaginary * (times[k] - nodes[j]) + coefficients->im[j];
        }
        re[k * stride] = real;
        *(stride == 2 ? re + 2 * k + 1 : im + k) = imaginary;
    }
}

ALSO_WITH_FMA static void interpolate(const sampler *walk, const complex_panel *values,
                                      destination target) {
    complex_panel differences = *values;
#pragma GCC unroll 12
    for (int order = 1; order < NODES; order++)
#pragma GCC unroll 12
        for (int j = NODES - 1; j >= order; j--) {
            const double inverse_gap = walk->inverse_gaps[order][j];
            differences.re[j] = (differences.re[j] - differences.re[j - 1]) * inverse_gap;
            differences.im[j] = (differences.im[j] - differences.im[j - 1]) * inverse_gap;
        }
    if (target.stride == 2)
        evaluate(walk, &differences, target.re, NULL, 2);
    else
        evaluate(walk, &differences, target.re, target.im, 1);
}

void sampler_write(const sampler *walk, const complex_panel *values, destination target) {
    interpolate(walk, values, target);
}
