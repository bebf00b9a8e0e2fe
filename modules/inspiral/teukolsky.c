/* One field on one circular orbit, by Teukolsky's equation. */
#include "inspiral.h"

#include <plunge/inspiral.h>

#include <math.h>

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

plunge_status inspiral_solve_in_kerr(const plunge_task *task, plunge_circular_field field,
                                     double radius, plunge_estimate *columns, plunge_error *error) {
    const bool is_scalar = field == PLUNGE_CIRCULAR_SCALAR;
    const plunge_circle circle = {.size = sizeof circle,
                                  .hole = plunge_task_hole(task),
                                  .radius = radius,
                                  .field = field,
                                  .l_max = l_max_for(task, field, radius),
                                  .amplitude_l_max = is_scalar ? 0 : AMPLITUDE_L_MAX,
                                  .solver = plunge_deck_solver(task)};
    if (is_scalar)
        return plunge_circle_solve(&circle, columns, NULL, error);
    plunge_estimate sums[PLUNGE_CIRCULAR_COLUMNS];
    PLUNGE_TRY(plunge_circle_solve(&circle, sums, columns + FIRST_AMPLITUDE, error));
    columns[FLUX_INFINITY] = sums[PLUNGE_CIRCULAR_FLUX_INFINITY];
    columns[FLUX_HORIZON] = sums[PLUNGE_CIRCULAR_FLUX_HORIZON];
    return PLUNGE_OK;
}
