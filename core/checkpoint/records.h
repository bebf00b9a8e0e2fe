/* The saved work of a run: a record for each item that is finished or under way. */
#ifndef CORE_CHECKPOINT_RECORDS_H
#define CORE_CHECKPOINT_RECORDS_H

#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { RECORD_NAME_SIZE = 128 };

typedef struct {
    char name[RECORD_NAME_SIZE]; /* "module key" */
    uint64_t fingerprint;        /* of all that the item depends on */
    uint64_t result_size, state_size, is_finished;
} record_label;

typedef struct {
    record_label label;
    double *values; /* the result, then the state */
    bool is_news;   /* to the other ranks */
} record;

typedef struct {
    record *all;
    size_t count;
    bool changed; /* since the last checkpoint */
} records;

const record *records_find(const records *saved, const char *name);

/* Copies a record in, in place of any of the same name. */
plunge_status records_put(records *saved, const record_label *label, const void *result,
                          const void *state, bool is_news, plunge_error *error);

void records_free(records *saved);

#endif
