/* A panel's polynomial is kept in Newton's form. That allows nodes at any times u, and a sample
 * then costs no sine, cosine or division. */
#include "sampler.h"

#include <internal/bisection.h>

/* Loops over the later nodes start at a multiple of this, so that they are whole vectors. */
enum { VECTOR = 4 };

ALSO_WITH_AVX2 static void invert_gaps(sampler *cursor) {
    const double *nodes = cursor->nodes;
#pragma GCC unroll 12
    for (int k = 0; k < NODES - 1; k++)
#pragma omp simd
        for (int j = (k + 1) / VECTOR * VECTOR; j < NODES; j++)
            cursor->inverse_gaps[k][j] = 1 / (j > k ? nodes[j] - nodes[k] : 1);
}

bool sampler_move_to(sampler *cursor, const double *nodes, double end) {
    cursor->first = cursor->end;
    cursor->end = first_above(cursor->times, cursor->end, cursor->count, end * cursor->time_unit);
    if (cursor->first == cursor->end)
        return false;
    for (int j = 0; j < NODES; j++)
        cursor->nodes[j] = nodes[j] * cursor->time_unit;
    invert_gaps(cursor);
    return true;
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

/* Turns values into Newton's coefficients, in place. Pass k finishes the coefficient k + 1. */
INLINE void divided_differences(const sampler *cursor, size_t count, complex_panel *values) {
#pragma GCC unroll 12
    for (int k = 0; k < NODES - 1; k++)
        for (complex_panel *one = values; one < values + count; one++) {
            const double re = one->re[k], im = one->im[k];
#pragma omp simd
            for (int j = (k + 1) / VECTOR * VECTOR; j < NODES; j++) {
                one->re[j] = (one->re[j] - (j > k ? re : 0)) * cursor->inverse_gaps[k][j];
                one->im[j] = (one->im[j] - (j > k ? im : 0)) * cursor->inverse_gaps[k][j];
            }
        }
}

ALSO_WITH_AVX2 static void find_polynomials(const sampler *cursor, size_t count,
                                            complex_panel *restrict values) {
    divided_differences(cursor, count, values);
}

void sampler_polynomials(const sampler *cursor, size_t count, complex_panel *values) {
    find_polynomials(cursor, count, values);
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

ALSO_WITH_AVX2 static void interpolate(const sampler *cursor, const complex_panel *values,
                                       destination target) {
    complex_panel polynomial = *values;
    divided_differences(cursor, 1, &polynomial);
    if (target.stride == 2)
        evaluate(cursor, &polynomial, target.re, NULL, 2);
    else
        evaluate(cursor, &polynomial, target.re, target.im, 1);
}

void sampler_write(const sampler *cursor, const complex_panel *values, destination target) {
    interpolate(cursor, values, target);
}
