#include "multipoles.h"

#include <plunge/numerics.h>

#include <gsl/gsl_sf_ellint.h>
#include <math.h>

const plunge_variable SCALAR_SUMS[SCALAR_ROW] = {
    {"field", "q/m1", "the regular field at the particle"},
    {"F_t", "q^2/m1^2", "the covariant self-force along t"},
    {"F_r", "q^2/m1^2", "the covariant self-force along r"},
    {"flux_infinity", "q^2/m1^2", "scalar energy flux through infinity"},
    {"flux_horizon", "q^2/m1^2", "scalar energy flux through the horizon"}};

static void observe_scalar(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    const plunge_particle *particle = plunge_slice_particle(slice);
    double sums[PLUNGE_SCALAR_QUANTITIES] = {0};
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        const double per_square =
            2 * pow(reading.harmonic.m * particle->omega, 2) / (4 * PLUNGE_PI);
        plunge_add_scalar_mode(&reading, particle, sums);
        row[FLUX_INFINITY] += per_square * pow(cabs(reading.at_infinity), 2);
        row[FLUX_HORIZON] += per_square * pow(cabs(reading.at_horizon), 2);
    }
    row[FIELD] = sums[PLUNGE_PHI];
    row[F_T] = -particle->omega * sums[PLUNGE_GRAD_PHI]; /* the field rotates rigidly */
    row[F_R] = sums[PLUNGE_GRAD_R] + sums[PLUNGE_GRAD_V] / particle->f;
}

plunge_problem scalar_multipole(int l) {
    return (plunge_problem){&plunge_scalar_field, l, .row_size = SCALAR_ROW,
                            .observe = observe_scalar};
}

plunge_status solve_twice(const plunge_task *task, plunge_problem problem, double radius,
                          double *rows, plunge_error *error) {
    const int cells = plunge_option_integer(task, "cells");
    problem.resolution =
        (plunge_resolution){cells, cells / 2, .nodes = plunge_option_integer(task, "nodes")};
    problem.solver = plunge_deck_solver(task);
    PLUNGE_TRY(plunge_solve_circular(&problem, radius, rows, error));
    problem.resolution.nodes -= 2;
    return plunge_solve_circular(&problem, radius, rows + problem.row_size, error);
}

/* The leading regularization parameter. The others sum to zero, and the tail fit takes them. */
static double leading_parameter(int column, const plunge_particle *p) {
    const double r = p->r, w = p->L * p->L + r * r, k = p->L / sqrt(w), Er2 = pow(p->E * r, 2);
    const double K = gsl_sf_ellint_Kcomp(k, GSL_PREC_DOUBLE);
    const double E = gsl_sf_ellint_Ecomp(k, GSL_PREC_DOUBLE);
    if (column == FIELD)
        return 2 * K / (PLUNGE_PI * sqrt(w));
    if (column == F_R)
        return ((2 * Er2 - p->f * w) * E - (Er2 + p->f * w) * K) /
               (PLUNGE_PI * r * p->f * w * sqrt(w));
    return 0;
}

plunge_status sum_scalar_column(int column, double radius, int l_max, const double *const *rows,
                                plunge_estimate *sum, plunge_error *error) {
    const plunge_particle particle = plunge_circular_orbit(radius);
    const double c0 = leading_parameter(column, &particle);
    double modes[HIGHEST_L + 1], changes[HIGHEST_L + 1];
    for (int l = 0; l <= l_max; l++) {
        modes[l] = rows[l][column] - c0;
        changes[l] = rows[l][column] - rows[l][SCALAR_ROW + column];
    }
    /* What needs no regularization falls exponentially with l, and has no tail to fit. */
    const plunge_multipoles series = {l_max, 1, modes, changes, .order = 2, .fits_tail = c0 != 0};
    *sum = (plunge_estimate){0};
    return plunge_mode_sum(&series, &sum->re, &sum->error, error);
}
