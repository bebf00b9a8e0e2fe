/* Ranks meet in rounds. Each then has every record, so all of them finish a module alike. */
#include "run.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    rank_report report;
    size_t record_count; /* each follows as a label and its values */
} message_head;

static size_t values_size(const record_label *label) {
    return (label->result_size + label->state_size) * sizeof(double);
}

static char *append(char *end, const void *bytes, size_t size) {
    return (char *)memcpy(end, bytes, size) + size;
}

/* NULL when memory runs out. */
static char *pack(records *saved, const rank_report *report, size_t *size) {
    message_head head = {.report = *report};
    *size = sizeof head;
    for (size_t k = 0; k < saved->count; k++)
        if (saved->all[k].is_news) {
            head.record_count++;
            *size += sizeof(record_label) + values_size(&saved->all[k].label);
        }
    char *message = malloc(*size);
    char *end = message ? append(message, &head, sizeof head) : NULL;
    for (size_t k = 0; message && k < saved->count; k++) {
        record *news = &saved->all[k];
        if (news->is_news)
            end = append(append(end, &news->label, sizeof news->label), news->values,
                         values_size(&news->label));
        news->is_news = false;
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
    all->cost_done += one->cost_done;
}

static void unpack(run *self, const char *messages, rank_report *all) {
    for (int rank = 0; rank < self->job->ranks->count; rank++) {
        message_head head;
        memcpy(&head, messages, sizeof head);
        messages += sizeof head;
        merge_report(all, &head.report);
        for (size_t k = 0; k < head.record_count; k++) {
            record_label label;
            memcpy(&label, messages, sizeof label);
            const char *values = messages + sizeof label;
            /* A record lost to lack of memory shows later, as an item that is not finished. */
            if (rank != self->job->ranks->rank)
                records_put(&self->saved, &label, values,
                            values + label.result_size * sizeof(double), false, NULL);
            messages = values + values_size(&label);
        }
    }
}

void exchange_reports(run *self, rank_report *report) {
    const plunge_ranks *ranks = self->job->ranks;
    if (!ranks || ranks->count == 1)
        return;
    if (report->status != PLUNGE_OK && ranks->rank > 0)
        plunge_in_context(report->status, &report->error, "rank %d", ranks->rank);
    size_t size = 0, total = 0;
    pthread_mutex_lock(&self->mutex);
    char *message = pack(&self->saved, report, &size);
    pthread_mutex_unlock(&self->mutex);
    const message_head failure = {{PLUNGE_FAILED, .error = {"out of memory"}}, 0};
    char *messages = message ? ranks->gather(message, size, &total)
                             : ranks->gather(&failure, sizeof failure, &total);
    *report = messages ? (rank_report){0} : failure.report;
    pthread_mutex_lock(&self->mutex);
    if (messages)
        unpack(self, messages, report);
    pthread_mutex_unlock(&self->mutex);
    free(messages);
    free(message);
}

plunge_status agree(run *self, plunge_status status, plunge_error *error) {
    rank_report report = {.status = status};
    if (status != PLUNGE_OK)
        report.error = *error;
    exchange_reports(self, &report);
    if (report.status != PLUNGE_OK)
        *error = report.error;
    return report.status;
}
