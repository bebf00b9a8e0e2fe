/* Finding the last good checkpoint, and deciding whether the deck may use its work. */
#include "core/framework/checkpoint/checkpoint.h"
#include "core/framework/files/files.h"
#include "run.h"

#include <string.h>

static bool is_of_module(const record *one, const char *module) {
    const size_t length = strlen(module);
    return strncmp(one->label.name, module, length) == 0 && one->label.name[length] == ' ';
}

/* Whether any saved item depends on the section's keys. */
static bool has_work_of(const run *self, const char *section) {
    for (size_t k = 0; k < self->saved.count; k++)
        if (is_shared_section(section) || is_of_module(&self->saved.all[k], section))
            return true;
    return false;
}

static bool is_in_use(const run *self, const char *section) {
    for (size_t k = 0; k < self->module_count; k++)
        if (strcmp(self->modules[k].module->name, section) == 0)
            return self->modules[k].is_active;
    return true;
}

/* An old record may have no list of what its item read. If it is a plugin's, it may have read any
 * setting, so a changed one makes it outdated. */
static void outdate_records_without_reads(run *self, const deck_setting *changed) {
    if (strcmp(changed->section, "run") == 0 || strcmp(changed->section, "checkpoint") == 0 ||
        changed->option == PHYSICS.spin_option)
        return;
    for (size_t k = 0; k < self->module_count; k++) {
        const char *module = self->modules[k].module->name;
        if (!self->modules[k].plugin || strcmp(module, changed->section) == 0)
            continue;
        for (record *one = self->saved.all; one < self->saved.all + self->saved.count; one++)
            if (!one->label.reads_hash && is_of_module(one, module))
                one->label.fingerprint = 0;
    }
}

/* The setting's value in a saved deck. A key that the deck lacks was added since, and so had its
 * default. NULL if the module was not in that run at all. */
static const char *saved_value(const deck *old, const deck_setting *setting) {
    const deck_entry *entry = deck_find_entry(old, setting->section, setting->option->name);
    if (entry)
        return entry->value;
    const bool was_in_run =
        is_shared_section(setting->section) || deck_mentions(old, setting->section);
    return was_in_run ? setting->option->fallback : NULL;
}

/* Refuses a deck that changes a key on which saved work depends. Files are not compared here: the
 * items that read one are computed again if its contents have changed. */
static plunge_status compare_settings(run *self, const char *path, const char *saved_deck,
                                      plunge_error *error) {
    deck old = {.memory = &self->memory, .path = path, .list_option = PHYSICS.spin_option};
    deck_parse(&old, saved_deck);
    for (size_t k = 0; k < self->input.setting_count; k++) {
        const deck_setting *now = &self->input.settings[k];
        const char *old_value = saved_value(&old, now);
        if (!old_value || !now->text || deck_names_files(now))
            continue;
        deck_setting then = *now;
        if (deck_convert(&old, old_value, &then, NULL) == PLUNGE_OK &&
            strcmp(then.text, now->text) == 0)
            continue;
        outdate_records_without_reads(self, now);
        if (!now->option->keeps_work && is_in_use(self, now->section) &&
            has_work_of(self, now->section))
            deck_fault(&self->input,
                       "%s: %s.%s is %s, but the work saved in %s has %s. Put it back, choose "
                       "another folder with -o, or start over with --fresh",
                       now->origin, now->section, now->option->name,
                       *now->text ? now->text : "empty", path, *old_value ? old_value : "it empty");
    }
    self->saved.changed = strcmp(saved_deck, self->saved_deck) != 0;
    return deck_report_faults(&self->input, error);
}

static plunge_status set_checkpoints_aside(run *self, int count, const char *label,
                                           plunge_error *error) {
    for (int age = 0; age < count; age++) {
        const char *path = checkpoint_path(self, &self->memory, age), *aside = NULL;
        if (!file_exists(path))
            continue;
        PLUNGE_TRY(file_set_aside(&self->memory, path, label, &aside, error));
        run_tell(self, WARNING, "the %s checkpoint is kept as %s", label, aside);
    }
    return PLUNGE_OK;
}

