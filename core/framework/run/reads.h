/* Modules reach options and variables only through their task, so the core can note all that an
 * item reads. Its saved work is good for as long as those have the same values. */
#ifndef CORE_FRAMEWORK_RUN_READS_H
#define CORE_FRAMEWORK_RUN_READS_H

#include "core/framework/deck/deck.h"

#include <pthread.h>

typedef struct run_pass run_pass;

typedef struct {
    pthread_mutex_t *mutex; /* a module may have threads of its own */
    char *lines;            /* such as "option waveform.charge", each ended by a line break */
    size_t length;
    bool has_failed;        /* memory ran out, so a line is missing */
    plunge_results *inputs; /* the results, through a view that notes each reading */
} reads;

/* The view points to the struct, so do not move it afterwards. False without memory. */
bool reads_begin(reads *noted, const plunge_results *results, pthread_mutex_t *mutex);
void reads_end(reads *noted);

void reads_note_option(reads *noted, const deck_setting *setting);
void reads_note_announcement(reads *noted, const char *name);

/* Adds the lines that it does not have yet. The caller holds the mutex. */
void reads_merge(reads *noted, const char *lines);

/* A hash of the present values of all that the lines name. Never 0. */
uint64_t reads_hash(const char *lines, const run_pass *pass);

/* Adds the variable or array of that name to a hash. If there is none the hash stays as it is. */
uint64_t hash_by_name(uint64_t hash, const plunge_results *results, const char *name);

/* Adds every variable and array. */
uint64_t hash_all(uint64_t hash, const plunge_results *results);

#endif
