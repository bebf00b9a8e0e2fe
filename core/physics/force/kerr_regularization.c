/* The singular field of a scalar charge on any equatorial geodesic of Kerr, and the force of a
 * gradient. Indices run over the ingoing coordinates v, r, theta and phi. */
#include <plunge/regularization.h>

#include <math.h>

enum { V, R, THETA, PHI, DIMENSIONS };

/* The means over beta converge as exp(-2 points/elongation), and this many points for each unit of
 * elongation reach rounding. */
enum { POINTS_PER_ELONGATION = 24 };

typedef struct {
    double g[DIMENSIONS][DIMENSIONS],
        slope[DIMENSIONS][DIMENSIONS]; /* and its derivative along r */
} metric;

static metric on_equator(double a, double r) {
    const double pull = 2 / r, pull_slope = -2 / (r * r);
    return (metric){.g = {[V] = {pull - 1, 1, 0, -a * pull},
                          [R] = {1, 0, 0, -a},
                          [THETA] = {0, 0, r * r, 0},
                          [PHI] = {-a * pull, -a, 0, r * r + a * a * (1 + pull)}},
                    .slope = {[V] = {pull_slope, 0, 0, -a * pull_slope},
                              [THETA] = {0, 0, 2 * r, 0},
                              [PHI] = {-a * pull_slope, 0, 0, 2 * r + a * a * pull_slope}}};
}

/* Gamma_abc, with its first index lowered. */
static double christoffel(const metric *at, int a, int b, int c) {
    return ((b == R) * at->slope[a][c] + (c == R) * at->slope[a][b] - (a == R) * at->slope[b][c]) /
           2;
}

/* P_ab = g_ab + u_a u_b, and T_abc = P_ad Gamma^d_bc. */
typedef struct {
    double P[DIMENSIONS][DIMENSIONS], T[DIMENSIONS][DIMENSIONS][DIMENSIONS];
} projection;

static projection project(const plunge_hole *hole, const plunge_kerr_particle *particle) {
    const metric at = on_equator(hole->a, particle->r);
    const double up[DIMENSIONS] = {particle->u_v, particle->u_r, 0, particle->u_phi};
    const double down[DIMENSIONS] = {-particle->E, particle->N, 0, particle->L};
    projection own;
    for (int b = 0; b < DIMENSIONS; b++)
        for (int c = 0; c < DIMENSIONS; c++) {
            own.P[b][c] = at.g[b][c] + down[b] * down[c];
            double along_u = 0;
            for (int d = 0; d < DIMENSIONS; d++)
                along_u += up[d] * christoffel(&at, d, b, c);
            for (int a = 0; a < DIMENSIONS; a++)
                own.T[a][b][c] = christoffel(&at, a, b, c) + down[a] * along_u;
        }
    return own;
}

/* With n = (0, 0, sin beta, cos beta) and s^2 = P(n, n), the field adds 1/s, and its gradient
 * -(T_abc + 2 T_bac) n^b n^c/(2 s^3) + 3 T(n, n, n) P_ab n^b/(2 s^5). */
static void add_direction(const projection *own, double beta, double weight, double *constants) {
    const double n[DIMENSIONS] = {0, 0, sin(beta), cos(beta)};
    double s2 = 0, Tnnn = 0, Pn[DIMENSIONS] = {0}, Tnn[DIMENSIONS] = {0};
    for (int a = 0; a < DIMENSIONS; a++)
        for (int b = THETA; b <= PHI; b++) {
            Pn[a] += own->P[a][b] * n[b];
            s2 += own->P[a][b] * n[a] * n[b];
            for (int c = THETA; c <= PHI; c++) {
                Tnn[a] += (own->T[a][b][c] + 2 * own->T[b][a][c]) * n[b] * n[c];
                Tnnn += own->T[a][b][c] * n[a] * n[b] * n[c];
            }
        }
    static const int INDEX[] = {[PLUNGE_GRAD_V] = V, [PLUNGE_GRAD_R] = R, [PLUNGE_GRAD_PHI] = PHI};
    const double field = weight / sqrt(s2);
    constants[PLUNGE_PHI] += field;
    for (int q = PLUNGE_GRAD_V; q <= PLUNGE_GRAD_PHI; q++)
        constants[q] += field * (3 * Tnnn * Pn[INDEX[q]] / s2 - Tnn[INDEX[q]]) / (2 * s2);
}

void plunge_kerr_regularization(const plunge_hole *hole, const plunge_kerr_particle *particle,
                                double constants[PLUNGE_SCALAR_QUANTITIES]) {
    const projection own = project(hole, particle);
    const int points =
        (int)ceil(POINTS_PER_ELONGATION * sqrt(own.P[PHI][PHI] / own.P[THETA][THETA]));
    for (int q = 0; q < PLUNGE_SCALAR_QUANTITIES; q++)
        constants[q] = 0;
    for (int k = 0; k < points; k++) /* the terms have the period pi */
        add_direction(&own, PLUNGE_PI * k / points, 1.0 / points, constants);
}

/* dt = dv - dr/f, so f^t = f^v - f^r/f. */
void plunge_kerr_force_weights(const plunge_hole *hole, const plunge_kerr_particle *particle,
                               double for_t[PLUNGE_SCALAR_QUANTITIES],
                               double for_r[PLUNGE_SCALAR_QUANTITIES]) {
    const double a = hole->a, r2 = particle->r * particle->r;
    const double Delta = particle->height * (particle->r - hole->inner_horizon);
    const double u[] = {0, particle->u_v, particle->u_r, particle->u_phi};
    const double inverse_v[] = {0, a * a / r2, 1 + a * a / r2, a / r2};
    const double inverse_r[] = {0, 1 + a * a / r2, Delta / r2, a / r2};
    for (int q = 0; q < PLUNGE_SCALAR_QUANTITIES; q++) {
        for_r[q] = inverse_r[q] + particle->u_r * u[q];
        for_t[q] = inverse_v[q] + particle->u_v * u[q] - (r2 + a * a) / Delta * for_r[q];
    }
}
