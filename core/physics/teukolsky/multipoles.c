#include "multipoles.h"

#include "core/physics/hole/harmonics.h"

#include <stdlib.h>

static int lowest_l(int s, int m) {
    return m > abs(s) ? m : abs(s);
}

int multipole_count(int s, int m, int l_max) {
    return (l_max - lowest_l(s, m)) / (s == 0 ? 2 : 1) + 1;
}

/* The square is taken before the matrix is cut off. */
static double cosine_squared(int s, int m, int l, int l_other) {
    double sum = 0;
    for (int between = l - 1; between <= l + 1; between++)
        sum += cosine_between(s, m, l, between) * cosine_between(s, m, between, l_other);
    return sum;
}

/* On the equator cos theta sY_lm = 0, which is a stable recurrence in l. */
static void find_harmonics(multipoles *self, int s) {
    const int m = self->m;
    double below = 0, value = harmonic_by_recurrence(s, lowest_l(s, m), m, 0).value;
    for (int l = lowest_l(s, m), k = 0; k < self->count; l++) {
        while (self->l[k] < l) /* a field of lower spin weight has l that this one lacks */
            if (++k == self->count)
                return;
        if (self->l[k] == l)
            self->Y[k++][-s] = value;
        const double above =
            -(cosine_between(s, m, l, l) * value + cosine_between(s, m, l, l - 1) * below) /
            cosine_between(s, m, l, l + 1);
        below = value;
        value = above;
    }
}

plunge_status multipoles_init(multipoles *self, const plunge_kerr_problem *problem, int lanes,
                              arena *memory, plunge_error *error) {
    const int s = problem->field->spin_weight, m = problem->m;
    const double a = problem->hole->a;
    const int count = multipole_count(s, m, problem->l_max + (a == 0 ? 0 : problem->spare_l));
    *self = (multipoles){.s = s,
                         .m = m,
                         .count = count,
                         .wanted = multipole_count(s, m, problem->l_max),
                         .width = (count + lanes - 1) / lanes * lanes};
    self->l = arena_alloc(memory, count, sizeof *self->l);
    self->Y = arena_alloc(memory, count, sizeof *self->Y);
    self->Lambda = arena_alloc(memory, self->width, sizeof(double));
    for (int band = 0; band < BANDS; band++) {
        self->inertia.bands[band] = arena_alloc(memory, self->width, sizeof(double));
        self->twist.bands[band] = arena_alloc(memory, self->width, sizeof(double));
    }
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);

    for (int k = 0; k < count; k++)
        self->l[k] = lowest_l(s, m) + (s == 0 ? 2 * k : k);
    for (int k = 0; k < self->width; k++) {
        const int l = self->l[k < count ? k : count - 1];
        self->Lambda[k] = (l - s) * (l + s + 1);
        for (int d = -REACH; k < count && d <= REACH; d++)
            if (k + d >= 0 && k + d < count) {
                self->inertia.bands[REACH + d][k] = a * a * cosine_squared(s, m, l, self->l[k + d]);
                self->twist.bands[REACH + d][k] =
                    2 * s * a * cosine_between(s, m, l, self->l[k + d]);
            }
    }
    for (int weight = 0; weight >= -2; weight--)
        find_harmonics(self, weight);
    return PLUNGE_OK;
}

double complex l_matrix_times(const l_matrix *matrix, const double complex *x, int count, int k) {
    double complex sum = 0;
    for (int d = k < REACH ? -k : -REACH; d <= REACH && k + d < count; d++)
        sum += matrix->bands[REACH + d][k] * x[k + d];
    return sum;
}

/* Gaussian elimination on the upper bands, which needs no pivoting. */
void l_matrix_solve(const l_matrix *matrix, double diagonal, double factor, int count,
                    double complex *x, double *workspace) {
    double(*upper)[REACH + 1] = (double(*)[REACH + 1]) workspace;
    for (int k = 0; k < count; k++)
        for (int d = 0; d <= REACH; d++)
            upper[k][d] = (d == 0 ? diagonal : 0) + factor * matrix->bands[REACH + d][k];
    for (int k = 0; k < count; k++) {
        upper[k][0] = 1 / upper[k][0];
        for (int d = 1; d <= REACH && k + d < count; d++) {
            const double multiplier = upper[k][d] * upper[k][0];
            x[k + d] -= multiplier * x[k];
            for (int e = d; e <= REACH; e++)
                upper[k + d][e - d] -= multiplier * upper[k][e];
        }
    }
    for (int k = count - 1; k >= 0; k--) {
        for (int d = 1; d <= REACH && k + d < count; d++)
            x[k] -= upper[k][d] * x[k + d];
        x[k] *= upper[k][0];
    }
}
