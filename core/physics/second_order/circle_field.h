/* The whole first-order field of a circular orbit. */
#ifndef CORE_PHYSICS_SECOND_ORDER_CIRCLE_FIELD_H
#define CORE_PHYSICS_SECOND_ORDER_CIRCLE_FIELD_H

#include "core/physics/metric/circle.h"
#include "first_order.h"

typedef struct {
    first_order first;
    double radial_force, hole_mass; /* f^r, and what the gauge adds to the hole's mass */
} circle_field;

plunge_status solve_circle_field(circle_field *self, const second_order_problem *problem,
                                 plunge_item *item, arena *memory, plunge_error *error);

/* The metric's problem for one m on that mesh, with the l to l_max and the spare ones. It fills
 * `modes`. */
typedef plunge_lm l_list[SECOND_ORDER_HIGHEST_L + 1];
metric_problem problem_of_m(const second_order_problem *problem, int m, int l_max, l_list modes);

#endif
