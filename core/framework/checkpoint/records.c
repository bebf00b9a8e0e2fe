#include "records.h"

#include <stdlib.h>
#include <string.h>

static size_t index_of(const records *saved, const char *name) {
    size_t k = 0;
    while (k < saved->count && strcmp(saved->all[k].label.name, name) != 0)
        k++;
    return k;
}

record *records_find(const records *saved, const char *name) {
    const size_t k = index_of(saved, name);
    return k < saved->count ? &saved->all[k] : NULL;
}

static bool holds_the_same(const record *old, const record_label *label, const double *values) {
    return old->label.fingerprint == label->fingerprint &&
           old->label.reads_hash == label->reads_hash &&
           old->label.result_size == label->result_size &&
           old->label.state_size == label->state_size &&
           memcmp(old->values, values, (label->result_size + label->state_size) * sizeof *values) ==
               0;
}

plunge_status records_put(records *saved, const record_label *label, record_parts parts,
                          plunge_error *error) {
    const size_t k = index_of(saved, label->name);
    if (k == saved->count) {
        record *larger = realloc(saved->all, (k + 1) * sizeof *larger);
        if (!larger)
            return PLUNGE_NO_MEMORY(error);
        saved->all = larger;
        larger[k].values = NULL;
    }
    const size_t count = label->result_size + label->state_size;
    double *values = calloc(count * sizeof *values + label->reads_length + 1, 1);
    if (!values)
        return PLUNGE_NO_MEMORY(error);
    char *reads = (char *)(values + count);
    memcpy(values, parts.result, label->result_size * sizeof *values);
    if (label->state_size)
        memcpy(values + label->result_size, parts.state, label->state_size * sizeof *values);
    if (label->reads_length)
        memcpy(reads, parts.reads, label->reads_length);
    saved->has_new_work |= k == saved->count || !holds_the_same(&saved->all[k], label, values);
    free(saved->all[k].values);
    saved->all[k] = (record){.label = *label, .values = values, .reads = reads, .is_unsent = true};
    saved->count += k == saved->count;
    saved->changed = true;
    return PLUNGE_OK;
}

void records_free(records *saved) {
    for (size_t k = 0; k < saved->count; k++)
        free(saved->all[k].values);
    free(saved->all);
    *saved = (records){0};
}
