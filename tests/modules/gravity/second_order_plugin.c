/* Looks like [second_order] to the modules after it, but costs nothing. */
#include <plunge/force.h>

static plunge_status check(plunge_task *task, plunge_error *error) {
    return plunge_announce(task, "second_order_l_max", 2, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    return plunge_give_times(task, "T_second", PLUNGE_CLOCK_T, (const double[]){0.1, 10}, 2, error);
}

/* As a giver of the orbit it runs before [gravity]. */
static const plunge_module stand_in = {"stand_in", "The traces of a second order", .gives = "orbit",
                                       .check = check, .finish = finish};

PLUNGE_PLUGIN(&stand_in);
