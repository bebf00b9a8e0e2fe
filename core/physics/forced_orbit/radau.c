#include "radau.h"

#include <math.h>

enum { NEWTON_STEPS = 10 }; /* ample for rounding, from the guess below */

/* The Legendre polynomials P_n(x) and P_(n-1)(x), for n = STAGES. */
static void legendre(double x, double *last, double *before) {
    *before = 1;
    *last = x;
    for (int n = 2; n <= STAGES; n++) {
        const double next = ((2 * n - 1) * x * *last - (n - 1) * *before) / n;
        *before = *last;
        *last = next;
    }
}

/* Root j of P_n - P_(n-1), whose slope is n (P_n + P_(n-1))/(1 + x). */
static double root(int j) {
    double x = cos(2 * PLUNGE_PI * (STAGES - 1 - j) / (2 * STAGES - 1));
    for (int iteration = 0; iteration < NEWTON_STEPS; iteration++) {
        double last = 0, before = 0;
        legendre(x, &last, &before);
        x -= (last - before) * (1 + x) / (STAGES * (last + before));
    }
    return x;
}

/* c holds the nodes and b the quadrature weights, as in a Butcher tableau. */
void radau_init(radau *rule) {
    *rule = (radau){0};
    double *c = rule->stages.nodes, b[STAGES], weights[STAGES];
    for (int j = 0; j < STAGES; j++) {
        double x = root(j), last = 0, before = 0;
        legendre(x, &last, &before);
        c[j] = rule->dense.nodes[j + 1] = (1 + x) / 2;
        b[j] = c[j] / (STAGES * STAGES * before * before);
    }
    lagrange_init(&rule->stages, STAGES);
    lagrange_init(&rule->dense, PANEL_POINTS);
    const double *scales = rule->dense.scales + 1;
    for (int i = 0; i < STAGES; i++) {
        rule->derivative[i][i] = 1 / c[i];
        for (int k = 0; k < STAGES; k++) {
            lagrange_weights(&rule->stages, STAGES, c[i] * c[k], weights);
            for (int j = 0; j < STAGES; j++)
                rule->integral[j][i] += c[i] * b[k] * weights[j];
            if (k == i)
                continue;
            rule->derivative[k][i] = scales[k] / scales[i] / (c[i] - c[k]);
            rule->derivative[i][i] += 1 / (c[i] - c[k]);
        }
    }
}
