/* The life of an item: planned, fingerprinted, computed, saved and recalled. */
#include "core/common/hash.h"
#include "core/common/text.h"
#include "core/framework/store/results.h"
#include "run.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Even a very short run should get somewhere. So after its start, and after each save, an item is
 * not asked to give up for this long, in which a quick one reaches its next yield. */
static const double GRACE_SECONDS = 0.25;

/* A run may end without waiting for an item's next yield, so the state is copied this often. */
static const double SECONDS_BETWEEN_COPIES = 0.5;

/* Of the module's code, its own keys and the shared ones. Keys at their defaults are left out, so
 * that a key added in a later release spoils no checkpoint. */
static uint64_t hash_settings(const plunge_task *task) {
    const deck *input = &task->pass->input;
    const uint64_t code[] = {task->module->revision, task->known->plugin_hash};
    uint64_t hash = hash_bytes(HASH_START, code, sizeof code);
    for (size_t k = 0; k < input->setting_count; k++) {
        const deck_setting *setting = &input->settings[k];
        const bool applies = strcmp(setting->section, task->module->name) == 0 ||
                             is_shared_section(setting->section);
        /* The spin is marked `keeps_work` because each spin has its own items. It still counts. */
        const bool matters = !setting->option->keeps_work || setting->option == input->list_option;
        if (!applies || !matters || setting->is_default)
            continue;
        hash = hash_text(hash, setting->option->name);
        hash = deck_names_files(setting) ? hash_number(hash, setting->contents)
                                         : hash_text(hash, setting->text);
    }
    return hash;
}

/* All that is known of an item's inputs before it runs. `declared` is its plan's `reads`. */
static plunge_status fingerprint(const plunge_task *task, const char *declared, uint64_t *hash,
                                 plunge_error *error) {
    const plunge_results *inputs = task->pass->results;
    *hash = hash_settings(task);
    /* An item of a module that gathers may read anything, at any spin. */
    for (size_t k = 0; k < plunge_sweep_count(task); k++)
        *hash = hash_number(*hash, results_hash(plunge_sweep_results(task, k)));
    if (!declared && (task->module->needs || task->known->traits.optional_needs))
        *hash = hash_all(*hash, inputs);
    for (word_list list = {.rest = declared}; text_next_word(&list);) {
        if (!plunge_results_find(inputs, list.word) &&
            !plunge_results_find_array(inputs, list.word))
            return PLUNGE_FAIL(error, "an item reads %s, which no earlier module gave", list.word);
        *hash = hash_by_name(*hash, inputs, list.word);
    }
    return PLUNGE_OK;
}

/* "module key", or with a spin "module key at spin 0.7". False if that does not fit. */
static bool name_record(const plunge_task *task, const char *key, record_label *label) {
    const run_pass *pass = task->pass;
    const bool is_spinning = pass->spin != 0;
    return snprintf(label->name, sizeof label->name, "%s %s%s%s", task->module->name, key,
                    is_spinning ? RECORD_SPIN_MARK : "",
                    is_spinning ? spin_setting(&pass->input)->text : "") < (int)sizeof label->name;
}

plunge_status plunge_add_item(plunge_task *task, const plunge_item_plan *plan,
                              plunge_error *error) {
    record_label label = {.result_size = plan->result_size};
    if (!plan->key || !task->module->compute || !name_record(task, plan->key, &label))
        return PLUNGE_FAIL(error, "an item needs a short key, and its module a `compute`");
    for (size_t k = 0; k < task->item_count; k++)
        if (strcmp(task->items[k].label.name, label.name) == 0)
            return PLUNGE_FAIL(error, "two items have the key %s", plan->key);
    PLUNGE_TRY(fingerprint(task, plan->reads, &label.fingerprint, error));

    arena *memory = &task->run->memory;
    plunge_item *items = arena_grow(memory, task->items, task->item_count, sizeof *items);
    void *data = arena_copy(memory, plan->data, plan->data_size);
    double *result = arena_alloc(memory, plan->result_size, sizeof *result);
    if (!items || !data || !result)
        return PLUNGE_NO_MEMORY(error);
    const double cost = plan->cost > 0 && isfinite(plan->cost) ? plan->cost : 1;
    items[task->item_count++] =
        (plunge_item){.task = task, .label = label, .cost = cost, .data = data, .result = result};
    task->items = items;
    return PLUNGE_OK;
}

const plunge_item *plunge_task_item(const plunge_task *task, size_t index) {
    return index < task->item_count ? &task->items[index] : NULL;
}

const void *plunge_item_data(const plunge_item *item) {
    return item->data;
}

double *plunge_item_result(const plunge_item *item) {
    return item->result;
}

const double *plunge_item_resume(const plunge_item *item, size_t *state_size) {
    if (state_size)
        *state_size = item->resumed_size;
    return item->resumed_state;
}

bool item_is_outdated(const plunge_item *item) {
    const run *self = item->task->run;
    const record *found = records_find(&self->saved, item->label.name);
    if (!found)
        return false;
    const record_label *label = &found->label;
    return label->fingerprint != item->label.fingerprint ||
           label->result_size != item->label.result_size ||
           (label->reads_hash && label->reads_hash != reads_hash(found->reads, item->task->pass));
}

