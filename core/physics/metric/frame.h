/* A null frame of Kerr's geometry at one point, with its connection and curvature (docs/metric.md).
 * The frame is regular at the horizon and at null infinity. */
#ifndef CORE_PHYSICS_METRIC_FRAME_H
#define CORE_PHYSICS_METRIC_FRAME_H

#include <plunge/complex.h>

enum { LEG_L, LEG_N, LEG_M, LEG_M_BAR, LEGS };
enum { ALONG_V, ALONG_R, ALONG_THETA, ALONG_PHI, COORDINATES }; /* ingoing ones */

/* The only products of two legs are l.n = -1 and m.m_bar = 1. So to raise an index is to take its
 * partner, with a sign. */
static inline int partner(int leg) {
    return leg ^ 1;
}

static inline double leg_sign(int leg) {
    return leg < LEG_M ? -1 : 1;
}

static inline double frame_metric(int A, int B) {
    return B == partner(A) ? leg_sign(A) : 0;
}

typedef struct {
    double r, theta, Sigma;
    double complex vector[LEGS][COORDINATES], covector[LEGS][COORDINATES];
    /* The derivative of e_A along e_C is the sum over E of connection[C][A][E] e_E. */
    double complex connection[LEGS][LEGS][LEGS];
    double complex connection_slope[LEGS][LEGS][LEGS][LEGS]; /* along the leg of the first index */
} frame;

void frame_at(double a, double r, double theta, frame *at);

/* Riemann's tensor with all indices down. */
double complex frame_curvature(const frame *at, int A, int B, int C, int D);

#endif
