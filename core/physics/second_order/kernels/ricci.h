/* With c_abc = (h_ac;b + h_ab;c - h_bc;a)/2, the quadratic part of the Ricci tensor is
 * W^e_ab;e + V_ab, where
 *
 *   W^e_ab = -h^ef c_fab + delta^e_(a h^fg c_|fg|b)      V_ab = c^e_ef c^f_ab - c^e_af c^f_eb.
 *
 * Both hold only first derivatives, so they have no delta function at the particle. Here h is
 * replaced by psi = r h, and so all comes out times r^2. */
#ifndef CORE_PHYSICS_SECOND_ORDER_KERNELS_RICCI_H
#define CORE_PHYSICS_SECOND_ORDER_KERNELS_RICCI_H

#include "core/numerics/stepping/kernels/lanes.h"
#include "core/physics/second_order/product.h"

typedef struct {
    lanes vector[LEGS][COORDINATES], connection[LEGS][LEGS][LEGS];
} geometry;

typedef struct {
    lanes h[LEGS][LEGS], c[LEGS][LEGS][LEGS];
} perturbation;

/* From psi and its derivatives, for a <= b. */
INLINE void find_perturbation(const geometry *at, double rho, lanes psi[LEGS][LEGS][DERIVATIVES],
                              perturbation *one) {
    lanes gradient[LEGS][LEGS][LEGS];
    for (int a = 0; a < LEGS; a++)
        for (int b = a; b < LEGS; b++)
            one->h[a][b] = one->h[b][a] = psi[a][b][BY_VALUE];
    for (int a = 0; a < LEGS; a++)
        for (int b = a; b < LEGS; b++) {
            const lanes *own = psi[a][b];
            const lanes along_r = -rho * own[BY_VALUE] - own[BY_RHO] - (2 + 4 * rho) * own[BY_TAU];
            for (int c = 0; c < LEGS; c++) {
                const lanes *e = at->vector[c];
                lanes sum = e[ALONG_V] * own[BY_TAU] + e[ALONG_R] * along_r +
                            e[ALONG_THETA] * own[BY_THETA] + e[ALONG_PHI] * own[BY_PHI];
                for (int f = 0; f < LEGS; f++)
                    sum = sum - at->connection[c][a][f] * one->h[f][b] -
                          at->connection[c][b][f] * one->h[a][f];
                gradient[c][a][b] = gradient[c][b][a] = sum;
            }
        }
    for (int a = 0; a < LEGS; a++)
        for (int b = 0; b < LEGS; b++)
            for (int c = b; c < LEGS; c++)
                one->c[a][b][c] = one->c[a][c][b] =
                    (gradient[b][a][c] + gradient[c][a][b] - gradient[a][b][c]) / 2;
}

/* Adds half of W and V, with their first factor from x and their second from y. */
INLINE void add_half(const perturbation *x, const perturbation *y, lanes W[LEGS][LEGS][LEGS],
                     lanes V[LEGS][LEGS]) {
    lanes h_c[LEGS] = {0}, trace[LEGS] = {0}; /* h^fg c_fgb, and c^e_eb */
    for (int b = 0; b < LEGS; b++)
        for (int f = 0; f < LEGS; f++) {
            trace[b] += leg_sign(f) * x->c[raised(f)][f][b];
            for (int g = 0; g < LEGS; g++)
                h_c[b] += leg_sign(f) * leg_sign(g) * x->h[raised(f)][raised(g)] * y->c[f][g][b];
        }
    for (int a = 0; a < LEGS; a++)
        for (int b = a; b < LEGS; b++) {
            W[a][a][b] += h_c[b] / 4;
            W[b][a][b] += h_c[a] / 4;
            for (int f = 0; f < LEGS; f++) {
                V[a][b] += leg_sign(f) / 2 * trace[f] * y->c[raised(f)][a][b];
                for (int e = 0; e < LEGS; e++) {
                    const double half = leg_sign(e) * leg_sign(f) / 2;
                    W[e][a][b] -= half * x->h[raised(e)][raised(f)] * y->c[f][a][b];
                    V[a][b] -= half * x->c[raised(e)][a][f] * y->c[raised(f)][e][b];
                }
            }
        }
}

INLINE lanes symmetric(lanes tensor[LEGS][LEGS], int a, int b) {
    return a < b ? tensor[a][b] : tensor[b][a];
}

/* The parts are W^tau, W^r, W^theta and W^phi, and all that has no derivative of W. The divergence
 * of W is that of each component, as a vector's, and the turning of the frame. */
enum { RICCI_REST = COORDINATES, RICCI_PARTS };
INLINE void find_ricci(const geometry *at, double rho, const perturbation factors[FACTORS],
                       lanes ricci[LEGS][LEGS][RICCI_PARTS]) {
    lanes W[LEGS][LEGS][LEGS] = {0}, V[LEGS][LEGS] = {0};
    add_half(&factors[WEIGHTED], &factors[WHOLE], W, V);
    add_half(&factors[WHOLE], &factors[WEIGHTED], W, V);
    for (int a = 0; a < LEGS; a++)
        for (int b = a; b < LEGS; b++) {
            lanes *parts = ricci[a][b];
            for (int mu = 0; mu < COORDINATES; mu++) {
                parts[mu] = all_lanes(0);
                for (int e = 0; e < LEGS; e++)
                    parts[mu] += at->vector[e][mu] * W[e][a][b];
            }
            parts[ALONG_V] -= (2 + 4 * rho) * parts[ALONG_R];
            parts[RICCI_REST] = V[a][b];
            for (int c = 0; c < LEGS; c++)
                for (int e = 0; e < LEGS; e++)
                    parts[RICCI_REST] -= at->connection[c][a][e] * symmetric(W[c], e, b) +
                                         at->connection[c][b][e] * symmetric(W[c], a, e);
        }
}

#endif
