/* One field on one circular orbit, by Teukolsky's equation. */
#include "inspiral.h"

#include <plunge/inspiral.h>

#include <math.h>
#include <stdlib.h>

/* Near the ISCO of a fast spin the sums need more l than the options' defaults. */
static int l_max_for(const plunge_task *task, plunge_circular_field field, double radius) {
    const plunge_hole *hole = plunge_task_hole(task);
    const bool is_scalar = field == PLUNGE_CIRCULAR_SCALAR;
    const int needed =
        (is_scalar ? plunge_circular_force_l_max : plunge_circular_flux_l_max)(hole, radius);
    if (radius > PLUNGE_FARTHEST_RADIUS)
        return needed;
    return (int)fmax(needed, plunge_option_integer(task, is_scalar ? "l_max" : "gravity_l_max"));
}

/* Every m has a row of one size. The item's state is the rows so far. */
static plunge_status solve_each_m(const plunge_circle *circle, plunge_item *item, size_t row_size,
                                  double *rows, const double **by_m, plunge_error *error) {
    const int lowest = circle->field == PLUNGE_CIRCULAR_GRAVITY;
    const int highest = (int)fmax(circle->l_max, circle->amplitude_l_max);
    const size_t count = (size_t)highest - lowest + 1;
    const size_t known = resume_rows(item, rows, count * row_size) / row_size;
    for (size_t k = 0; k < count; k++) {
        by_m[lowest + k] = rows + k * row_size;
        if (k < known)
            continue;
        PLUNGE_TRY(plunge_item_yield(item, (double)k / (double)count, rows, k * row_size, error));
        PLUNGE_TRY(plunge_circle_solve_m(circle, lowest + (int)k, rows + k * row_size, error));
    }
    return PLUNGE_OK;
}

static plunge_status solve_circle(const plunge_circle *circle, plunge_item *item,
                                  plunge_estimate *sums, plunge_estimate *amplitudes,
                                  plunge_error *error) {
    size_t row_size = 0;
    PLUNGE_TRY(plunge_circle_plan_m(circle, 1, &row_size, &(double){0}, error));
    const double *by_m[PLUNGE_CIRCULAR_HIGHEST_L + 1] = {0};
    double *rows = calloc((PLUNGE_CIRCULAR_HIGHEST_L + 1) * row_size, sizeof *rows);
    plunge_status status =
        rows ? solve_each_m(circle, item, row_size, rows, by_m, error) : PLUNGE_NO_MEMORY(error);
    if (status == PLUNGE_OK)
        status = plunge_circle_gather(circle, by_m, sums, amplitudes, error);
    free(rows);
    return status;
}

static plunge_circle circle_for(const plunge_task *task, plunge_circular_field field,
                                double radius) {
    return (plunge_circle){.size = sizeof(plunge_circle),
                           .hole = plunge_task_hole(task),
                           .radius = radius,
                           .field = field,
                           .l_max = l_max_for(task, field, radius),
                           .amplitude_l_max = field == PLUNGE_CIRCULAR_SCALAR ? 0 : AMPLITUDE_L_MAX,
                           .solver = plunge_deck_solver(task)};
}

static plunge_status solve_scalar(const plunge_task *task, double radius, plunge_item *item,
                                  plunge_error *error) {
    const plunge_circle circle = circle_for(task, PLUNGE_CIRCULAR_SCALAR, radius);
    return solve_circle(&circle, item, (plunge_estimate *)plunge_item_result(item), NULL, error);
}

static plunge_status solve_gravity(const plunge_task *task, double radius, plunge_item *item,
                                   plunge_error *error) {
    const plunge_circle circle = circle_for(task, PLUNGE_CIRCULAR_GRAVITY, radius);
    plunge_estimate *columns = (plunge_estimate *)plunge_item_result(item);
    plunge_estimate sums[PLUNGE_CIRCULAR_COLUMNS];
    PLUNGE_TRY(solve_circle(&circle, item, sums, columns + FIRST_AMPLITUDE, error));
    columns[FLUX_INFINITY] = sums[PLUNGE_CIRCULAR_FLUX_INFINITY];
    columns[FLUX_HORIZON] = sums[PLUNGE_CIRCULAR_FLUX_HORIZON];
    return PLUNGE_OK;
}

const inspiral_equation inspiral_by_teukolsky = {.solve_gravity = solve_gravity,
                                                 .solve_scalar = solve_scalar};
