/* The saved work of a run: a record for each item that is finished or under way. */
#ifndef CORE_FRAMEWORK_CHECKPOINT_RECORDS_H
#define CORE_FRAMEWORK_CHECKPOINT_RECORDS_H

#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { RECORD_NAME_SIZE = 128 };

/* With a spin, a record's name ends in this and the spin. */
#define RECORD_SPIN_MARK " at spin "

typedef struct {
    char name[RECORD_NAME_SIZE]; /* "module key" */
    uint64_t fingerprint;        /* of the module, its options and what the plan declares */
    uint64_t result_size, state_size, is_finished;
    uint64_t reads_hash; /* of the values that were read; 0 if the checkpoint has no reads */
    uint64_t reads_length;
} record_label;

typedef struct {
    record_label label;
    double *values;    /* the result, then the state */
    const char *reads; /* what was read, a line for each */
    bool is_unsent;    /* the other ranks do not have it yet */
    bool is_outdated;
} record;

/* Pointers to a record's contents, which need not be aligned. */
typedef struct {
    const void *result, *state, *reads;
} record_parts;

typedef struct {
    record *all;
    size_t count;
    bool changed;      /* since the last checkpoint */
    bool has_new_work; /* a record was put that is not just what was there */
} records;

record *records_find(const records *saved, const char *name);

/* Copies a record in, in place of any of the same name. It begins as unsent. */
plunge_status records_put(records *saved, const record_label *label, record_parts parts,
                          plunge_error *error);

void records_free(records *saved);

#endif
