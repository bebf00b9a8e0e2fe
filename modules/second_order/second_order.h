#ifndef MODULES_SECOND_ORDER_SECOND_ORDER_H
#define MODULES_SECOND_ORDER_SECOND_ORDER_H

#include <internal/options.h>
#include <internal/second_order.h>

/* What the module does on one kind of orbit. */
typedef struct {
    plunge_status (*check)(plunge_task *task, plunge_error *error);
    plunge_status (*plan)(plunge_task *task, plunge_error *error);
    plunge_status (*compute)(const plunge_task *task, plunge_item *item, plunge_error *error);
    plunge_status (*finish)(plunge_task *task, plunge_error *error);
} second_order_orbit;

extern const second_order_orbit second_order_by_circle, second_order_by_inspiral,
    second_order_by_plunge;

enum { MOST_ORBITS = 24 };

/* A shell reaches its tail only well beyond the l that it drives. */
enum { USUAL_SHELLS_BEYOND = 17, FEWEST_SHELLS_BEYOND = 12 };

static inline int shells_for(const plunge_task *task, int l_max) {
    return option_or(task, "shells", l_max + USUAL_SHELLS_BEYOND);
}

static inline plunge_status check_shells(const plunge_task *task,
                                         const second_order_problem *problem, plunge_error *error) {
    if (problem->shells >= problem->l_max + FEWEST_SHELLS_BEYOND)
        return PLUNGE_OK;
    plunge_error_set(error, "these are too few shells for the waves of l = %d, which need %d",
                     problem->l_max, problem->l_max + FEWEST_SHELLS_BEYOND);
    return plunge_blame_option(task, "shells", error);
}

#endif
