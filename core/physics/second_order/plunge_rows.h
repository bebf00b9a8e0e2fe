/* The second order on the plunge, at each step. */
#ifndef CORE_PHYSICS_SECOND_ORDER_PLUNGE_ROWS_H
#define CORE_PHYSICS_SECOND_ORDER_PLUNGE_ROWS_H

#include "core/numerics/stepping/walk.h"
#include "corrected_path.h"

/* For each mode a row holds these complex numbers, in the frame that turns with the particle: the
 * first order's strain, its rate with tau, and the second order's strain at the same r_p. Last
 * comes the violation of the gauge. */
enum { ROW_STRAIN, ROW_RATE, ROW_SECOND, ROW_PARTS };

static inline size_t plunge_row_size(int l_max) {
    return 2 * (size_t)ROW_PARTS * plunge_mode_count(PLUNGE_WITHOUT_M0, l_max) + 1;
}

/* The solve in which an item was stopped, or 0. */
int saved_turn(plunge_item *item);

/* Gives a row for each of the timetable's, in `memory`. The item may be NULL. */
plunge_status follow_second_order(const corrected_path paths[SIDES], const timetable *table,
                                  plunge_item *item, arena *memory, const double **rows,
                                  plunge_error *error);

#endif
