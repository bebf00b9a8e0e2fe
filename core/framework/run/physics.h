/* All that the scheduler is told about physics. The floors above define these names. */
#ifndef CORE_FRAMEWORK_RUN_PHYSICS_H
#define CORE_FRAMEWORK_RUN_PHYSICS_H

#include "core/common/arena.h"
#include "core/framework/deck/deck.h"

/* modules/builtin.c. Both lists end with NULL. */
extern const plunge_module *const builtin_modules[];
extern const plunge_module_traits *const builtin_traits[];

typedef struct {
    /* The sections that all modules share. Ends with NULL. A key of theirs that has `keeps_work`
     * changes no result but by rounding, and any other counts as read by every item. */
    const plunge_module *const *sections;
    /* The key that holds the spins to sweep over, and its section. */
    const char *spin_section;
    const plunge_option *spin_option;
    /* The units, as the results state them. */
    const char *conventions;
    /* Reports faults of those sections to the deck. */
    void (*check)(deck *input);
    /* Whether `run.modules = auto` adds the modules that give optional needs. */
    bool (*adds_optional_needs)(const deck *input);
    /* Makes what the tasks at one spin share. The scheduler only holds it for them. */
    plunge_status (*make_background)(arena *memory, double spin, const void **background,
                                     plunge_error *error);
} run_physics;

/* core/physics/task */
extern const run_physics PHYSICS;

/* In return, the scheduler gives what `make_background` made for the task's spin. A module that
 * gathers has no one spin, so asking fails its run and gives NULL. */
const void *task_background(const plunge_task *task);

#endif
