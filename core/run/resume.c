/* Finding the last good checkpoint, and deciding whether the deck may use its work. */
#include "../checkpoint/checkpoint.h"
#include "../files/files.h"
#include "run.h"

#include <string.h>

static bool has_work_of(const run *self, const char *section) {
    const size_t length = strlen(section);
    for (size_t k = 0; k < self->saved.count; k++) {
        const char *name = self->saved.all[k].label.name;
        if (strcmp(section, "solver") == 0 ||
            (strncmp(name, section, length) == 0 && name[length] == ' '))
            return true;
    }
    return false;
}

static bool is_in_use(const run *self, const char *section) {
    for (size_t k = 0; k < self->task_count; k++)
        if (strcmp(self->tasks[k].module->name, section) == 0)
            return self->tasks[k].is_active;
    return true;
}

static plunge_status compare_settings(run *self, const char *path, const char *saved_deck,
                                      plunge_error *error) {
    deck old = {.memory = &self->memory, .path = path};
    deck_parse(&old, saved_deck);
    for (size_t k = 0; k < self->input.setting_count; k++) {
        const deck_setting *now = &self->input.settings[k];
        const deck_entry *entry = deck_find_entry(&old, now->section, now->option->name);
        if (!entry || now->option->keeps_work || !is_in_use(self, now->section) ||
            !has_work_of(self, now->section))
            continue;
        deck_setting then = *now;
        if (deck_convert(&old, entry->value, &then, NULL) != PLUNGE_OK ||
            strcmp(then.text, now->text) != 0)
            deck_fault(&self->input,
                       "%s: %s.%s is %s, but the work saved in %s has %s. Put it back, choose "
                       "another folder with -o, or start over with --fresh",
                       now->origin, now->section, now->option->name,
                       *now->text ? now->text : "empty", path,
                       *entry->value ? entry->value : "it empty");
    }
    self->saved.changed = strcmp(saved_deck, self->resolved_deck) != 0;
    return deck_verdict(&self->input, error);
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

/* A kill while they were being renamed can leave a gap of one. */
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
            self->saved.changed |= age > 0 || self->given_checkpoint;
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

plunge_status load_saved_work(run *self, plunge_error *error) {
    self->saved.changed = true;
    if (self->job->fresh)
        return set_checkpoints_aside(self, checkpoint_count(self), "old", error);
    if (self->given_checkpoint) {
        const char *saved_deck = NULL;
        bool is_newer = false;
        PLUNGE_TRY(checkpoint_read(&self->memory, self->given_checkpoint, &saved_deck, &self->saved,
                                   &is_newer, error));
        PLUNGE_TRY(compare_settings(self, self->given_checkpoint, saved_deck, error));
        self->saved.changed = true;
    }
    return load_last_good(self, error);
}
