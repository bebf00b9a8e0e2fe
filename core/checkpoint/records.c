#include "records.h"

#include <stdlib.h>
#include <string.h>

static size_t index_of(const records *saved, const char *name) {
    size_t k = 0;
    while (k < saved->count && strcmp(saved->all[k].label.name, name) != 0)
        k++;
    return k;
}

const record *records_find(const records *saved, const char *name) {
    const size_t k = index_of(saved, name);
    return k < saved->count ? &saved->all[k] : NULL;
}

plunge_status records_put(records *saved, const record_label *label, const void *result,
                          const void *state, bool is_news, plunge_error *error) {
    const size_t k = index_of(saved, label->name);
    if (k == saved->count) {
        record *larger = realloc(saved->all, (k + 1) * sizeof *larger);
        if (!larger)
            return PLUNGE_NO_MEMORY(error);
        saved->all = larger;
        larger[k].values = NULL;
    }
    double *values = malloc((label->result_size + label->state_size + 1) * sizeof *values);
    if (!values)
        return PLUNGE_NO_MEMORY(error);
    memcpy(values, result, label->result_size * sizeof *values);
    if (label->state_size)
        memcpy(values + label->result_size, state, label->state_size * sizeof *values);
    free(saved->all[k].values);
    saved->all[k] = (record){*label, values, is_news};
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
