/* One circular orbit on the plunge's solvers, for comparison with published values. */
#include "circular.h"

#include <internal/amplitudes.h>
#include <internal/options.h>

#include <math.h>

/* An automatic sum that leaves a larger share of a flux or of F_r in doubt gets a warning. */
static const double EXPECTED_FLUX_ERROR = 1e-7, EXPECTED_FORCE_ERROR = 1e-5;

/* An automatic sum that would leave out a larger share of the flux is refused. */
static const double MOST_LEFT_OUT = 1e-3;

static const plunge_option OPTIONS[] = {
    {.name = "radius",
     .type = PLUNGE_REAL,
     .fallback = "10",
     .min = 0,
     .max = 1e6,
     .keeps_work = true,
     .help = "of the orbit, in m1: outside the light ring, and from 3.5 to 10000 for the master "
             "equation"},
    {.name = "scalar",
     .type = PLUNGE_BOOLEAN,
     .fallback = "yes",
     .keeps_work = true,
     .help = "whether to solve for the scalar field too"},
    {.name = "l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 0,
     .max = PLUNGE_CIRCULAR_HIGHEST_L,
     .keeps_work = true,
     .help = "the highest multipole of the scalar field; auto is 40 for the master equation, and "
             "else suits the orbit"},
    {.name = "gravity_l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "8",
     .min = 2,
     .max = PLUNGE_CIRCULAR_HIGHEST_L,
     .keeps_work = true,
     .help = "the highest multipole of the gravitational amplitudes"},
    {.name = "gw_flux_l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 2,
     .max = PLUNGE_CIRCULAR_HIGHEST_L,
     .keeps_work = true,
     .help = "the highest multipole of the gravitational fluxes; auto leaves out about 1e-10"},
    {.name = "cells",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 4,
     .max = 64,
     .keeps_work = true,
     .help = "cells outside the particle; half as many lie inside. auto is 16 for the master "
             "equation, and else suits each m"},
    {.name = "nodes",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 8,
     .max = 112,
     .keeps_work = true,
     .help = "polynomials in each cell; auto is 22 for the master equation, and else 20"},
    {0}};

static const circular_equation *equation_of(const plunge_task *task) {
    return plunge_deck_solves_teukolsky(task) ? &circular_by_teukolsky : &circular_by_master;
}

static circular_orbit orbit_of(const plunge_task *task) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double radius = plunge_option_real(task, "radius");
    const int l_max = equation_of(task)->usual_l_max(hole, radius);
    return (circular_orbit){.hole = hole,
                            .radius = radius,
                            .has_scalar = plunge_option_integer(task, "scalar"),
                            .l_max = option_or(task, "l_max", l_max),
                            .gravity_l_max = plunge_option_integer(task, "gravity_l_max"),
                            .gw_flux_l_max = option_or(task, "gw_flux_l_max",
                                                       plunge_circular_flux_l_max(hole, radius))};
}

static plunge_status check_radius(const plunge_task *task, plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    const double radius = plunge_option_real(task, "radius");
    if (!(radius > hole->light_ring))
        return PLUNGE_REFUSE(error,
                             "there is no circular orbit at r = %.9g: it must lie outside the "
                             "light ring, at %.9g for a = %g",
                             radius, hole->light_ring, hole->a);
    const circular_equation *equation = equation_of(task);
    if (radius < equation->least_radius || radius > equation->most_radius)
        return PLUNGE_REFUSE(error,
                             "the master equation takes radii from %g to %g; for r = %.9g set "
                             "solver.equation = teukolsky",
                             equation->least_radius, equation->most_radius, radius);
    return PLUNGE_OK;
}

/* Near the light ring the sums over l do not converge, but each amplitude is still good. So such an
 * orbit is refused, unless the deck says where the sums end. */
