/* Newton's form of the polynomial: it takes the uneven nodes in u as they are, and a sample costs
 * no sine, cosine or division. */
#include "sampler.h"

static size_t first_sample_after(const sampler *cursor, double time) {
    size_t low = cursor->end, high = cursor->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (cursor->times[middle] <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool sampler_move_to(sampler *cursor, const double *nodes, double end) {
    cursor->first = cursor->end;
    cursor->end = first_sample_after(cursor, end * cursor->time_unit);
    for (int j = 0; j < NODES; j++)
        cursor->nodes[j] = nodes[j] * cursor->time_unit;
    for (int order = 1; order < NODES && cursor->first < cursor->end; order++)
        for (int j = order; j < NODES; j++)
            cursor->inverse_gaps[order][j] = 1 / (cursor->nodes[j] - cursor->nodes[j - order]);
    return cursor->first < cursor->end;
}

bool sampler_next(sampler *cursor) {
    binary *pair = cursor->pair;
    size_t panel = cursor->end ? cursor->orbit.panel + 1 : pair->first_panel;
    if (cursor->end == cursor->count)
        return false;
    while (panel < pair->panel_count &&
           pair->u[panel + 1] * cursor->time_unit < cursor->times[cursor->end])
        panel++;
    if (panel == pair->panel_count)
        return false;
    cursor->orbit = pair->kind->orbit(pair, panel);
    return sampler_move_to(cursor, cursor->orbit.u, pair->u[panel + 1]);
}

INLINE complex_panel divided_differences(const sampler *cursor, const complex_panel *values) {
    complex_panel differences = *values;
#pragma GCC unroll 12
    for (int order = 1; order < NODES; order++)
#pragma GCC unroll 12
        for (int j = NODES - 1; j >= order; j--) {
            const double inverse_gap = cursor->inverse_gaps[order][j];
            differences.re[j] = (differences.re[j] - differences.re[j - 1]) * inverse_gap;
            differences.im[j] = (differences.im[j] - differences.im[j - 1]) * inverse_gap;
        }
    return differences;
}

complex_panel sampler_polynomial(const sampler *cursor, const complex_panel *values) {
    return divided_differences(cursor, values);
}

INLINE void evaluate(const sampler *cursor, const complex_panel *polynomial, double *restrict re,
                     double *restrict im, size_t stride) {
    const double *restrict times = cursor->times;
    double nodes[NODES];
    for (int j = 0; j < NODES; j++)
        nodes[j] = cursor->nodes[j];
    for (size_t k = cursor->first, end = cursor->end; k < end; k++) {
        const double complex value = newton_sum(nodes, polynomial, times[k]);
        re[k * stride] = creal(value);
        if (stride == 2)
            re[2 * k + 1] = cimag(value);
        else
            im[k] = cimag(value);
    }
}

ALSO_WITH_FMA static void interpolate(const sampler *cursor, const complex_panel *values,
                                      destination target) {
    const complex_panel polynomial = divided_differences(cursor, values);
    if (target.stride == 2)
        evaluate(cursor, &polynomial, target.re, NULL, 2);
    else
        evaluate(cursor, &polynomial, target.re, target.im, 1);
}

void sampler_write(const sampler *cursor, const complex_panel *values, destination target) {
    interpolate(cursor, values, target);
}
