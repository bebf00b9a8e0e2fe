/* A plugin that keeps a run waiting. It signals its own process, so that the tests need no clock.
 */
#include <plunge/module.h>

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static plunge_status plan(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(plunge_add_item(
        task, &(plunge_item_plan){.key = "quick", .result_size = 1, .cost = 2}, error));
    return plunge_add_item(task, &(plunge_item_plan){.key = "slow", .result_size = 1}, error);
}

/* The slow item has two pieces, and never comes back from the second. */
static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    if (item == plunge_task_item(task, 0) || plunge_task_is_in_sweep(task))
        return PLUNGE_OK;
    if (!plunge_item_resume(item, NULL)) {
        puts("first piece");
        usleep(600000);
    }
    PLUNGE_TRY(plunge_item_yield(item, 0.5, &(double){1}, 1, error));
    kill(getpid(), SIGUSR1);
    for (;;)
        pause();
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    (void)error;
    printf("finished %g\n", plunge_task_spin(task));
    if (getenv("STOP_IN_FINISH"))
        raise(SIGUSR1);
    return PLUNGE_OK;
}

static const plunge_module slow = {.name = "slow",
                                   .summary = "Keeps a run waiting",
                                   .plan = plan,
                                   .compute = compute,
                                   .finish = finish};
static const plunge_module_traits traits = {
    .size = sizeof traits, .module = &slow, .understands_spin = 1};

PLUNGE_PLUGIN(&slow);
PLUNGE_PLUGIN_TRAITS(&traits);
