/* The multipoles of a circular orbit's fields by the master equation, and the scalar field's
 * regularized sum. The formulas hold only without spin. */
#include "tails.h"

#include <internal/options.h>
#include <plunge/circular.h>

#include <gsl/gsl_sf_ellint.h>
#include <math.h>

/* The defaults of PLUNGE_CIRCULAR_MESH_OPTIONS. */
enum { USUAL_CELLS = 16, USUAL_NODES = 22 };

static const plunge_variable SCALAR_VARIABLES[PLUNGE_CIRCULAR_COLUMNS] = {
    [PLUNGE_CIRCULAR_FIELD] = {.name = "field",
                               .units = "q/m1",
                               .description = "the regular field at the particle"},
    [PLUNGE_CIRCULAR_F_T] = {.name = "F_t",
                             .units = "q^2/m1^2",
                             .description = "the covariant self-force along t"},
    [PLUNGE_CIRCULAR_F_R] = {.name = "F_r",
                             .units = "q^2/m1^2",
                             .description = "the covariant self-force along r"},
    [PLUNGE_CIRCULAR_FLUX_INFINITY] = {.name = "flux_infinity",
                                       .units = "q^2/m1^2",
                                       .description = "scalar energy flux through infinity"},
    [PLUNGE_CIRCULAR_FLUX_HORIZON] = {.name = "flux_horizon",
                                      .units = "q^2/m1^2",
                                      .description = "scalar energy flux through the horizon"}};

static bool is_column(plunge_circular_column column) {
    return (unsigned)column < PLUNGE_CIRCULAR_COLUMNS;
}

plunge_variable plunge_circular_scalar_variable(plunge_circular_column column) {
    return is_column(column) ? SCALAR_VARIABLES[column] : (plunge_variable){0};
}

static const plunge_variable GRAVITY_VARIABLES[PLUNGE_CIRCULAR_COLUMNS] = {
    [PLUNGE_CIRCULAR_FLUX_INFINITY] =
        {.name = "gw_flux_infinity",
         .units = "1",
         .description = "gravitational energy flux through infinity, per epsilon^2"},
    [PLUNGE_CIRCULAR_FLUX_HORIZON] = {
        .name = "gw_flux_horizon",
        .units = "1",
        .description = "gravitational energy flux through the horizon, per epsilon^2"}};

plunge_variable plunge_circular_gravity_variable(plunge_circular_column column) {
    return is_column(column) ? GRAVITY_VARIABLES[column] : (plunge_variable){0};
}

/* Each of +m and -m carries the flux (m Omega)^2 |psi|^2/4 pi. */
static void observe_scalar(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    const plunge_particle *particle = plunge_slice_particle(slice);
    double sums[PLUNGE_SCALAR_QUANTITIES] = {0};
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        const plunge_reading reading = plunge_slice_read(slice, mode);
        const double flux_factor =
            2 * pow(reading.harmonic.m * particle->omega, 2) / (4 * PLUNGE_PI);
        plunge_add_scalar_mode(&reading, particle, sums);
        row[PLUNGE_CIRCULAR_FLUX_INFINITY] += flux_factor * pow(cabs(reading.at_infinity), 2);
        row[PLUNGE_CIRCULAR_FLUX_HORIZON] += flux_factor * pow(cabs(reading.at_horizon), 2);
    }
    row[PLUNGE_CIRCULAR_FIELD] = sums[PLUNGE_PHI];
    /* The field rotates rigidly, so d/dt = -Omega d/dphi. */
    row[PLUNGE_CIRCULAR_F_T] = -particle->omega * sums[PLUNGE_GRAD_PHI];
    row[PLUNGE_CIRCULAR_F_R] = sums[PLUNGE_GRAD_R] + sums[PLUNGE_GRAD_V] / particle->f;
}

plunge_problem plunge_circular_scalar_problem(int l) {
    return (plunge_problem){.field = &plunge_scalar_field,
                            .l = l,
                            .row_size = PLUNGE_CIRCULAR_COLUMNS,
                            .observe = observe_scalar};
}

