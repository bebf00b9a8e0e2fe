/* The state of one run, which the files of this folder share. */
#ifndef CORE_FRAMEWORK_RUN_RUN_H
#define CORE_FRAMEWORK_RUN_RUN_H

#include "core/framework/checkpoint/records.h"
#include "reads.h"

#include <plunge/run.h>

#include <pthread.h>

typedef struct run run;

struct plunge_item {
    plunge_task *task;
    record_label label;
    double cost;
    void *data;
    double *result;
    _Atomic double share_done;

    reads *noted; /* these hold while it is being computed */
    const double *resumed_state;
    size_t resumed_size;
    double saved_at;
};

struct plunge_task {
    run *run;
    const plunge_module *module;
    const char *source; /* the plugin's path, or NULL */
    uint64_t source_hash;
    bool is_active, withholds_products;
    uint64_t judged_force; /* a hash of its samples, so that a warning is given once */
    plunge_item *items;
    size_t item_count;
    reads *noted;     /* `compute` gets a copy of the task, with the item's own */
    bool is_an_items; /* in that copy */
};

struct run {
    const plunge_job *job;
    arena memory;
    deck input;
    const char *resolved_deck;
    const char *saved_deck;       /* the same, but for what applies to this run alone */
    const char *typed_wall_time;  /* before any override */
    const char *given_checkpoint; /* in place of a deck, or NULL */

    plunge_task *tasks; /* one for each module known, built-in ones first */
    size_t task_count;
    size_t *order; /* of the active tasks */
    size_t order_count;
    void **libraries;
    size_t library_count;

    const char *folder;
    int lock_file;
    double started_at, checkpoint_at, checkpoint_interval;
    plunge_results *results;

    atomic_bool stopping;
    pthread_mutex_t mutex; /* guards what follows while there are workers */
    records saved;
    char misuse[256]; /* what a module asked for without declaring it */
};

/* Ends with NULL. The list is in modules/, since the core names no module. */
extern const plunge_module *const builtin_modules[];

/* sections.c: the options of the core itself, in the form of modules. Ends with NULL. */
extern const plunge_module *const core_sections[];

/* registry.c: makes a task of each module and declares its options. Faults go to the deck. */
void register_modules(run *self);
void close_modules(run *self);

/* order.c: chooses the active tasks and orders them. Faults go to the deck. */
void order_tasks(run *self);
/* Whether every giver of some product that the task needs withholds it. */
bool is_starved(const run *self, const plunge_task *task);

/* prepare.c */
plunge_status read_deck(run *self, plunge_error *error);
plunge_status check_deck(run *self, plunge_error *error);

/* task.c */
/* Calls `check`, `plan` or `finish`, which may be NULL. */
plunge_status call_module(plunge_task *task,
                          plunge_status (*callback)(plunge_task *, plunge_error *),
                          plunge_error *error);
/* Fails if the module has asked for an option that it did not declare. */
plunge_status check_misuse(const run *self, const plunge_module *module, plunge_status status,
                           plunge_error *error);
bool is_first_rank(const run *self);
typedef enum { NOTE, WARNING } loudness;
void run_tell(const run *self, loudness how, const char *format, ...) PLUNGE_PRINTF(3);
const deck_setting *run_setting(const run *self, const char *section, const char *key);

/* items.c */
double seconds_now(void);
plunge_status item_compute(plunge_item *item, plunge_error *error);
/* Whether the item has a record that was made from something else than it would be now. */
bool item_is_outdated(const plunge_item *item);
/* Marks its record as made from this rank's inputs. Another's may differ by rounding. */
void item_adopt_record(const plunge_item *item);
/* Takes the item's result from the records. False if they have no finished one. */
bool item_recall(plunge_item *item);

/* workers.c: computes whichever of the task's items are not among the records. */
plunge_status compute_items(plunge_task *task, plunge_error *error);

/* ranks.c: what the ranks tell each other, with their new records. */
typedef struct {
    plunge_status status;     /* becomes the first rank's that is not PLUNGE_OK */
    bool is_busy, wants_stop; /* become true if true on any rank */
    double cost_done;         /* becomes the sum */
    plunge_error error;
} rank_report;
/* Records that arrive while a task is given are its items'. */
void exchange_reports(run *self, const plunge_task *task, rank_report *report);
/* Overwrites the bytes with the first rank's. */
plunge_status take_from_first(const run *self, void *bytes, size_t size, plunge_error *error);
/* Refuses on every rank if they differ in their modules, settings or files. */
plunge_status compare_decks(run *self, plunge_error *error);
/* Fails on every rank unless they planned the same items. */
plunge_status compare_plans(const plunge_task *task, plunge_error *error);
/* Fails on every rank if it failed on any. */
plunge_status agree(run *self, plunge_status status, plunge_error *error);

/* folder.c: these do nothing but on the first rank. */
plunge_status open_folder(run *self, plunge_error *error);
plunge_status save_checkpoint(run *self, plunge_error *error);
plunge_status save_results(run *self, plunge_error *error);
const char *checkpoint_path(run *self, arena *memory, int age);
enum { MOST_CHECKPOINTS = 1000 };

/* resume.c: loads the saved work, if the deck allows it to be used. */
plunge_status load_saved_work(run *self, plunge_error *error);

#endif
