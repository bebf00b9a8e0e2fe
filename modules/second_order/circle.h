/* What one circular orbit shares with a table of many. Orbits count in the order of adding. */
#ifndef MODULES_SECOND_ORDER_CIRCLE_H
#define MODULES_SECOND_ORDER_CIRCLE_H

#include "second_order.h"

int circle_l_max(const plunge_task *task);
plunge_status check_circles(plunge_task *task, plunge_error *error);
plunge_status add_circle(plunge_task *task, double radius, plunge_error *error);
plunge_status solve_circle(const plunge_task *task, plunge_item *item, plunge_error *error);
plunge_status check_gauge_condition(const plunge_task *task, size_t orbit, double radius,
                                    plunge_error *error);

/* `mode` is a plunge_mode_index without m = 0. */
plunge_estimate circle_Phi(const plunge_task *task, size_t orbit, int form_of_change);
plunge_estimate circle_A(const plunge_task *task, size_t orbit, int form_of_change, size_t mode);
plunge_estimate circle_z1(const plunge_task *task, size_t orbit);

#endif