/* Looks past a missing age, which a kill during the renaming can leave. */
static int checkpoint_count(run *self) {
    int count = 0;
    for (int age = 0; age < MOST_CHECKPOINTS && age < count + 3; age++)
        if (file_exists(checkpoint_path(self, &self->memory, age)))
            count = age + 1;
    return count;
}

static plunge_status load_last_good(run *self, plunge_error *error) {
    plunge_error faults = {""};
    for (int age = 0, count = checkpoint_count(self); age < count; age++) {
        const char *path = checkpoint_path(self, &self->memory, age), *saved_deck = NULL;
        bool is_newer = false;
        if (!file_exists(path))
            continue;
        const plunge_status status =
            checkpoint_read(&self->memory, path, &saved_deck, &self->saved, &is_newer, error);
        if (status == PLUNGE_OK) {
            PLUNGE_TRY(compare_settings(self, path, saved_deck, error));
            run_tell(self, faults.message[0] ? WARNING : NOTE, "%sresuming from %s", faults.message,
                     path);
            self->saved.changed |= age > 0;
            return set_checkpoints_aside(self, age, "unusable", error);
        }
        if (is_newer || status != PLUNGE_BAD_INPUT)
            return status;
        plunge_error_set(&faults, "%s%s; ", faults.message, error->message);
    }
    if (faults.message[0])
        return PLUNGE_REFUSE(error,
                             "%sno good checkpoint is left to fall back on. Use --fresh to move "
                             "that aside and start over",
                             faults.message);
    return PLUNGE_OK;
}

static plunge_status add_later_work(records *saved, const records *later, plunge_error *error) {
    for (const record *one = later->all; one < later->all + later->count; one++) {
        const record *own = records_find(saved, one->label.name);
        const record_parts parts = {.result = one->values,
                                    .state = one->values + one->label.result_size,
                                    .reads = one->reads};
        if (!own || !own->label.is_finished)
            PLUNGE_TRY(records_put(saved, &one->label, parts, error));
    }
    return PLUNGE_OK;
}

/* The output folder may have a checkpoint of its own. If that has the same deck as the given one,
 * its work is added. Otherwise it is moved aside. */
static plunge_status merge_with_folder(run *self, const char *given_deck, plunge_error *error) {
    const char *path = checkpoint_path(self, &self->memory, 0), *deck_there = NULL;
    records there = {0};
    bool is_newer = false;
    plunge_status status =
        checkpoint_read(&self->memory, path, &deck_there, &there, &is_newer, NULL);
    if (status != PLUNGE_OK)
        status = set_checkpoints_aside(self, 1, is_newer ? "old" : "unusable", error);
    else if (strcmp(deck_there, given_deck) == 0 || strcmp(deck_there, self->saved_deck) == 0)
        status = add_later_work(&self->saved, &there, error);
    else
        status = set_checkpoints_aside(self, checkpoint_count(self), "old", error);
    records_free(&there);
    return status;
}

static plunge_status load_given(run *self, plunge_error *error) {
    const char *path = self->given_checkpoint, *given_deck = NULL;
    bool is_newer = false;
    PLUNGE_TRY(checkpoint_read(&self->memory, path, &given_deck, &self->saved, &is_newer, error));
    PLUNGE_TRY(compare_settings(self, path, given_deck, error));
    run_tell(self, NOTE, "resuming from %s", path);
    PLUNGE_TRY(merge_with_folder(self, given_deck, error));
    /* Again, since the records that came from the folder may lack their reads too. */
    PLUNGE_TRY(compare_settings(self, path, given_deck, error));
    self->saved.changed = true;
    return save_checkpoint(self, error);
}

plunge_status load_saved_work(run *self, plunge_error *error) {
    self->saved.changed = true;
    if (self->job.fresh)
        return set_checkpoints_aside(self, checkpoint_count(self), "old", error);
    return self->given_checkpoint ? load_given(self, error) : load_last_good(self, error);
}
