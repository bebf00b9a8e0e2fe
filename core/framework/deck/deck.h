/* A deck: first the entries as typed, then the settings that they make of the declared options.
 * Faults are collected, so that the user sees all of them at once. */
#ifndef CORE_FRAMEWORK_DECK_DECK_H
#define CORE_FRAMEWORK_DECK_DECK_H

#include "core/common/arena.h"

#include <plunge/task.h>

enum { DECK_MAX_BYTES = 1 << 20, DECK_MAX_ENTRIES = 4096, DECK_LONGEST_LIST = 200 };

typedef struct {
    const char *section, *key, *value; /* a section's heading has no key */
    const char *origin;                /* "file:line" or "command line" */
    bool is_override;
} deck_entry;

typedef struct {
    const char *section;
    const plunge_option *option;
    const char *text;   /* in one standard spelling; NULL if required and missing */
    double number;      /* or the index of a choice; NaN for "auto" */
    const double *list; /* the numbers of the option that takes a list, rising */
    size_t list_length;
    const char *origin;
    bool is_default;
    bool has_moved;    /* one of its files was found elsewhere than a checkpoint says */
    uint64_t contents; /* a hash of its files */
} deck_setting;

typedef struct {
    arena *memory;
    const char *path;
    bool is_saved;                    /* the path is a checkpoint's */
    const plunge_option *list_option; /* the one real option that may hold several numbers */
    deck_entry *entries;
    deck_setting *settings;
    size_t entry_count, setting_count, fault_count;
    plunge_error faults;
} deck;

void deck_parse(deck *input, const char *text);
void deck_override(deck *input, const char *assignment);
const deck_entry *deck_find_entry(const deck *input, const char *section, const char *key);
bool deck_mentions(const deck *input, const char *section);

/* Makes a setting of each option, from the entries or the default. */
void deck_declare(deck *input, const char *section, const plunge_option *options);
const deck_setting *deck_find_setting(const deck *input, const char *section, const char *key);

/* Gives each key of the section that the deck leaves out the value of the same key in another. */
void deck_take_defaults(deck *input, const char *section, const char *from);

/* Adds a fault for each unknown section or key. `sections` names the known ones, between spaces. */
void deck_check_names(deck *input, const char *sections);

/* The settings of those sections, as a deck that reads back the same. NULL without memory. */
const char *deck_format(const deck *input, const char *sections);

/* Adds a line to the deck's faults. */
void deck_fault(deck *input, const char *format, ...) PLUNGE_PRINTF(2);

/* Refuses the deck if it has a fault. */
plunge_status deck_report_faults(const deck *input, plunge_error *error);

bool deck_names_files(const deck_setting *setting);

/* A hash of its value. A file counts by its contents, and not by its path. */
uint64_t deck_setting_hash(const deck_setting *setting);

/* Fills a setting's text and number from a value as typed. */
plunge_status deck_convert(const deck *input, const char *typed, deck_setting *setting,
                           plunge_error *error);

/* Makes a deck to read settings from, in which the list has only its entry of that index. */
plunge_status deck_pick_from_list(const deck *input, size_t index, deck *picked,
                                  plunge_error *error);

/* paths.c: the same for the names of files. Overwrites `typed`. */
plunge_status deck_convert_files(const deck *input, char *typed, deck_setting *setting,
                                 plunge_error *error);

#endif
