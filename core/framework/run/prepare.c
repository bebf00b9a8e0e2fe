/* All that comes before any work: the deck is read, and checked by the core and by its modules. */
#include "core/common/text.h"
#include "core/framework/checkpoint/checkpoint.h"
#include "core/framework/files/files.h"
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
    const plunge_job *job = &self->job;
    const char *text = "";
    if (job->deck)
        PLUNGE_TRY(read_deck_text(self, job->deck, &text, error));
    self->input = (deck){.memory = &self->memory,
                         .path = job->deck ? job->deck : "command line",
                         .is_saved = self->given_checkpoint,
                         .list_option = PHYSICS.spin_option};
    deck_parse(&self->input, text);
    const deck_entry *wall_time = deck_find_entry(&self->input, "run", "wall_time");
    self->typed_wall_time = wall_time ? wall_time->value : "0";
    for (size_t k = 0; job->overrides && job->overrides[k]; k++)
        deck_override(&self->input, job->overrides[k]);
    register_modules(self);
    return self->memory.failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

typedef enum { ALL_SECTIONS, ACTIVE_SECTIONS } section_choice;

/* Between spaces. `left_out` names a section of the core to leave out, or is "". */
static const char *section_names(run *self, section_choice choice, const char *left_out) {
    const char *names = "";
    for (size_t k = 0; names && core_section(k); k++)
        if (strcmp(core_section(k)->name, left_out) != 0)
            names =
                arena_format(&self->memory, "%s%s%s", names, k ? " " : "", core_section(k)->name);
    for (size_t k = 0; names && k < self->module_count; k++)
        if (self->modules[k].is_active || choice == ALL_SECTIONS)
            names = arena_format(&self->memory, "%s %s", names, self->modules[k].module->name);
    return names ? names : "";
}

static bool has_required_options(run *self, const plunge_module *module) {
    bool is_complete = true;
    for (const plunge_option *option = module->options; option && option->name; option++) {
        if (run_setting(self, module->name, option->name)->text)
            continue;
        is_complete = false;
        if (!deck_find_entry(&self->input, module->name, option->name))
            deck_fault(&self->input, "%s: %s.%s is required: %s", self->input.path, module->name,
                       option->name, option->help ? option->help : "set it");
    }
    return is_complete;
}

static void check_task(run *self, plunge_task *task) {
    const plunge_module *module = task->module;
    if (lacks_a_product(task)) {
        run_tell(self, NOTE, "%s is left out, as what it needs is not computed", module->name);
        task->withholds_products = true;
        return;
    }
    plunge_error error;
    if (!has_required_options(self, module) ||
        call_module(task, module->check, &error) == PLUNGE_OK)
        return;
    if (self->spin_count > 1 && !task->pass->gathers)
        deck_fault(&self->input, "%s (at spin %s)", error.message,
                   spin_setting(&task->pass->input)->text);
    else
        deck_fault(&self->input, "%s", error.message);
}

/* Stops after the first pass with a fault, which the others would mostly repeat. */
static plunge_status check_passes(run *self, plunge_error *error) {
    const size_t earlier_faults = self->input.fault_count;
    PLUNGE_TRY(make_passes(self, error));
    self->is_checking = true;
    for (size_t k = 0; k < self->pass_count && self->input.fault_count == earlier_faults; k++) {
        run_pass *pass = &self->passes[k];
        if (pass->gathers)
            PLUNGE_TRY(gather_announcements(self, pass, error));
        for (size_t j = 0; j < pass->task_count; j++)
            check_task(self, &pass->tasks[j]);
        check_exclusions(self, pass);
    }
    self->is_checking = false;
    return PLUNGE_OK;
}

/* A wall time from the command line belongs to one allocation, and so is not saved. Nor is a spin
 * of zero, since earlier releases would refuse its section. */
const char *format_saved_deck(run *self, const deck *input) {
    deck_setting *wall_time = (deck_setting *)deck_find_setting(input, "run", "wall_time");
    const deck_setting in_force = *wall_time;
    if (deck_convert(input, self->typed_wall_time, wall_time, NULL) != PLUNGE_OK)
        *wall_time = in_force;
    const char *left_out = has_spin(input) ? "" : PHYSICS.spin_section;
    const char *text = deck_format(input, section_names(self, ACTIVE_SECTIONS, left_out));
    *wall_time = in_force;
    return text;
}

static void share_defaults(run *self) {
    const known_module *const end = self->modules + self->module_count;
    for (const known_module *own = self->modules; own < end; own++)
        for (const known_module *other = self->modules; own->traits.defaults_from && other < end;
             other++)
            if (other->is_active && strcmp(other->module->name, own->traits.defaults_from) == 0)
                deck_take_defaults(&self->input, own->module->name, other->module->name);
}

plunge_status check_deck(run *self, plunge_error *error) {
    deck_check_names(&self->input, section_names(self, ALL_SECTIONS, ""));
    order_modules(self);
    share_defaults(self);
    if (modules_fit_sweep(self))
        PLUNGE_TRY(check_passes(self, error));
    PHYSICS.check(&self->input);
    PLUNGE_TRY(deck_report_faults(&self->input, error));
    for (size_t k = 0; k < self->input.setting_count; k++) {
        const deck_setting *setting = &self->input.settings[k];
        if (setting->has_moved)
            run_tell(self, WARNING, "%s.%s is no longer where the checkpoint says; taking %s",
                     setting->section, setting->option->name, setting->text);
    }
    self->resolved_deck = deck_format(&self->input, section_names(self, ACTIVE_SECTIONS, ""));
    self->saved_deck = format_saved_deck(self, &self->input);
    return self->resolved_deck && self->saved_deck ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}
