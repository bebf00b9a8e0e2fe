/* All that comes before any work: the deck is read, and checked by the core and by its modules. */
#include "core/common/text.h"
#include "core/framework/checkpoint/checkpoint.h"
#include "core/framework/files/files.h"
#include "core/physics/master/kernels.h"
#include "run.h"

#include <stdio.h>
#include <string.h>

static bool is_netcdf_file(const char *path) {
    char magic[4];
    size_t size = 0;
    FILE *file = file_check_readable(path, &size, NULL) == PLUNGE_OK ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    size = fread(magic, 1, sizeof magic, file);
    fclose(file);
    return text_is_netcdf(magic, size);
}

static plunge_status read_deck_text(run *self, const char *path, const char **text,
                                    plunge_error *error) {
    if (is_netcdf_file(path)) {
        bool is_newer = false;
        self->given_checkpoint = path;
        const plunge_status status =
            checkpoint_read(&self->memory, path, text, NULL, &is_newer, error);
        if (status != PLUNGE_OK && !is_newer)
            plunge_error_set(error,
                             "%s. Give the deck, or an older checkpoint such as checkpoint.1.nc",
                             error->message);
        return status;
    }
    char *bytes = NULL, *decoded = NULL;
    size_t size = 0;
    PLUNGE_TRY(file_read(&self->memory, path, DECK_MAX_BYTES, &bytes, &size, error));
    PLUNGE_TRY(plunge_in_context(text_decode(&self->memory, bytes, size, &decoded, error), error,
                                 "%s", path));
    *text = decoded;
    return PLUNGE_OK;
}

plunge_status read_deck(run *self, plunge_error *error) {
    const plunge_job *job = self->job;
    const char *text = "";
    if (job->deck)
        PLUNGE_TRY(read_deck_text(self, job->deck, &text, error));
    self->input = (deck){.memory = &self->memory,
                         .path = job->deck ? job->deck : "command line",
                         .is_saved = self->given_checkpoint};
    deck_parse(&self->input, text);
    const deck_entry *wall_time = deck_find_entry(&self->input, "run", "wall_time");
    self->typed_wall_time = wall_time ? wall_time->value : "0";
    for (size_t k = 0; job->overrides && job->overrides[k]; k++)
        deck_override(&self->input, job->overrides[k]);
    register_modules(self);
    return self->memory.failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

static const char *section_names(run *self, bool active_only) {
    const char *names = "";
    for (size_t k = 0; names && core_sections[k]; k++)
        names = arena_format(&self->memory, "%s%s%s", names, k ? " " : "", core_sections[k]->name);
    for (size_t k = 0; names && k < self->task_count; k++)
        if (self->tasks[k].is_active || !active_only)
            names = arena_format(&self->memory, "%s %s", names, self->tasks[k].module->name);
    return names ? names : "";
}

static void check_task(run *self, plunge_task *task) {
    const plunge_module *module = task->module;
    if (is_starved(self, task)) {
        run_tell(self, NOTE, "%s is left out, as what it needs is not computed", module->name);
        task->withholds_products = true;
        return;
    }
    bool is_complete = true;
    for (const plunge_option *option = module->options; option && option->name; option++) {
        if (run_setting(self, module->name, option->name)->text)
            continue;
        is_complete = false;
        if (!deck_find_entry(&self->input, module->name, option->name))
            deck_fault(&self->input, "%s: %s.%s is required: %s", self->input.path, module->name,
                       option->name, option->help ? option->help : "set it");
    }
    plunge_error error;
    if (is_complete && call_module(task, module->check, &error) != PLUNGE_OK)
        deck_fault(&self->input, "%s", error.message);
}

/* A wall time from the command line belongs to one allocation, and so is not saved. */
static plunge_status format_decks(run *self, plunge_error *error) {
    const char *sections = section_names(self, true);
    self->resolved_deck = deck_format(&self->input, sections);
    deck_setting *wall_time = (deck_setting *)run_setting(self, "run", "wall_time");
    const deck_setting in_force = *wall_time;
    if (deck_convert(&self->input, self->typed_wall_time, wall_time, NULL) != PLUNGE_OK)
        *wall_time = in_force;
    self->saved_deck = deck_format(&self->input, sections);
    *wall_time = in_force;
    return self->resolved_deck && self->saved_deck ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}

plunge_status check_deck(run *self, plunge_error *error) {
    deck_check_names(&self->input, section_names(self, false));
    order_tasks(self);
    for (size_t k = 0; k < self->order_count; k++)
        check_task(self, &self->tasks[self->order[k]]);
    const deck_setting *simd = run_setting(self, "solver", "simd");
    if (!kernels_for((plunge_simd)simd->number))
        deck_fault(&self->input, "%s: solver.simd: this processor lacks %s", simd->origin,
                   simd->text);
    PLUNGE_TRY(deck_verdict(&self->input, error));
    for (size_t k = 0; k < self->input.setting_count; k++) {
        const deck_setting *setting = &self->input.settings[k];
        if (setting->has_moved)
            run_tell(self, WARNING, "%s.%s is no longer where the checkpoint says; taking %s",
                     setting->section, setting->option->name, setting->text);
    }
    return format_decks(self, error);
}