void item_adopt_record(const plunge_item *item) {
    const run *self = item->task->run;
    record *found = records_find(&self->saved, item->label.name);
    found->label.fingerprint = item->label.fingerprint;
    found->label.reads_hash = reads_hash(found->reads, item->task->pass);
}

static const char *spin_in(const char *record_name) {
    const char *mark = strstr(record_name, RECORD_SPIN_MARK);
    return mark ? mark : "";
}

size_t count_unplanned_records(const plunge_task *task) {
    const records *saved = &task->run->saved;
    const char *sample = task->items[0].label.name;
    size_t count = 0;
    for (const record *one = saved->all; one < saved->all + saved->count; one++)
        count += strncmp(one->label.name, sample, strlen(task->module->name) + 1) == 0 &&
                 strcmp(spin_in(one->label.name), spin_in(sample)) == 0;
    for (size_t k = 0; k < task->item_count; k++)
        count -= records_find(saved, task->items[k].label.name) != NULL;
    return count;
}

static const record *record_of(const plunge_item *item) {
    const record *found = records_find(&item->task->run->saved, item->label.name);
    return found && !found->is_outdated ? found : NULL;
}

bool item_recall(plunge_item *item) {
    const record *found = record_of(item);
    if (!found || !found->label.is_finished)
        return false;
    memcpy(item->result, found->values, item->label.result_size * sizeof(double));
    return true;
}

/* What `check` and `plan` read counts too, since they may have passed it on to the item. */
static plunge_status put_record(const plunge_item *item, record_label label, const double *state,
                                plunge_error *error) {
    run *self = item->task->run;
    reads *noted = item->noted;
    reads_merge(noted, item->task->noted->lines);
    if (noted->has_failed || item->task->noted->has_failed)
        return PLUNGE_NO_MEMORY(error);
    label.reads_length = noted->length;
    label.reads_hash = reads_hash(noted->lines, item->task->pass);
    return records_put(
        &self->saved, &label,
        (record_parts){.result = item->result, .state = state, .reads = noted->lines}, error);
}

static plunge_status save(plunge_item *item, const double *state, size_t state_size,
                          bool is_finished, plunge_error *error) {
    run *self = item->task->run;
    record_label label = item->label;
    label.state_size = state_size;
    label.is_finished = is_finished;
    item->saved_at = seconds_now();
    pthread_mutex_lock(&self->mutex);
    /* After a misuse, such as asking for an undeclared option, the result may be wrong. */
    const plunge_status status =
        self->misuse[0] ? PLUNGE_OK : put_record(item, label, state, error);
    pthread_mutex_unlock(&self->mutex);
    return status;
}

plunge_status plunge_item_yield(plunge_item *item, double share_done, const double *state,
                                size_t state_size, plunge_error *error) {
    run *self = item->task->run;
    const bool stopping = self->stopping;
    item->share_done = fmin(fmax(share_done, 0), 1);
    const double interval = fmin(SECONDS_BETWEEN_COPIES, self->checkpoint_interval / 4);
    if (state && state_size && (stopping || seconds_now() - item->saved_at >= interval))
        PLUNGE_TRY(save(item, state, state_size, false, error));
    return stopping ? PLUNGE_STOPPED : PLUNGE_OK;
}

bool plunge_item_must_stop(const plunge_item *item) {
    return item->task->run->stopping && seconds_now() - item->saved_at > GRACE_SECONDS;
}

static void restore(plunge_item *item, arena *memory) {
    run *self = item->task->run;
    const size_t size = item->label.result_size;
    pthread_mutex_lock(&self->mutex);
    const record *found = record_of(item);
    if (found && (item->resumed_state = arena_copy(memory, found->values + size,
                                                   found->label.state_size * sizeof(double)))) {
        item->resumed_size = found->label.state_size;
        memcpy(item->result, found->values, size * sizeof(double));
        reads_merge(item->noted, found->reads);
    }
    pthread_mutex_unlock(&self->mutex);
}

static plunge_status compute_and_save(plunge_item *item, plunge_error *error) {
    plunge_error_set(error, "it failed, and gave no reason");
    plunge_task own = *item->task;
    own.noted = item->noted;
    own.is_in_compute = true;
    PLUNGE_TRY(own.module->compute(&own, item, error));
    for (size_t k = 0; k < item->label.result_size; k++)
        if (!isfinite(item->result[k]))
            return PLUNGE_FAIL(error, "entry %zu of its result is not finite", k);
    item->share_done = 1;
    return save(item, NULL, 0, true, error);
}

plunge_status item_compute(plunge_item *item, plunge_error *error) {
    run *self = item->task->run;
    arena scratch = {0};
    reads noted;
    if (!reads_begin(&noted, item->task->pass->results, &self->mutex))
        return PLUNGE_NO_MEMORY(error);
    item->noted = &noted;
    restore(item, &scratch);
    item->saved_at = seconds_now();
    const plunge_status status = compute_and_save(item, error);
    item->resumed_state = NULL;
    item->noted = NULL;
    reads_end(&noted);
    arena_free(&scratch);
    return plunge_in_context(status, error, "item %s", strchr(item->label.name, ' ') + 1);
}
