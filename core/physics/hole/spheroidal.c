/* The separation constant A of a spin-weighted spheroidal harmonic.
 *
 * Among spherical harmonics, A is an eigenvalue of the symmetric matrix
 * (j - s)(j + s + 1) + 2 c s cos(theta) - c^2 cos^2(theta), which has five diagonals. See Cook and
 * Zalutskiy, Phys. Rev. D 90, 124021 (2014). */
#include "double_double.h"
#include "leaver.h"

#include <math.h>
#include <stdlib.h>

/* The harmonics j within this reach of l give a QNM's A to rounding. */
enum { REACH = 14, MOST_ROWS = 2 * REACH + 1, MOST_ITERATIONS = 12 };

/* The iteration converges quadratically, so a change this small leaves no error. */
static const double LAST_CHANGE = 1e-7;

/* entries[k][d] joins the rows k and k + d. Two more rows keep the loops free of special cases. */
typedef struct {
    int rows, own; /* `own` is the row of j = l */
    double complex entries[MOST_ROWS + 2][3];
} band;

/* cos(theta) between the harmonics j and j, and between j - 1 and j. */
static double cosine_on(int s, int j, int m) {
    return j == 0 ? 0 : -m * s / (j * (j + 1.0));
}

static double cosine_below(int s, int j, int m) {
    return j == 0 ? 0 : sqrt((j * j - m * m) * (j * j - s * s) / (4.0 * j * j - 1)) / j;
}

static band make_matrix(int s, int l, int m, double complex c) {
    const int lowest = abs(s) > abs(m) ? abs(s) : abs(m);
    const int first = l - REACH > lowest ? l - REACH : lowest;
    band matrix = {.rows = l + REACH + 1 - first, .own = l - first};
    double below = cosine_below(s, first, m), above = cosine_below(s, first + 1, m);
    for (int k = 0, j = first; k < matrix.rows; k++, j++) {
        const double on = cosine_on(s, j, m), next = cosine_below(s, j + 2, m);
        double complex *row = matrix.entries[k];
        row[0] = (j - s) * (j + s + 1) + 2 * s * on * c -
                 (below * below + on * on + above * above) * c * c;
        row[1] = above * (2 * s * c - (on + cosine_on(s, j + 1, m)) * c * c);
        row[2] = -above * next * c * c;
        below = above;
        above = next;
    }
    return matrix;
}

static double complex entry(const band *matrix, int i, int k) {
    return abs(i - k) > 2 ? 0 : matrix->entries[i < k ? i : k][abs(i - k)];
}

/* Solves all rows of (matrix - A) v = 0 but its own, with v = 1 there. Gauss's elimination simply
 * passes over that row, whose pivot would be nearly zero. */
static void find_vector(const band *matrix, double complex A, double complex v[MOST_ROWS + 2]) {
    band reduced = *matrix;
    double complex(*e)[3] = reduced.entries, inverse_pivots[MOST_ROWS];
    for (int k = 0; k < MOST_ROWS + 2; k++)
        v[k] = -entry(matrix, k, matrix->own);
    for (int k = 0; k < matrix->rows; k++) {
        inverse_pivots[k] = k == matrix->own ? 0 : reciprocal(e[k][0] - A);
        const double complex near = e[k][1] * inverse_pivots[k], far = e[k][2] * inverse_pivots[k];
        e[k + 1][0] -= near * e[k][1];
        e[k + 1][1] -= near * e[k][2];
        e[k + 2][0] -= far * e[k][2];
        v[k + 1] -= near * v[k];
        v[k + 2] -= far * v[k];
    }
    v[matrix->rows] = v[matrix->rows + 1] = 0;
    for (int k = matrix->rows - 1; k >= 0; k--)
        v[k] = (v[k] - e[k][1] * v[k + 1] - e[k][2] * v[k + 2]) * inverse_pivots[k];
    v[matrix->own] = 1;
}

/* Each iteration replaces A by Rayleigh's quotient of that vector. */
bool spheroidal_eigenvalue(int s, int l, int m, double complex c, double complex *A) {
    const band matrix = make_matrix(s, l, m, c);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        double complex v[MOST_ROWS + 2], residual = -*A, norm = 0;
        find_vector(&matrix, *A, v);
        for (int k = 0; k < matrix.rows; k++) {
            residual += entry(&matrix, matrix.own, k) * v[k];
            norm += v[k] * v[k];
        }
        const double complex change = residual * reciprocal(norm);
        *A += change;
        if (cabs(change) < LAST_CHANGE)
            return true;
    }
    return false;
}