static plunge_status check_sums(const plunge_task *task, plunge_error *error) {
    const circular_orbit orbit = orbit_of(task);
    const bool deck_ends_sums = plunge_option_is_set(task, "gw_flux_l_max") &&
                                (!orbit.has_scalar || plunge_option_is_set(task, "l_max"));
    const double left_out =
        plunge_circular_flux_left_out(orbit.hole, orbit.radius, PLUNGE_CIRCULAR_HIGHEST_L);
    if (deck_ends_sums || left_out <= MOST_LEFT_OUT)
        return PLUNGE_OK;
    return PLUNGE_REFUSE(error,
                         "r = %.9g is so near the light ring, at %.9g, that the sums over l do not "
                         "converge by l = %d; for amplitudes and partial sums, set "
                         "circular.gw_flux_l_max%s",
                         orbit.radius, orbit.hole->light_ring, PLUNGE_CIRCULAR_HIGHEST_L,
                         orbit.has_scalar ? " and circular.l_max" : "");
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    if (check_radius(task, error) != PLUNGE_OK || check_sums(task, error) != PLUNGE_OK)
        return plunge_blame_option(task, "radius", error);
    PLUNGE_TRY(plunge_announce(task, "circular_radius", plunge_option_real(task, "radius"), error));
    if (plunge_option_integer(task, "scalar"))
        return plunge_announce(task, "has_scalar_field", 1, error);
    plunge_withhold_products(task); /* its products need the scalar field */
    if (!plunge_option_is_set(task, "l_max"))
        return PLUNGE_OK;
    (void)PLUNGE_REFUSE(error, "it is the scalar field's, which circular.scalar = no leaves out");
    return plunge_blame_option(task, "l_max", error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    const circular_orbit orbit = orbit_of(task);
    return equation_of(task)->plan(task, &orbit, error);
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    return equation_of(task)->compute(task, item, error);
}

static plunge_status give_sum(plunge_task *task, plunge_variable variable, plunge_estimate sum,
                              plunge_error *error) {
    return plunge_give_value(task, variable.name, variable.units, variable.description, sum.re,
                             sum.error, error);
}

static void warn_of_slow_sums(const plunge_task *task, const circular_orbit *orbit,
                              plunge_estimate flux) {
    if (orbit->gw_flux_l_max == PLUNGE_CIRCULAR_HIGHEST_L &&
        flux.error > EXPECTED_FLUX_ERROR * flux.re)
        plunge_warn(task,
                    "so near the light ring the sums over l have not converged by l = %d; mind "
                    "their errors",
                    PLUNGE_CIRCULAR_HIGHEST_L);
}

/* Far out, F_r loses digits: it falls as r^-4.5 or faster, but its multipoles only as r^-2. */
static void warn_of_weak_force(const plunge_task *task, const circular_orbit *orbit,
                               plunge_estimate F_r) {
    if (!orbit->has_scalar || plunge_option_is_set(task, "l_max") ||
        F_r.error <= EXPECTED_FORCE_ERROR * fabs(F_r.re))
        return;
    const bool is_beamed = orbit->radius < orbit->hole->isco;
    plunge_warn(task, "F_r may err by %.0e of itself, since %s", F_r.error / fabs(F_r.re),
                is_beamed ? "its sum over l converges slowly inside the ISCO"
                          : "it is a small remainder of large multipoles");
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    const circular_orbit orbit = orbit_of(task);
    circular_results *results = plunge_task_alloc(task, 1, sizeof *results);
    if (!results)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(equation_of(task)->gather(task, &orbit, results, error));
    warn_of_slow_sums(task, &orbit, results->gravity[PLUNGE_CIRCULAR_FLUX_INFINITY]);
    warn_of_weak_force(task, &orbit, results->scalar[PLUNGE_CIRCULAR_F_R]);

    PLUNGE_TRY(plunge_give_value(task, "orbit_radius", "m1", "radius of the circular orbit",
                                 orbit.radius, 0, error));
    for (plunge_circular_column column = 0; orbit.has_scalar && column < PLUNGE_CIRCULAR_COLUMNS;
         column++)
        PLUNGE_TRY(give_sum(task, plunge_circular_scalar_variable(column), results->scalar[column],
                            error));
    for (plunge_circular_column column = PLUNGE_CIRCULAR_FLUX_INFINITY;
         column <= PLUNGE_CIRCULAR_FLUX_HORIZON; column++)
        PLUNGE_TRY(give_sum(task, plunge_circular_gravity_variable(column),
                            results->gravity[column], error));
    for (int l = 2; l <= orbit.gravity_l_max; l++)
        for (int m = l; m >= 1; m--) {
            const plunge_estimate H =
                results->amplitudes[plunge_mode_index(PLUNGE_WITHOUT_M0, l, m)];
            const double complex value = CMPLX(H.re, H.im);
            PLUNGE_TRY(give_mode_amplitude(task, "H1", "amplitude per epsilon", NULL, l, m, &value,
                                           &H.error, error));
        }
    return PLUNGE_OK;
}

const plunge_module circular_module = {
    .name = "circular",
    .summary = "Scalar self-force, fluxes and gravitational amplitudes of a circular orbit",
    .revision = 1,
    .options = OPTIONS,
    .gives = "circular_orbit particle_waves",
    .excludes = "force",
    .check = check,
    .plan = plan,
    .compute = compute,
    .finish = finish};
