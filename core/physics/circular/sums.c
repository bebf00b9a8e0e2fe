/* The sums over m and l on a circular orbit, and their errors. */
#include "circle.h"
#include "core/common/arena.h"
#include "tails.h"

#include <plunge/modes.h>
#include <plunge/regularization.h>

#include <math.h>

enum { MOST_MULTIPOLES = PLUNGE_CIRCULAR_HIGHEST_L + 1 };

/* Teukolsky's equation magnifies rounding on the way to infinity. This covers what is seen in an
 * amplitude, relative to itself, even where the two solves happen to agree. */
static const double GRAVITY_ROUNDING = 2e-10;

/* The multipoles also hold a part that falls as their flux does, which no fit of the tail follows.
 * Neighbouring fits then err alike, and by up to this many times their spread for each l over which
 * that part lasts. It matters near the light ring. */
static const double FIT_MARGIN = 2;

/* The tail that is left once the parameter of order 0 is subtracted is fitted. */
static plunge_status regularized_sum(const plunge_circle *circle, plunge_circular_column column,
                                     const double *const *rows, plunge_estimate *sum,
                                     plunge_error *error) {
    plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_circle(circle->hole, circle->radius, &particle);
    double constants[PLUNGE_SCALAR_QUANTITIES], parameters[PLUNGE_CIRCULAR_COLUMNS];
    plunge_kerr_regularization(circle->hole, &particle, constants);
    set_force_columns(circle->hole, circle->radius, constants, parameters);
    double modes[MOST_MULTIPOLES], changes[MOST_MULTIPOLES];
    for (int l = 0; l <= circle->l_max; l++) {
        modes[l] = rows[l][column] - parameters[column];
        changes[l] = rows[l][column] - rows[l][PLUNGE_CIRCULAR_COLUMNS + column];
    }
    const plunge_multipoles series = {.l_max = circle->l_max,
                                      .time_count = 1,
                                      .modes = modes,
                                      .changes = changes,
                                      .order = 2,
                                      .fits_tail = column != PLUNGE_CIRCULAR_F_T};
    PLUNGE_TRY(plunge_mode_sum(&series, &sum->re, &sum->error, error));
    if (series.fits_tail)
        sum->error *= FIT_MARGIN / (1 - circular_flux_ratio(circle->hole, circle->radius));
    return PLUNGE_OK;
}

static void gather_amplitudes(const plunge_circle *circle, const double *const *results,
                              plunge_estimate *amplitudes) {
    for (int l = 2; l <= circle->amplitude_l_max; l++)
        for (int m = 1; m <= l; m++) {
            const double complex *H = ((const circle_mode *)results[m])[l].H;
            amplitudes[plunge_mode_index(PLUNGE_WITHOUT_M0, l, m)] = (plunge_estimate){
                .re = creal(H[FINE]),
                .im = cimag(H[FINE]),
                .error = cabs(H[FINE] - H[COARSE]) + GRAVITY_ROUNDING * cabs(H[FINE])};
        }
}

plunge_status plunge_circle_gather(const plunge_circle *circle, const double *const *results,
                                   plunge_estimate *columns, plunge_estimate *amplitudes,
                                   plunge_error *error) {
    plunge_circle own;
    PLUNGE_TRY(take_circle(circle, &own, error));
    double totals[MOST_MULTIPOLES][SOLVES * PLUNGE_CIRCULAR_COLUMNS] = {0};
    const double *rows[MOST_MULTIPOLES];
    for (int l = 0; l <= own.l_max; l++) {
        rows[l] = totals[l];
        for (int m = circle_lowest_m(&own); m <= l; m++) {
            if (!results[m])
                return PLUNGE_FAIL(error, "a circular orbit's result for m = %d is missing", m);
            for (int solve = FINE; solve < SOLVES; solve++)
                for (int column = 0; column < PLUNGE_CIRCULAR_COLUMNS; column++)
                    totals[l][solve * PLUNGE_CIRCULAR_COLUMNS + column] +=
                        ((const circle_mode *)results[m])[l].columns[solve][column];
        }
    }
    for (plunge_circular_column column = 0; column < PLUNGE_CIRCULAR_COLUMNS; column++) {
        columns[column] = (plunge_estimate){0};
        if (column == PLUNGE_CIRCULAR_FLUX_INFINITY || column == PLUNGE_CIRCULAR_FLUX_HORIZON)
            columns[column] =
                plunge_circular_flux_sum(own.hole, own.radius, own.field, column, own.l_max, rows);
        else if (own.field == PLUNGE_CIRCULAR_SCALAR)
            PLUNGE_TRY(regularized_sum(&own, column, rows, &columns[column], error));
        if (own.field == PLUNGE_CIRCULAR_GRAVITY)
            columns[column].error += 2 * GRAVITY_ROUNDING * fabs(columns[column].re);
    }
    /* Each l of F_t is u^t times its flux, so the flux's tail is that of F_t too. */
    if (own.field == PLUNGE_CIRCULAR_SCALAR)
        columns[PLUNGE_CIRCULAR_F_T].error += plunge_circular_u_t(own.hole, own.radius) *
                                              (columns[PLUNGE_CIRCULAR_FLUX_INFINITY].error +
                                               columns[PLUNGE_CIRCULAR_FLUX_HORIZON].error);
    gather_amplitudes(&own, results, amplitudes);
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
