#include "forms.h"

#include <math.h>

/* The strength of D, which damps a violation of the gauge. With 2, some modes of the mesh grow. */
static const double DAMPING = 3;

const int LEGS_OF[COMPONENTS][2] = {{LEG_L, LEG_M},        {LEG_N, LEG_M},     {LEG_M, LEG_M},
                                    {LEG_L, LEG_L},        {LEG_L, LEG_N},     {LEG_N, LEG_N},
                                    {LEG_M, LEG_M_BAR},    {LEG_L, LEG_M_BAR}, {LEG_N, LEG_M_BAR},
                                    {LEG_M_BAR, LEG_M_BAR}};

static const int COMPONENT_OF[LEGS][LEGS] = {{H_LL, H_LN, H_LM, H_LM_BAR},
                                             {H_LN, H_NN, H_NM, H_NM_BAR},
                                             {H_LM, H_NM, H_MM, H_MM_BAR},
                                             {H_LM_BAR, H_NM_BAR, H_MM_BAR, H_M_BAR_M_BAR}};

void add_h(form *sum, double complex factor, const frame *at, int A, int B) {
    sum->of[BY_VALUE][COMPONENT_OF[A][B]] += factor / at->r;
}

/* The plain derivative of the function h_AB = rho psi, where tau = v - 2 r - 4 ln(r/2). */
static void add_slope(form *sum, double complex factor, const frame *at, int C, int A, int B) {
    const int component = COMPONENT_OF[A][B];
    const double rho = 1 / at->r;
    const double complex *e = at->vector[C], outwards = rho * factor * e[ALONG_R];
    sum->of[BY_VALUE][component] -= rho * outwards;
    sum->of[BY_TAU][component] += rho * factor * e[ALONG_V] - (2 + 4 * rho) * outwards;
    sum->of[BY_RHO][component] -= outwards;
    sum->of[BY_THETA][component] += rho * factor * e[ALONG_THETA];
    sum->of[BY_PHI][component] += rho * factor * e[ALONG_PHI];
}

/* What the turning of the frame adds to that. */
static void add_turning(form *sum, double complex factor, const frame *at,
                        const double complex turning[LEGS][LEGS], int A, int B) {
    for (int E = 0; E < LEGS; E++) {
        add_h(sum, -factor * turning[A][E], at, E, B);
        add_h(sum, -factor * turning[B][E], at, A, E);
    }
}

void add_gradient(form *sum, double complex factor, const frame *at, int C, int A, int B) {
    if (factor == 0)
        return;
    add_slope(sum, factor, at, C, A, B);
    add_turning(sum, factor, at, at->connection[C], A, B);
}

void add_divergence(form *sum, double complex factor, const frame *at, int A) {
    for (int B = 0; B < LEGS; B++) {
        add_gradient(sum, factor * leg_sign(B), at, B, A, partner(B));
        add_gradient(sum, -factor * leg_sign(B) / 2, at, A, B, partner(B));
    }
}

/* Z_A - H_A, with H_A = k rho^2 h_An. */
static void add_violation(form *sum, double factor, const frame *at, double gauge, int A) {
    add_divergence(sum, factor, at, A);
    add_h(sum, -factor * gauge / (at->r * at->r), at, A, LEG_N);
}

/* The covariant derivative of H_A along the leg C. */
static void add_gauge_gradient(form *sum, double factor, const frame *at, double gauge, int C,
                               int A) {
    const double strength = factor * gauge / (at->r * at->r);
    add_h(sum, -2 * strength * at->vector[C][ALONG_R] / at->r, at, A, LEG_N);
    add_gradient(sum, strength, at, C, A, LEG_N);
    for (int E = 0; E < LEGS; E++)
        add_h(sum, strength * at->connection[C][LEG_N][E], at, A, E);
}

/* The wave operator on the tensor h, less that on the function h_AB. */
static void add_wave_operator(form *sum, double factor, const frame *at, int A, int B) {
    const double complex(*Gamma)[LEGS][LEGS] = at->connection;
    for (int C = 0; C < LEGS; C++) {
        const int D = partner(C);
        const double signed_factor = factor * leg_sign(C);
        add_turning(sum, signed_factor, at, at->connection_slope[C][D], A, B);
        for (int E = 0; E < LEGS; E++) {
            add_slope(sum, -signed_factor * Gamma[D][A][E], at, C, E, B);
            add_slope(sum, -signed_factor * Gamma[D][B][E], at, C, A, E);
            add_turning(sum, -signed_factor * Gamma[C][D][E], at, Gamma[E], A, B);
            add_gradient(sum, -signed_factor * Gamma[C][A][E], at, D, E, B);
            add_gradient(sum, -signed_factor * Gamma[C][B][E], at, D, A, E);
        }
    }
}

/* D_AB = 3 [n_(A Z_B) - g_AB n.Z/2]/Sigma, with n = -d/dr, which is longer than the frame's. */
static void add_damping(form *sum, double factor, const frame *at, double gauge, int A, int B) {
    const double strength = factor * DAMPING / 2 / (at->r * sqrt(at->Sigma));
    add_violation(sum, strength * frame_metric(A, LEG_N), at, gauge, B);
    add_violation(sum, strength * frame_metric(B, LEG_N), at, gauge, A);
    add_violation(sum, -strength * frame_metric(A, B), at, gauge, LEG_N);
}

void equation_rows(const frame *at, double gauge, form rows[COMPONENTS]) {
    const double factor = -at->r * at->Sigma, cotangent = 1 / tan(at->theta);
    for (int component = 0; component < COMPONENTS; component++) {
        const int A = LEGS_OF[component][0], B = LEGS_OF[component][1], s = spin_weight(component);
        form *row = &rows[component];
        *row = (form){0};
        add_wave_operator(row, factor, at, A, B);
        for (int C = 0; C < LEGS; C++)
            for (int D = 0; D < LEGS; D++)
                add_h(row, 2 * factor * leg_sign(C) * leg_sign(D) * frame_curvature(at, A, C, B, D),
                      at, partner(C), partner(D));
        add_gauge_gradient(row, -factor, at, gauge, A, B);
        add_gauge_gradient(row, -factor, at, gauge, B, A);
        add_damping(row, -2 * factor, at, gauge, A, B);
        /* These two terms belong to the harmonics of spin weight s, and so are in Lambda. */
        row->of[BY_PHI][component] += 2 * I * s * cotangent / sin(at->theta);
        row->of[BY_VALUE][component] -= s * s * cotangent * cotangent;
    }
}

void gauge_rows(const frame *at, double gauge, form rows[COMPONENTS]) {
    static const int ROW_OF[LEGS] = {H_LL, H_NN, H_LM, H_LM_BAR};
    for (int component = 0; component < COMPONENTS; component++)
        rows[component] = (form){0};
    for (int A = 0; A < LEGS; A++)
        add_violation(&rows[ROW_OF[A]], at->r, at, gauge, A);
}
