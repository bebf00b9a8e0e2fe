#ifndef MODULES_SECOND_ORDER_SECOND_ORDER_H
#define MODULES_SECOND_ORDER_SECOND_ORDER_H

#include <internal/second_order.h>

/* What the module does on one kind of orbit. */
typedef struct {
    plunge_status (*check)(plunge_task *task, plunge_error *error);
    plunge_status (*plan)(plunge_task *task, plunge_error *error);
    plunge_status (*compute)(const plunge_task *task, plunge_item *item, plunge_error *error);
    plunge_status (*finish)(plunge_task *task, plunge_error *error);
} second_order_orbit;

extern const second_order_orbit second_order_by_circle, second_order_by_plunge;

#endif
