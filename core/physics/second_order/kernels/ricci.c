/* With c_abc = (h_ac;b + h_ab;c - h_bc;a)/2, the quadratic part of the Ricci tensor is
 * W^e_ab;e + V_ab, where
 *
 *   W^e_ab = -h^ef c_fab + delta^e_(a h^fg c_|fg|b)      V_ab = c^e_ef c^f_ab - c^e_af c^f_eb.
 *
 * Both hold only first derivatives, so they have no delta function at the particle. Each lane is
 * one angle phi. */
#include "core/numerics/stepping/kernels/lanes.h"
#include "core/physics/second_order/ring.h"

#include <string.h>

typedef struct {
    lanes h[LEGS][LEGS], c[LEGS][LEGS][LEGS];
} perturbation;

INLINE lanes wave_of(const ring *self, const double *table, int m, int first_angle) {
    return *(const lanes *)(table + (size_t)m * self->angle_count + first_angle);
}

/* One component of psi and its derivatives, summed over m and -m. */
INLINE void sum_over_m(const ring *self, int factor, int a, int b, int first_angle,
                       lanes psi[DERIVATIVES]) {
    for (int by = 0; by < DERIVATIVES; by++)
        psi[by] = all_lanes(0);
    for (int m = 0; m < self->m_count; m++) {
        const double both = m ? 2 : 1;
        const lanes cosine = both * wave_of(self, self->cosines, m, first_angle);
        const lanes sine = both * wave_of(self, self->sines, m, first_angle);
        const ring_mode *own = self->factors[factor][m];
        for (int by = 0; by < BY_PHI; by++)
            psi[by] += creal(own[by][a][b]) * cosine - cimag(own[by][a][b]) * sine;
        psi[BY_PHI] -=
            m * (creal(own[BY_VALUE][a][b]) * sine + cimag(own[BY_VALUE][a][b]) * cosine);
    }
}

INLINE void find_perturbation(const ring *self, int factor, int first_angle, perturbation *one) {
    const double rho = 1 / self->r;
    lanes gradient[LEGS][LEGS][LEGS];
    for (int a = 0; a < LEGS; a++)
        for (int b = a; b < LEGS; b++) {
            lanes psi[DERIVATIVES];
            sum_over_m(self, factor, a, b, first_angle, psi);
            const lanes along_r = -rho * psi[BY_VALUE] - psi[BY_RHO] - (2 + 4 * rho) * psi[BY_TAU];
            one->h[a][b] = one->h[b][a] = rho * psi[BY_VALUE];
            for (int c = 0; c < LEGS; c++) {
                const double *e = self->vector[c];
                gradient[c][a][b] =
                    rho * (e[ALONG_V] * psi[BY_TAU] + e[ALONG_R] * along_r +
                           e[ALONG_THETA] * psi[BY_THETA] + e[ALONG_PHI] * psi[BY_PHI]);
            }
        }
    for (int c = 0; c < LEGS; c++)
        for (int a = 0; a < LEGS; a++)
            for (int b = a; b < LEGS; b++) {
                for (int e = 0; e < LEGS; e++)
                    gradient[c][a][b] -= self->connection[c][a][e] * one->h[e][b] +
                                         self->connection[c][b][e] * one->h[a][e];
                gradient[c][b][a] = gradient[c][a][b];
            }
    for (int a = 0; a < LEGS; a++)
        for (int b = 0; b < LEGS; b++)
            for (int c = 0; c < LEGS; c++)
                one->c[a][b][c] = (gradient[b][a][c] + gradient[c][a][b] - gradient[a][b][c]) / 2;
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

/* The divergence of W is that of each component, as a vector's, and the turning of the frame. */
INLINE void find_parts(const ring *self, lanes W[LEGS][LEGS][LEGS], lanes V[LEGS][LEGS], int a,
                       int b, lanes parts[RICCI_PARTS]) {
    for (int mu = 0; mu < COORDINATES; mu++) {
        parts[mu] = all_lanes(0);
        for (int e = 0; e < LEGS; e++)
            parts[mu] += self->vector[e][mu] * W[e][a][b];
    }
    parts[ALONG_V] -= (2 + 4 / self->r) * parts[ALONG_R];
    parts[REST] = V[a][b];
    for (int c = 0; c < LEGS; c++)
        for (int e = 0; e < LEGS; e++)
            parts[REST] -= self->connection[c][a][e] * symmetric(W[c], e, b) +
                           self->connection[c][b][e] * symmetric(W[c], a, e);
}

void FOR_VARIANT(multiply_on_ring)(ring *self) {
    complex_lanes sums[LEGS][LEGS][SECOND_ORDER_HIGHEST_TARGET + 1][RICCI_PARTS];
    memset(sums, 0, sizeof sums);
    for (int first = 0; first < self->angle_count; first += LANES) {
        perturbation weighted, whole;
        find_perturbation(self, WEIGHTED, first, &weighted);
        find_perturbation(self, WHOLE, first, &whole);
        lanes W[LEGS][LEGS][LEGS] = {0}, V[LEGS][LEGS] = {0}, parts[RICCI_PARTS];
        add_half(&weighted, &whole, W, V);
        add_half(&whole, &weighted, W, V);
        for (int a = 0; a < LEGS; a++)
            for (int b = a; b < LEGS; b++) {
                find_parts(self, W, V, a, b, parts);
                for (int m = 0; m < self->target_count; m++) {
                    const complex_lanes wave = {wave_of(self, self->cosines, m, first),
                                                -wave_of(self, self->sines, m, first)};
                    for (int k = 0; k < RICCI_PARTS; k++)
                        sums[a][b][m][k] = plus_scaled(sums[a][b][m][k], parts[k], wave);
                }
            }
    }
    for (int a = 0; a < LEGS; a++)
        for (int b = a; b < LEGS; b++)
            for (int m = 0; m < self->target_count; m++)
                for (int k = 0; k < RICCI_PARTS; k++)
                    self->ricci[m][k][a][b] = self->ricci[m][k][b][a] =
                        CMPLX(lane_sum(sums[a][b][m][k].re), lane_sum(sums[a][b][m][k].im)) /
                        self->angle_count;
}
