/* Numbers that one module's `check` tells later modules, before there are any variables. */
#include "run.h"

#include <math.h>
#include <string.h>

enum { LONGEST_NAME = 100 };

double announced_value(const run_pass *pass, const char *name) {
    for (size_t k = 0; k < pass->announcement_count; k++)
        if (strcmp(pass->announcements[k].name, name) == 0)
            return pass->announcements[k].value;
    return NAN;
}

const char *announced_after(const plunge_task *task, const char *prefix) {
    for (size_t k = 0; k < task->pass->announcement_count; k++)
        if (strncmp(task->pass->announcements[k].name, prefix, strlen(prefix)) == 0)
            return task->pass->announcements[k].name + strlen(prefix);
    return NULL;
}

static plunge_status add_announcement(arena *memory, run_pass *pass, const char *name, double value,
                                      plunge_error *error) {
    const announcement added = {.name = arena_format(memory, "%s", name), .value = value};
    announcement *all =
        arena_grow(memory, pass->announcements, pass->announcement_count, sizeof *all);
    if (!added.name || !all)
        return PLUNGE_NO_MEMORY(error);
    all[pass->announcement_count++] = added;
    pass->announcements = all;
    return PLUNGE_OK;
}

plunge_status plunge_announce(plunge_task *task, const char *name, double value,
                              plunge_error *error) {
    const char *module = task->module->name;
    if (!task->run->is_checking)
        return PLUNGE_FAIL(error, "%s may announce a value only in its `check`", module);
    if (!name || !*name || strlen(name) > LONGEST_NAME || strpbrk(name, " \n") || !isfinite(value))
        return PLUNGE_FAIL(error, "%s must announce a finite number, under a name of one word",
                           module);
    if (!isnan(announced_value(task->pass, name)))
        return PLUNGE_FAIL(error, "%s announces %s, which is announced already; rename one", module,
                           name);
    return add_announcement(&task->run->memory, task->pass, name, value, error);
}

plunge_status gather_announcements(run *self, run_pass *gathering, plunge_error *error) {
    const run_pass *first = &self->passes[0];
    for (size_t k = 0; k < first->announcement_count; k++) {
        const announcement *one = &first->announcements[k];
        bool is_common = true;
        for (size_t j = 1; j < self->spin_count; j++)
            is_common &= announced_value(&self->passes[j], one->name) == one->value;
        if (is_common)
            PLUNGE_TRY(add_announcement(&self->memory, gathering, one->name, one->value, error));
    }
    return PLUNGE_OK;
}
