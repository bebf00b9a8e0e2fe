#include "lobatto.h"

#include <plunge/interpolation.h>

#include <math.h>

/* From a Chebyshev node, Newton's method reaches rounding in five steps. */
enum { NEWTON_STEPS = 6 };

/* P_n(x), and P_(n-1)(x) in `below`. */
static double legendre(int n, double x, double *below) {
    double value = x;
    *below = 1;
    for (int k = 2; k <= n; k++) {
        const double next = ((2 * k - 1) * x * value - (k - 1) * *below) / k;
        *below = value;
        value = next;
    }
    return value;
}

/* With n = p - 1, the nodes are the roots of x P_n - P_(n-1), whose slope is p P_n. */
void lobatto_rule(int p, double *nodes, double *weights, double *derivative) {
    double P[PLUNGE_MAX_NODES], below = 0;
    for (int i = 0; 2 * i < p; i++) {
        double x = plunge_chebyshev_node(p, i);
        for (int step = 0; i > 0 && step < NEWTON_STEPS; step++) {
            const double value = legendre(p - 1, x, &below);
            x -= (x * value - below) / (p * value);
        }
        nodes[p - 1 - i] = -x;
        nodes[i] = x;
    }
    for (int i = 0; i < p; i++) {
        P[i] = legendre(p - 1, nodes[i], &below);
        weights[i] = 2 / (p * (p - 1) * P[i] * P[i]);
    }
    for (int i = 0; i < p; i++) {
        double *row = derivative + (size_t)i * p, sum = 0;
        for (int j = 0; j < p; j++)
            sum += row[j] = i == j ? 0 : P[i] / (P[j] * (nodes[i] - nodes[j]));
        row[i] = -sum; /* so that a constant has no slope, to rounding */
    }
}

/* The nodes are the roots of P_p, whose slope is p (P_(p-1) - x P_p)/(1 - x^2). */
void gauss_rule_half(int p, double *nodes, double *weights) {
    for (int i = 0; 2 * i < p; i++) {
        double x = cos(PLUNGE_PI * (i + 0.75) / (p + 0.5)), below = 0, slope = 0;
        for (int step = 0; step < NEWTON_STEPS; step++) {
            const double value = legendre(p, x, &below);
            slope = p * (below - x * value) / (1 - x * x);
            x -= value / slope;
        }
        nodes[i] = x;
        weights[i] = 2 / ((1 - x * x) * slope * slope);
    }
}
