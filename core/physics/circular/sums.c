/* The sums over m and l on a circular orbit, and their errors. */
#include "circle.h"
#include "tails.h"

#include <plunge/modes.h>
#include <plunge/regularization.h>

#include <math.h>
#include <string.h>

enum { MOST_MULTIPOLES = PLUNGE_CIRCULAR_HIGHEST_L + 1 };

/* Teukolsky's equation magnifies rounding on the way to infinity. This covers what is seen in an
 * amplitude, relative to itself, even where the two solves happen to agree. */
static const double GRAVITY_ROUNDING = 2e-10;

/* Near the light ring the multipoles still radiate at high l. That part falls exponentially, so no
 * fit in powers of l follows it, and all fits err alike. Their spread must then be multiplied by
 * this, and by the number of l over which the flux falls by a factor e. */
static const double FIT_MARGIN = 2;

static plunge_status scalar_sums(const plunge_circle *circle, const double *const *rows,
                                 plunge_estimate *columns, plunge_error *error) {
    const plunge_hole *hole = circle->hole;
    const double r = circle->radius;
    plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_circle(hole, r, &particle);
    double constants[PLUNGE_SCALAR_QUANTITIES], parameters[PLUNGE_CIRCULAR_COLUMNS] = {0};
    plunge_kerr_regularization(hole, &particle, constants);
    set_force_columns(hole, r, constants, parameters);
    for (plunge_circular_column column = 0; column < PLUNGE_CIRCULAR_COLUMNS; column++)
        PLUNGE_TRY(circular_scalar_sum(hole, r, column, parameters[column], circle->l_max, rows,
                                       &columns[column], error));
    const double margin = FIT_MARGIN / (1 - circular_flux_ratio(hole, r));
    columns[PLUNGE_CIRCULAR_FIELD].error *= margin;
    columns[PLUNGE_CIRCULAR_F_R].error *= margin;
    /* Each l of F_t is u^t times its flux, so the flux's tail is that of F_t too. */
    columns[PLUNGE_CIRCULAR_F_T].error +=
        plunge_circular_u_t(hole, r) * (columns[PLUNGE_CIRCULAR_FLUX_INFINITY].error +
                                        columns[PLUNGE_CIRCULAR_FLUX_HORIZON].error);
    return PLUNGE_OK;
}

static void gravity_sums(const plunge_circle *circle, const double *const *rows,
                         plunge_estimate *columns) {
    memset(columns, 0, PLUNGE_CIRCULAR_COLUMNS * sizeof *columns);
    for (plunge_circular_column flux = PLUNGE_CIRCULAR_FLUX_INFINITY;
         flux <= PLUNGE_CIRCULAR_FLUX_HORIZON; flux++) {
        columns[flux] = plunge_circular_flux_sum(circle->hole, circle->radius, circle->field, flux,
                                                 circle->l_max, rows);
        columns[flux].error += 2 * GRAVITY_ROUNDING * fabs(columns[flux].re);
    }
}

static plunge_estimate amplitude_of(const circle_mode *mode) {
    const double complex fine = mode->H[FINE];
    return (plunge_estimate){.re = creal(fine),
                             .im = cimag(fine),
                             .error = cabs(fine - mode->H[COARSE]) + GRAVITY_ROUNDING * cabs(fine)};
}

plunge_status plunge_circle_gather(const plunge_circle *circle, const double *const *results,
                                   plunge_estimate *columns, plunge_estimate *amplitudes,
                                   plunge_error *error) {
    plunge_circle own;
    PLUNGE_TRY(take_circle(circle, &own, error));
    double totals[MOST_MULTIPOLES][SOLVES * PLUNGE_CIRCULAR_COLUMNS] = {0};
    const double *rows[MOST_MULTIPOLES];
    for (int l = 0; l <= circle_highest_l(&own); l++) {
        rows[l] = totals[l];
        for (int m = circle_lowest_m(&own); m <= l; m++) {
            if (!results[m])
                return PLUNGE_FAIL(error, "a circular orbit's result for m = %d is missing", m);
            const circle_mode *mode = (const circle_mode *)results[m] + l;
            for (int solve = FINE; solve < SOLVES; solve++)
                for (int column = 0; column < PLUNGE_CIRCULAR_COLUMNS; column++)
                    totals[l][solve * PLUNGE_CIRCULAR_COLUMNS + column] +=
                        mode->columns[solve][column];
            if (l >= 2 && l <= own.amplitude_l_max)
                amplitudes[plunge_mode_index(PLUNGE_WITHOUT_M0, l, m)] = amplitude_of(mode);
        }
    }
    if (own.field == PLUNGE_CIRCULAR_SCALAR)
        return scalar_sums(&own, rows, columns, error);
    gravity_sums(&own, rows, columns);
    return PLUNGE_OK;
}

static plunge_status solve_every_m(arena *memory, const plunge_circle *circle,
                                   const double **results, plunge_error *error) {
    const int highest_l = circle_highest_l(circle);
    for (int m = circle_lowest_m(circle); m <= highest_l; m++) {
        double *result = arena_alloc(memory, highest_l + 1, sizeof(circle_mode));
        if (!result)
            return PLUNGE_NO_MEMORY(error);
        PLUNGE_TRY(plunge_circle_solve_m(circle, m, result, error));
        results[m] = result;
    }
    return PLUNGE_OK;
}

plunge_status plunge_circle_solve(const plunge_circle *circle, plunge_estimate *columns,
                                  plunge_estimate *amplitudes, plunge_error *error) {
    plunge_circle own;
    PLUNGE_TRY(take_circle(circle, &own, error));
    arena memory = {0};
    const double *results[MOST_MULTIPOLES] = {0};
    plunge_status status = solve_every_m(&memory, &own, results, error);
    if (status == PLUNGE_OK)
        status = plunge_circle_gather(&own, results, columns, amplitudes, error);
    arena_free(&memory);
    return status;
}
