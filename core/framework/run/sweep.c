/* The sweep over spins: a pass through the modules for each, and a last pass that gathers. */
#include "run.h"

#include <math.h>

const deck_setting *spin_setting(const deck *input) {
    return deck_find_setting(input, PHYSICS.spin_section, PHYSICS.spin_option->name);
}

bool has_spin(const deck *input) {
    return !spin_setting(input)->is_default;
}

bool modules_fit_sweep(run *self) {
    const size_t earlier_faults = self->input.fault_count;
    const deck_setting *spin = spin_setting(&self->input);
    const char *gatherer = NULL;
    for (size_t k = 0; k < self->order_count; k++) {
        const known_module *known = &self->modules[self->order[k]];
        const char *name = known->module->name;
        if (has_spin(&self->input) && !known->traits.understands_spin)
            deck_fault(&self->input,
                       "%s: %s.%s: the module %s has not declared that it understands a spin; set "
                       "the spin to 0, or leave the module out",
                       spin->origin, spin->section, spin->option->name, name);
        if (gatherer && known->traits.gathers)
            deck_fault(&self->input, "%s: the modules %s and %s both gather; use two decks",
                       self->input.path, gatherer, name);
        if (known->traits.gathers)
            gatherer = name;
    }
    return self->input.fault_count == earlier_faults;
}

static plunge_status make_tasks(run *self, run_pass *pass, plunge_error *error) {
    pass->results = plunge_results_new();
    pass->tasks = arena_alloc(&self->memory, self->order_count, sizeof *pass->tasks);
    if (!pass->results || !pass->tasks)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < self->order_count; k++) {
        const known_module *known = &self->modules[self->order[k]];
        if ((bool)known->traits.gathers != pass->gathers)
            continue;
        reads *noted = arena_alloc(&self->memory, 1, sizeof *noted);
        if (!noted || !reads_begin(noted, pass->results, &self->mutex))
            return PLUNGE_NO_MEMORY(error);
        pass->tasks[pass->task_count++] = (plunge_task){
            .run = self, .pass = pass, .known = known, .module = known->module, .noted = noted};
    }
    return PLUNGE_OK;
}

static plunge_status make_spin_pass(run *self, size_t index, plunge_error *error) {
    run_pass *pass = &self->passes[index];
    pass->spin = spin_setting(&self->input)->list[index];
    PLUNGE_TRY(deck_pick_from_list(&self->input, index, &pass->input, error));
    PLUNGE_TRY(PHYSICS.make_background(&self->memory, pass->spin, &pass->background, error));
    PLUNGE_TRY(make_tasks(self, pass, error));
    return plunge_results_set_spin(pass->results, pass->spin, error);
}

plunge_status make_passes(run *self, plunge_error *error) {
    self->spin_count = spin_setting(&self->input)->list_length;
    bool gathers = self->spin_count > 1;
    for (size_t k = 0; k < self->order_count; k++)
        gathers |= self->modules[self->order[k]].traits.gathers != 0;
    self->passes = arena_alloc(&self->memory, self->spin_count + gathers, sizeof *self->passes);
    if (!self->passes)
        return PLUNGE_NO_MEMORY(error);
    self->pass_count = self->spin_count + gathers;
    for (size_t k = 0; k < self->spin_count; k++)
        PLUNGE_TRY(make_spin_pass(self, k, error));
    if (!gathers)
        return PLUNGE_OK;
    run_pass *last = &self->passes[self->spin_count];
    *last = (run_pass){.gathers = true, .input = self->input};
    return make_tasks(self, last, error);
}

void free_passes(run *self) {
    for (run_pass *pass = self->passes; pass < self->passes + self->pass_count; pass++) {
        for (size_t k = 0; k < pass->task_count; k++)
            reads_end(pass->tasks[k].noted);
        plunge_results_free(pass->results);
    }
}

plunge_status give_spins(run *self, run_pass *gathering, plunge_error *error) {
    const plunge_variable axis = {.name = PLUNGE_SWEEP_AXIS,
                                  .units = "1",
                                  .description = "the spins of the sweep",
                                  .axes = {PLUNGE_SWEEP_AXIS},
                                  .length = self->spin_count,
                                  .values = spin_setting(&self->input)->list};
    return plunge_results_add(gathering->results, &axis, error);
}

static bool has_one_spin(const plunge_task *task) {
    if (task->pass->gathers)
        report_misuse(task, "%s gathers, and so has no one spin; use plunge_sweep_spin",
                      task->module->name);
    return !task->pass->gathers;
}

double plunge_task_spin(const plunge_task *task) {
    return has_one_spin(task) ? task->pass->spin : NAN;
}

const void *task_background(const plunge_task *task) {
    return has_one_spin(task) ? task->pass->background : NULL;
}

bool plunge_task_is_in_sweep(const plunge_task *task) {
    return task->run->spin_count > 1;
}

size_t plunge_sweep_count(const plunge_task *task) {
    return task->pass->gathers ? task->run->spin_count : 0;
}

double plunge_sweep_spin(const plunge_task *task, size_t index) {
    return index < plunge_sweep_count(task) ? task->run->passes[index].spin : NAN;
}

const plunge_results *plunge_sweep_results(const plunge_task *task, size_t index) {
    return index < plunge_sweep_count(task) ? task->run->passes[index].results : NULL;
}
