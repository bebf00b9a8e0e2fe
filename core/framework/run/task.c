/* What a module may ask of its task: options, memory, notes and variables. */
#include "run.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool is_first_rank(const run *self) {
    return !self->job.ranks || self->job.ranks->rank == 0;
}

static void tell(const run *self, const char *speaker, bool is_warning, const char *format,
                 va_list arguments) {
    plunge_error text;
    vsnprintf(text.message, sizeof text.message, format, arguments);
    if (speaker)
        plunge_error_set(&text, "%s: %s", speaker, text.message);
    if (self->job.note && is_first_rank(self))
        self->job.note(text.message, is_warning, self->job.context);
}

void run_tell(const run *self, message_kind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(self, NULL, kind == WARNING, format, arguments);
    va_end(arguments);
}

void plunge_note(const plunge_task *task, const char *format, ...) {
    if (task->known->is_helper)
        return;
    va_list arguments;
    va_start(arguments, format);
    tell(task->run, task->module->name, false, format, arguments);
    va_end(arguments);
}

void plunge_warn(const plunge_task *task, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(task->run, task->module->name, true, format, arguments);
    va_end(arguments);
}

const deck_setting *run_setting(const run *self, const char *section, const char *key) {
    return deck_find_setting(&self->input, section, key);
}

/* Whether saved items must be computed again if a setting that was read changes. Most keys with
 * `keeps_work` need not: a shared one changes results only by rounding, and a plan reads its own,
 * such as l_max, only to choose its items. */
static bool can_change_work(const plunge_task *task, const deck_setting *setting) {
    if (!setting->option->keeps_work)
        return true;
    if (is_shared_section(setting->section))
        return false;
    return task->is_in_compute || strcmp(setting->section, task->module->name) != 0;
}

void report_misuse(const plunge_task *task, const char *format, ...) {
    run *self = task->run;
    self->stopping = true;
    va_list arguments;
    va_start(arguments, format);
    pthread_mutex_lock(&self->mutex);
    vsnprintf(self->misuse, sizeof self->misuse, format, arguments);
    pthread_mutex_unlock(&self->mutex);
    va_end(arguments);
}

static const deck_setting *setting_of(const plunge_task *task, const char *name) {
    static const plunge_option NO_OPTION = {.name = "?"};
    static const deck_setting UNDECLARED = {
        .section = "?", .option = &NO_OPTION, .text = "", .origin = "?", .is_default = true};
    const char *dot = strchr(name, '.');
    const plunge_name section = dot ? plunge_format_name("%.*s", (int)(dot - name), name)
                                    : plunge_format_name("%s", task->module->name);
    const deck_setting *setting =
        deck_find_setting(&task->pass->input, section.text, dot ? dot + 1 : name);
    if (!setting || !setting->text) {
        report_misuse(task, "the option %.255s is not declared; add it to the options of %s", name,
                      task->module->name);
        return &UNDECLARED;
    }
    if (can_change_work(task, setting))
        reads_note_option(task->noted, setting);
    return setting;
}

double plunge_option_real(const plunge_task *task, const char *name) {
    return setting_of(task, name)->number;
}

int plunge_option_integer(const plunge_task *task, const char *name) {
    const double number = plunge_option_real(task, name);
    return fabs(number) < 2e9 ? (int)number : 0;
}

const char *plunge_option_text(const plunge_task *task, const char *name) {
    return setting_of(task, name)->text;
}

bool plunge_option_is_set(const plunge_task *task, const char *name) {
    const char *text = plunge_option_text(task, name);
    return *text && strcmp(text, "auto") != 0;
}

plunge_status plunge_blame_option(const plunge_task *task, const char *name, plunge_error *error) {
    const deck_setting *setting = setting_of(task, name);
    return plunge_in_context(PLUNGE_BAD_INPUT, error, "%s: %s.%s", setting->origin,
                             setting->section, setting->option->name);
}

double plunge_announced(const plunge_task *task, const char *name) {
    reads_note_announcement(task->noted, name);
    return announced_value(task->pass, name);
}

void plunge_withhold_products(plunge_task *task) {
    task->withholds_products = true;
}

void *plunge_task_alloc(plunge_task *task, size_t count, size_t size) {
    return arena_alloc(&task->run->memory, count, size);
}

const plunge_results *plunge_inputs(const plunge_task *task) {
    return task->noted->inputs;
}

plunge_status plunge_give(plunge_task *task, const plunge_variable *variable, plunge_error *error) {
    return plunge_results_add(task->pass->results, variable, error);
}

plunge_status plunge_give_array(plunge_task *task, const plunge_array *array, double tolerance,
                                plunge_error *error) {
    plunge_results *results = task->pass->results;
    return tolerance == 0 ? plunge_results_add_array(results, array, error)
                          : plunge_results_add_compact(results, array, tolerance, error);
}

plunge_status plunge_give_value(plunge_task *task, const char *name, const char *units,
                                const char *description, double value, double value_error,
                                plunge_error *error) {
    const plunge_variable variable = {.name = name,
                                      .units = units,
                                      .description = description,
                                      .is_headline = true,
                                      .values = &value,
                                      .errors = &value_error};
    return plunge_give(task, &variable, error);
}

plunge_status plunge_give_index(plunge_task *task, const char *name, const char *description,
                                int first, int last, plunge_error *error) {
    const size_t count = last < first ? 0 : last - first + 1;
    double *numbers = plunge_task_alloc(task, count, sizeof *numbers);
    if (!numbers)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < count; k++)
        numbers[k] = first + (double)k;
    const plunge_variable axis = {.name = name,
                                  .units = "1",
                                  .description = description,
                                  .axes = {name},
                                  .length = count,
                                  .values = numbers};
    return plunge_give(task, &axis, error);
}

plunge_status check_misuse(const run *self, plunge_status status, plunge_error *error) {
    return self->misuse[0] ? PLUNGE_FAIL(error, "%s", self->misuse) : status;
}

plunge_status call_module(plunge_task *task,
                          plunge_status (*callback)(plunge_task *, plunge_error *),
                          plunge_error *error) {
    plunge_error_set(error, "the module %s failed, and gave no reason", task->module->name);
    const plunge_status status = callback ? callback(task, error) : PLUNGE_OK;
    return check_misuse(task->run, status, error);
}
