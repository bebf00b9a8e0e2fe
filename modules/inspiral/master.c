/* Solves every l of one field on one circular orbit, and sums them. */
#include "inspiral.h"

#include <math.h>

/* A row holds a complex number for each column. The flux is the sum over m > 0 of
 * (m Omega)^2 |H|^2/8 pi. Without spin that holds at the horizon too. */
static void observe_gravity(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    double complex *columns = (double complex *)row;
    for (size_t mode = 0; mode < plunge_slice_mode_count(slice); mode++) {
        plunge_reading reading = plunge_slice_read(slice, mode);
        const int l = reading.harmonic.l, m = reading.harmonic.m;
        const double complex H = plunge_strain_amplitude(&reading);
        reading.at_infinity = reading.at_horizon;
        const double complex H_horizon = plunge_strain_amplitude(&reading);
        const double flux_factor =
            pow(m * plunge_slice_particle(slice)->omega, 2) / (8 * PLUNGE_PI);
        columns[FLUX_INFINITY] += flux_factor * pow(cabs(H), 2);
        columns[FLUX_HORIZON] += flux_factor * pow(cabs(H_horizon), 2);
        if (m > 0 && l <= AMPLITUDE_L_MAX)
            columns[amplitude_column(l, m)] = H;
    }
}

/* The item's state is the next l, and its result the sums so far. */
static plunge_status solve_gravity(const plunge_task *task, double radius, plunge_item *item,
                                   plunge_error *error) {
    plunge_estimate *columns = (plunge_estimate *)plunge_item_result(item);
    size_t state_size = 0;
    const double *resumed = plunge_item_resume(item, &state_size);
    const int l_max = plunge_option_integer(task, "gravity_l_max");
    for (int l = state_size ? (int)*resumed : 2; l <= l_max; l++) {
        PLUNGE_TRY(plunge_item_yield(item, (l - 2.0) / (l_max - 1), &(double){l}, 1, error));
        for (plunge_parity parity = PLUNGE_EVEN; parity <= PLUNGE_ODD; parity++) {
            double complex rows[2][GRAVITY_COLUMNS];
            const double complex *fine = rows[0], *coarse = rows[1];
            const plunge_problem problem = {.field = plunge_gravity_field(parity),
                                            .l = l,
                                            .row_size = (size_t)2 * GRAVITY_COLUMNS,
                                            .observe = observe_gravity};
            PLUNGE_TRY(plunge_solve_circular_twice(task, problem, radius, (double *)rows, error));
            for (size_t k = 0; k < GRAVITY_COLUMNS; k++) {
                /* Each l has under half the flux of the one before, so the last bounds the rest. */
                const double tail = l == l_max && k < FIRST_AMPLITUDE ? creal(fine[k]) : 0;
                columns[k].re += creal(fine[k]);
                columns[k].im += cimag(fine[k]);
                columns[k].error += cabs(fine[k] - coarse[k]) + tail;
            }
        }
    }
    return PLUNGE_OK;
}

/* The item's state is the rows so far. */
static plunge_status solve_scalar(const plunge_task *task, double radius, plunge_item *item,
                                  plunge_error *error) {
    enum { ROW = 2 * PLUNGE_CIRCULAR_COLUMNS };
    plunge_estimate *columns = (plunge_estimate *)plunge_item_result(item);
    const int l_max = plunge_option_integer(task, "l_max");
    double rows[PLUNGE_CIRCULAR_HIGHEST_L + 1][ROW];
    const double *rows_by_l[PLUNGE_CIRCULAR_HIGHEST_L + 1];
    const size_t known = resume_rows(item, rows[0], (size_t)(l_max + 1) * ROW) / ROW;
    for (int l = 0; l <= l_max; l++) {
        rows_by_l[l] = rows[l];
        if (l < (int)known)
            continue;
        PLUNGE_TRY(plunge_item_yield(item, l / (l_max + 1.0), rows[0], (size_t)l * ROW, error));
        PLUNGE_TRY(plunge_solve_circular_twice(task, plunge_circular_scalar_problem(l), radius,
                                               rows[l], error));
    }
    for (plunge_circular_column column = 0; column < PLUNGE_CIRCULAR_COLUMNS; column++)
        PLUNGE_TRY(plunge_circular_scalar_sum(plunge_task_hole(task), radius, column, l_max,
                                              rows_by_l, &columns[column], error));
    return PLUNGE_OK;
}

const inspiral_equation inspiral_by_master = {.solve_gravity = solve_gravity,
                                              .solve_scalar = solve_scalar};