/* +m and -m together carry the flux (m Omega)^2 |H|^2/8 pi. That holds at the horizon too. */
static void observe_gravity(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        plunge_reading reading = plunge_slice_read(slice, mode);
        const double flux_factor =
            pow(reading.harmonic.m * plunge_slice_particle(slice)->omega, 2) / (8 * PLUNGE_PI);
        row[PLUNGE_CIRCULAR_FLUX_INFINITY] +=
            flux_factor * pow(cabs(plunge_strain_amplitude(&reading)), 2);
        reading.at_infinity = reading.at_horizon;
        row[PLUNGE_CIRCULAR_FLUX_HORIZON] +=
            flux_factor * pow(cabs(plunge_strain_amplitude(&reading)), 2);
    }
}

plunge_problem plunge_circular_gravity_problem(int l, plunge_parity parity) {
    return (plunge_problem){.field = plunge_gravity_field(parity),
                            .l = l,
                            .row_size = PLUNGE_CIRCULAR_COLUMNS,
                            .observe = observe_gravity};
}

plunge_status plunge_solve_circular_twice(const plunge_task *task, plunge_problem problem,
                                          double radius, double *rows, plunge_error *error) {
    const int cells = option_or(task, "cells", USUAL_CELLS);
    problem.resolution = (plunge_resolution){.outer_cells = cells,
                                             .inner_cells = cells / 2,
                                             .nodes = option_or(task, "nodes", USUAL_NODES)};
    problem.solver = plunge_deck_solver(task);
    PLUNGE_TRY(plunge_solve_circular(&problem, radius, rows, error));
    problem.resolution.nodes -= 2;
    return plunge_solve_circular(&problem, radius, rows + problem.row_size, error);
}

/* The regularization parameter of order 0. The higher orders sum to zero over l, so the fit of the
 * tail can take them. F_t and the fluxes need no regularization. */
static double leading_parameter(plunge_circular_column column, const plunge_particle *p) {
    const double r = p->r, L2_plus_r2 = p->L * p->L + r * r, E2_r2 = pow(p->E * r, 2);
    const double modulus = p->L / sqrt(L2_plus_r2);
    const double elliptic_K = gsl_sf_ellint_Kcomp(modulus, GSL_PREC_DOUBLE);
    const double elliptic_E = gsl_sf_ellint_Ecomp(modulus, GSL_PREC_DOUBLE);
    if (column == PLUNGE_CIRCULAR_FIELD)
        return 2 * elliptic_K / (PLUNGE_PI * sqrt(L2_plus_r2));
    if (column == PLUNGE_CIRCULAR_F_R)
        return ((2 * E2_r2 - p->f * L2_plus_r2) * elliptic_E -
                (E2_r2 + p->f * L2_plus_r2) * elliptic_K) /
               (PLUNGE_PI * r * p->f * L2_plus_r2 * sqrt(L2_plus_r2));
    return 0;
}

plunge_status plunge_circular_scalar_sum(const plunge_hole *hole, double radius,
                                         plunge_circular_column column, int l_max,
                                         const double *const *rows, plunge_estimate *sum,
                                         plunge_error *error) {
    if (hole->a != 0 || !(radius > hole->light_ring && isfinite(radius)) || !is_column(column) ||
        l_max < 0 || l_max > PLUNGE_CIRCULAR_HIGHEST_L)
        return PLUNGE_REFUSE(
            error,
            "a sum on a circular orbit needs a hole without spin, a radius outside "
            "the light ring, one of the columns, and l_max from 0 to %d",
            PLUNGE_CIRCULAR_HIGHEST_L);
    const plunge_particle particle = plunge_hole_circular_orbit(hole, radius);
    PLUNGE_TRY(circular_scalar_sum(hole, radius, column, leading_parameter(column, &particle),
                                   l_max, rows, sum, error));
    /* Each l of F_t is u^t times its flux, so the flux's tail is that of F_t too. */
    for (plunge_circular_column flux = PLUNGE_CIRCULAR_FLUX_INFINITY;
         column == PLUNGE_CIRCULAR_F_T && flux <= PLUNGE_CIRCULAR_FLUX_HORIZON; flux++)
        sum->error += plunge_circular_u_t(hole, radius) *
                      circular_flux_tail(hole, radius, PLUNGE_CIRCULAR_SCALAR, flux, l_max, rows);
    return PLUNGE_OK;
}
