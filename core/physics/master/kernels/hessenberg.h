/* The first half of the batched solver: each cell's matrix M is brought to Hessenberg form once,
 * and then costs only O(p^2) to solve with, for every shift. Here the lanes hold different cells.
 *
 * M is reduced inside a border that holds its links to the neighbouring cells:
 *
 *   [        weights      ]    gives R(+1) - R(-1)
 *   [        c(-1), 0...  ]    gives the flux towards the particle
 *   [ lift   M          g ]    takes the flux F from outside, and R(-1)
 *
 * The first reflection turns the lift into a multiple of the first unit vector, which makes its
 * solve free. */
#ifndef CORE_PHYSICS_MASTER_KERNELS_HESSENBERG_H
#define CORE_PHYSICS_MASTER_KERNELS_HESSENBERG_H

#include "batched.h"

#include <math.h>

enum { ROW_RISE, ROW_FLUX, BORDER };

/* A group of cells holds the bordered matrix and then the basis V, both column by column. */
INLINE size_t group_size(int p) {
    return (size_t)(p + BORDER) * (p + BORDER) + (size_t)p * p;
}

INLINE size_t basis_offset(int p) {
    return (size_t)(p + BORDER) * (p + BORDER);
}

/* Unknowns are scaled by the roots of the quadrature weights. The equation then dissipates their
 * sum of squares, which is why the elimination needs no pivoting. */
INLINE void assemble_group(const chain *system, int p, int first_cell, const double *scale,
                           const double *unscale, lanes *matrix) {
    const int size = p + BORDER, last_cell = chain_cell_count(system) - 1;
    lanes c[PLUNGE_MAX_NODES], g[PLUNGE_MAX_NODES];
    for (int lane = 0; lane < LANES; lane++) {
        const int cell = first_cell + lane < last_cell ? first_cell + lane : last_cell;
        for (int i = 0; i < p; i++) {
            c[i][lane] = system->c[cell * p + i];
            g[i][lane] = system->g[cell * p + i];
        }
    }
    for (int j = 0; j < p; j++) {
        lanes *column = matrix + (size_t)(j + 1) * size;
        column[ROW_RISE] = all_lanes(scale[j]);
        column[ROW_FLUX] = c[0] * (j == 0 ? unscale[0] : 0);
        for (int i = 0; i < p; i++)
            column[BORDER + i] =
                (system->transport[i * p + j] * c[j] + system->integral[i * p + j] * g[i]) *
                (scale[i] * unscale[j]);
        matrix[BORDER + j] = all_lanes(scale[j] * system->lift[j]);
        matrix[(p + 1) * size + BORDER + j] = scale[j] * g[j];
    }
    matrix[(p + 1) * size + ROW_RISE] = matrix[(p + 1) * size + ROW_FLUX] = all_lanes(0);
}

/* 1 - tau v v^T, which maps some vector to (head, 0, ..., 0). */
typedef struct {
    lanes tau, head;
} reflection;

/* Turns that vector into v. Only its first entry changes. */
INLINE reflection make_reflection(int length, lanes *x) {
    lanes squares[2] = {0}, head;
    for (int i = 0; i + 1 < length; i += 2) {
        squares[0] += x[i] * x[i];
        squares[1] += x[i + 1] * x[i + 1];
    }
    if (length % 2)
        squares[0] += x[length - 1] * x[length - 1];
    squares[0] += squares[1];
    for (int lane = 0; lane < LANES; lane++)
        head[lane] = copysign(sqrt(squares[0][lane]), -x[0][lane]);
    const lanes tau = 1 / (squares[0] - head * x[0] + 1e-300); /* x may vanish */
    x[0] -= head;
    return (reflection){.tau = tau, .head = head};
}

/* v[0] and tau wait for a root and a division, so they are used last. */
INLINE void reflect_few(int count, int length, lanes tau, const lanes *restrict v,
                        lanes *restrict x, size_t along, size_t across) {
    lanes dots[8] = {0};
    for (int i = length - 1; i >= 0; i--)
        for (int k = 0; k < count; k++)
            dots[k] += v[i] * x[i * along + k * across];
    for (int k = 0; k < count; k++)
        dots[k] *= tau;
    for (int i = 0; i < length; i++)
        for (int k = 0; k < count; k++)
            x[i * along + k * across] -= dots[k] * v[i];
}

/* Reflects `count` vectors that lie `across` apart, with entries `along` apart. */
INLINE void reflect(int count, int length, lanes tau, const lanes *v, lanes *x, size_t along,
                    size_t across) {
    int k = 0;
    for (; k + 8 <= count; k += 8)
        reflect_few(8, length, tau, v, x + k * across, along, across);
    for (; k + 4 <= count; k += 4)
        reflect_few(4, length, tau, v, x + k * across, along, across);
    for (; k + 2 <= count; k += 2)
        reflect_few(2, length, tau, v, x + k * across, along, across);
    if (k < count)
        reflect_few(1, length, tau, v, x + k * across, along, across);
}

/* Replaces M by V^T M V, its border to match, and forms V. */
INLINE void reduce_group(int p, lanes *matrix) {
    const size_t size = p + BORDER;
    lanes *basis = matrix + basis_offset(p);
    reflection all[PLUNGE_MAX_NODES];
    for (int k = 0; k < p - 1; k++) {
        lanes *v = matrix + k * size + BORDER + k;
        all[k] = make_reflection(p - k, v);
        reflect(p + 1 - k, p - k, all[k].tau, v, v + size, 1, size);
        reflect(p + BORDER, p - k, all[k].tau, v, matrix + (k + 1) * size, size, 1);
    }
    /* V is built from its last corner outwards. Each new row and column begins as a unit vector. */
    basis[p * p - 1] = all_lanes(1);
    for (int k = p - 2; k >= 0; k--) {
        lanes *v = matrix + k * size + BORDER + k, *corner = basis + (size_t)k * p + k;
        for (int i = 0; i < p - k; i++) {
            corner[i] = all_lanes(i == 0) - all[k].tau * v[0] * v[i];
            if (i > 0)
                corner[i * p] = all_lanes(0);
        }
        reflect(p - k - 1, p - k, all[k].tau, v, corner + p, 1, p);
        v[0] = all[k].head;
    }
}

#endif
