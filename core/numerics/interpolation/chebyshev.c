/* Chebyshev series, and their derivatives and integrals on the Lobatto nodes. */
#include <plunge/interpolation.h>

#include <math.h>

/* The sine keeps the nodes exactly symmetric. */
double plunge_chebyshev_node(int p, int j) {
    return sin(PLUNGE_PI * (2 * j - (p - 1)) / (2.0 * (p - 1)));
}

/* T_k at node j. */
static double polynomial_at_node(int p, int k, int j) {
    const int n = p - 1;
    return cos(PLUNGE_PI * (k * (n - j) % (2 * n)) / n);
}

static double end_halved(int p, int j) {
    return j == 0 || j == p - 1 ? 0.5 : 1;
}

/* What the value at node j adds to coefficient k. */
static double transform_entry(int p, int k, int j) {
    return 2.0 / (p - 1) * end_halved(p, k) * end_halved(p, j) * polynomial_at_node(p, k, j);
}

void plunge_chebyshev_coefficients(int p, const double *values, double *coefficients) {
    for (int k = 0; k < p; k++) {
        coefficients[k] = 0;
        for (int j = 0; j < p; j++)
            coefficients[k] += transform_entry(p, k, j) * values[j];
    }
}

/* Clenshaw's recurrence. */
double plunge_chebyshev_sum(int p, const double *coefficients, double chi) {
    double b1 = 0, b2 = 0;
    for (int k = p - 1; k > 0; k--) {
        const double b0 = coefficients[k] + 2 * chi * b1 - b2;
        b2 = b1;
        b1 = b0;
    }
    return coefficients[0] + chi * b1 - b2;
}

void plunge_chebyshev_derivative(int p, double *matrix) {
    for (int i = 0; i < p; i++) {
        double row_sum = 0;
        for (int j = 0; j < p; j++) {
            if (j == i)
                continue;
            const double sign = (i + j) % 2 ? -1 : 1;
            const double distance = plunge_chebyshev_node(p, i) - plunge_chebyshev_node(p, j);
            matrix[i * p + j] = sign * end_halved(p, j) / end_halved(p, i) / distance;
            row_sum += matrix[i * p + j];
        }
        matrix[i * p + i] = -row_sum; /* constants have no slope, to rounding */
    }
}

void plunge_chebyshev_integral(int p, double *matrix) {
    for (int j = 0; j < p; j++) {
        double a[PLUNGE_MAX_NODES + 2] = {0}, integral[PLUNGE_MAX_NODES + 1] = {0};
        for (int k = 0; k < p; k++)
            a[k] = transform_entry(p, k, j);
        a[0] *= 2;
        for (int k = 1; k <= p; k++)
            integral[k] = (a[k - 1] - a[k + 1]) / (2 * k);
        const double at_start = plunge_chebyshev_sum(p + 1, integral, -1);
        for (int i = 0; i < p; i++)
            matrix[i * p + j] =
                plunge_chebyshev_sum(p + 1, integral, plunge_chebyshev_node(p, i)) - at_start;
    }
}
