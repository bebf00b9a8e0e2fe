/* MPI ranks exchange their new records at regular times. Each then has every record, so all of them
 * finish a module with the same results. */
#include "core/common/hash.h"
#include "run.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    rank_report report;
    size_t record_count; /* each follows as a label, its values and its reads */
} message_head;

static size_t values_size(const record_label *label) {
    return (label->result_size + label->state_size) * sizeof(double);
}

static char *append(char *end, const void *bytes, size_t size) {
    return (char *)memcpy(end, bytes, size) + size;
}

static bool is_to_send(const record *one, bool with_states) {
    return one->is_unsent && (one->label.is_finished || with_states);
}

/* The report and the unsent records, as one message. NULL when memory runs out. */
static char *pack(records *saved, const rank_report *report, bool with_states, size_t *size) {
    message_head head = {.report = *report};
    *size = sizeof head;
    for (size_t k = 0; k < saved->count; k++)
        if (is_to_send(&saved->all[k], with_states)) {
            head.record_count++;
            const record_label *label = &saved->all[k].label;
            *size += sizeof *label + values_size(label) + label->reads_length;
        }
    char *message = malloc(*size);
    char *end = message ? append(message, &head, sizeof head) : NULL;
    for (size_t k = 0; message && k < saved->count; k++) {
        record *one = &saved->all[k];
        if (is_to_send(one, with_states)) {
            end = append(end, &one->label, sizeof one->label);
            end = append(end, one->values, values_size(&one->label));
            end = append(end, one->reads, one->label.reads_length);
            one->is_unsent = false;
        }
    }
    return message;
}

static void merge_report(rank_report *all, const rank_report *one) {
    if (all->status == PLUNGE_OK && one->status != PLUNGE_OK) {
        all->status = one->status;
        all->error = one->error;
    }
    all->is_busy |= one->is_busy;
    all->wants_stop |= one->wants_stop;
    all->is_overdue |= one->is_overdue;
    all->cost_done += one->cost_done;
}

/* A record lost to lack of memory shows later, as an item that is not finished. */
static void receive(run *self, const plunge_task *task, const record_label *label,
                    const char *values) {
    const record_parts parts = {.result = values,
                                .state = values + label->result_size * sizeof(double),
                                .reads = values + values_size(label)};
    if (records_put(&self->saved, label, parts, NULL) != PLUNGE_OK)
        return;
    records_find(&self->saved, label->name)->is_unsent = false;
    for (size_t k = 0; task && k < task->item_count; k++)
        if (strcmp(task->items[k].label.name, label->name) == 0)
            item_adopt_record(&task->items[k]);
}

static void unpack(run *self, const plunge_task *task, const char *messages, rank_report *all) {
    for (int rank = 0; rank < self->job.ranks->count; rank++) {
        message_head head;
        memcpy(&head, messages, sizeof head);
        messages += sizeof head;
        merge_report(all, &head.report);
        for (size_t k = 0; k < head.record_count; k++) {
            record_label label;
            memcpy(&label, messages, sizeof label);
            const char *values = messages + sizeof label;
            if (rank != self->job.ranks->rank)
                receive(self, task, &label, values);
            messages = values + values_size(&label) + label.reads_length;
        }
    }
}

void exchange_reports(run *self, const plunge_task *task, rank_report *report) {
    const plunge_ranks *ranks = self->job.ranks;
    if (!ranks || ranks->count == 1)
        return;
    if (report->status != PLUNGE_OK && ranks->rank > 0)
        plunge_in_context(report->status, &report->error, "rank %d", ranks->rank);
    /* The states of unfinished items are large, so they go only as often as checkpoints need. */
    const bool with_states =
        self->stopping || seconds_now() - self->states_sent_at >= self->checkpoint_interval / 4;
    if (with_states)
        self->states_sent_at = seconds_now();
    size_t size = 0, total = 0;
    pthread_mutex_lock(&self->mutex);
    char *message = pack(&self->saved, report, with_states, &size);
    pthread_mutex_unlock(&self->mutex);
    const message_head failure = {.report = {.status = PLUNGE_FAILED, .error = {"out of memory"}}};
    char *messages = message ? ranks->gather(message, size, &total)
                             : ranks->gather(&failure, sizeof failure, &total);
    *report = messages ? (rank_report){0} : failure.report;
    pthread_mutex_lock(&self->mutex);
    if (messages)
        unpack(self, task, messages, report);
    pthread_mutex_unlock(&self->mutex);
    free(messages);
    free(message);
}

plunge_status agree(run *self, plunge_status status, plunge_error *error) {
    rank_report report = {.status = status};
    if (status != PLUNGE_OK)
        report.error = *error;
    exchange_reports(self, NULL, &report);
    if (report.status != PLUNGE_OK)
        *error = report.error;
    return report.status;
}

plunge_status take_from_first(const run *self, void *bytes, size_t size, plunge_error *error) {
    const plunge_ranks *ranks = self->job.ranks;
    if (!ranks || ranks->count == 1)
        return PLUNGE_OK;
    size_t total = 0;
    void *all = ranks->gather(bytes, size, &total);
    if (!all)
        return PLUNGE_NO_MEMORY(error);
    memcpy(bytes, all, size);
    free(all);
    return PLUNGE_OK;
}

static bool differs_from_first(const run *self, uint64_t own) {
    uint64_t first = own;
    return take_from_first(self, &first, sizeof first, NULL) != PLUNGE_OK || first != own;
}

plunge_status compare_decks(run *self, plunge_error *error) {
    static const char ADVICE[] = "every rank needs the same deck, overrides, files and plunge";
    uint64_t modules = hash_text(HASH_START, plunge_version());
    for (size_t k = 0; k < self->module_count; k++)
        modules = hash_number(hash_number(modules, self->modules[k].plugin_hash),
                              self->modules[k].is_active);
    plunge_status status = PLUNGE_OK;
    if (differs_from_first(self, hash_number(modules, self->input.setting_count)))
        status = PLUNGE_REFUSE(error, "its modules are not those of rank 0; %s", ADVICE);
    PLUNGE_TRY(agree(self, status, error));
    for (size_t k = 0; k < self->input.setting_count; k++) {
        const deck_setting *setting = &self->input.settings[k];
        if (differs_from_first(self, deck_setting_hash(setting)) && status == PLUNGE_OK)
            status = PLUNGE_REFUSE(error, "%s.%s is not as on rank 0; %s", setting->section,
                                   setting->option->name, ADVICE);
    }
    return agree(self, status, error);
}

plunge_status compare_plans(const plunge_task *task, plunge_error *error) {
    uint64_t plan = HASH_START;
    for (size_t k = 0; k < task->item_count; k++)
        plan = hash_number(hash_text(plan, task->items[k].label.name),
                           task->items[k].label.result_size);
    plunge_status status = PLUNGE_OK;
    if (differs_from_first(task->run, plan))
        status = PLUNGE_FAIL(error, "its items are not those of rank 0; a plan must be the same on "
                                    "every rank");
    return agree(task->run, status, error);
}
