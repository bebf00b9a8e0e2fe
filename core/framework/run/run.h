/* The state of one run, which the files of this folder share.
 *
 * A run makes one pass through its modules for each spin. In a pass each module has a task, and a
 * task has items, which are computed in parallel and saved. After a sweep over several spins, or if
 * a module gathers, one more pass makes the run's own results. */
#ifndef CORE_FRAMEWORK_RUN_RUN_H
#define CORE_FRAMEWORK_RUN_RUN_H

#include "core/framework/checkpoint/records.h"
#include "physics.h"
#include "reads.h"

#include <plunge/job.h>

#include <pthread.h>
#include <time.h>

typedef struct run run;

/* A module that the run could use. */
typedef struct {
    const plunge_module *module;
    plunge_module_traits traits;
    const char *plugin; /* its path, or NULL for a built-in module */
    uint64_t plugin_hash;
    bool is_active;
    bool is_helper; /* it runs only because another needs it */
} known_module;

typedef struct {
    const char *name;
    double value;
} announcement;

struct run_pass {
    bool gathers;
    double spin; /* 0 in the pass that gathers */
    const void *background;
    deck input; /* the run's, with this one spin in place of a list */
    plunge_results *results;
    plunge_task *tasks; /* in the order in which they run */
    size_t task_count;
    announcement *announcements;
    size_t announcement_count;
};

struct plunge_task {
    run *run;
    run_pass *pass;
    const known_module *known;
    const plunge_module *module;
    bool withholds_products;
    /* Of the last force checked, so that it is warned of once. */
    uint64_t checked_force_hash, checked_circular_hash;
    plunge_item *items;
    size_t item_count;
    /* `compute` gets a copy of the task, in which `noted` is the item's own. */
    reads *noted;
    bool is_in_compute;
};

struct plunge_item {
    plunge_task *task;
    record_label label;
    double cost;
    void *data;
    double *result;
    _Atomic double share_done;

    /* These hold only while the item is being computed. */
    reads *noted;
    const double *resumed_state;
    size_t resumed_size;
    double saved_at;
};

struct run {
    plunge_job job;
    arena memory;
    deck input;
    const char *resolved_deck;    /* with every default filled in */
    const char *saved_deck;       /* the same, as files hold it */
    const char *typed_wall_time;  /* before any override */
    const char *given_checkpoint; /* in place of a deck, or NULL */

    known_module *modules; /* the built-in ones first */
    size_t module_count;
    size_t *order; /* the indices of the active modules */
    size_t order_count;
    void **libraries;
    size_t library_count;

    run_pass *passes; /* one for each spin, then perhaps the one that gathers */
    size_t pass_count, spin_count;
    bool is_checking; /* while the modules' `check` callbacks run */

    const char *folder;
    int lock_file;
    double wall_time, checkpoint_interval;
    double started_at, checkpoint_at, states_sent_at;
    double first_work_at; /* when it first met an item that is not finished, or 0 */

    atomic_bool stopping;
    pthread_mutex_t mutex; /* guards what follows while there are workers */
    records saved;
    char misuse[400]; /* why a module's request, such as for an undeclared option, fails the run */
};

static inline double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* sections.c: the sections that belong to no module, in the form of modules. NULL past the last. */
const plunge_module *core_section(size_t index);
/* Whether it is one of the sections that all modules share. */
bool is_shared_section(const char *name);

/* registry.c: finds the modules and declares their options. Faults go to the deck. */
void register_modules(run *self);
void close_modules(run *self);

/* order.c: chooses the active modules and orders them. Faults go to the deck. */
void order_modules(run *self);
/* Whether some product that the task needs is withheld by every module that would give it. */
bool lacks_a_product(const plunge_task *task);

/* Adds a fault for each pair of checked modules that cannot share the run. */
void check_exclusions(run *self, const run_pass *pass);

/* sweep.c */
const deck_setting *spin_setting(const deck *input);
/* Whether any spin is not zero. */
bool has_spin(const deck *input);
/* Finds fault with the active modules that cannot take part. False if there is one. */
bool modules_fit_sweep(run *self);
plunge_status make_passes(run *self, plunge_error *error);
void free_passes(run *self);
/* The spins as an axis, among the results of the pass that gathers. */
plunge_status give_spins(run *self, run_pass *gathering, plunge_error *error);

/* announcements.c */
/* NaN if no module has announced it. */
double announced_value(const run_pass *pass, const char *name);
/* What follows the prefix in the first announced name that has it; NULL if none does. */
const char *announced_after(const plunge_task *task, const char *prefix);
/* Gives the pass that gathers those announcements that are the same at every spin. */
plunge_status gather_announcements(run *self, run_pass *gathering, plunge_error *error);

/* prepare.c */
plunge_status read_deck(run *self, plunge_error *error);
plunge_status check_deck(run *self, plunge_error *error);
/* The run's deck or a pass's, as files hold it. NULL without memory. */
const char *format_saved_deck(run *self, const deck *input);

/* task.c */
/* Calls `check`, `plan` or `finish`, which may be NULL. */
plunge_status call_module(plunge_task *task,
                          plunge_status (*callback)(plunge_task *, plunge_error *),
                          plunge_error *error);
/* For requests that cannot return a status: stops the run, and keeps the reason. */
void report_misuse(const plunge_task *task, const char *format, ...) PLUNGE_PRINTF(2);
/* Fails if a misuse was reported, and otherwise returns `status`. */
plunge_status check_misuse(const run *self, plunge_status status, plunge_error *error);
bool is_first_rank(const run *self);
typedef enum { NOTE, WARNING } message_kind;
void run_tell(const run *self, message_kind kind, const char *format, ...) PLUNGE_PRINTF(3);
const deck_setting *run_setting(const run *self, const char *section, const char *key);

/* stops.c */
/* Whether the caller has asked for a stop, or the wall time is nearly over. */
bool is_told_to_stop(const run *self);
/* How many seconds the run then waits for the items under way, if it can end without them. */
double patience_with_items(const run *self);
/* Saves the work, however the run ended. Gives its status, and for a stop the message too. */
plunge_status save_at_end(run *self, plunge_status status, plunge_error *error);

/* items.c */
plunge_status item_compute(plunge_item *item, plunge_error *error);
/* Whether the item has a record that was made from other inputs than it has now. */
bool item_is_outdated(const plunge_item *item);
/* Marks a record from another rank as made from this rank's inputs, which differ by rounding. */
void item_adopt_record(const plunge_item *item);
/* The records of the task's module and spin that none of its items has the name of. */
size_t count_unplanned_records(const plunge_task *task);
/* Takes the item's result from the records. False if they have no finished one. */
bool item_recall(plunge_item *item);

/* workers.c: computes whichever of the task's items are not among the records. */
plunge_status compute_items(plunge_task *task, plunge_error *error);

/* ranks.c: what the ranks tell each other, with their new records. */
typedef struct {
    plunge_status status;                 /* becomes that of the first rank that is not PLUNGE_OK */
    bool is_busy, wants_stop, is_overdue; /* become true if true on any rank */
    double cost_done;                     /* becomes the sum */
    plunge_error error;
} rank_report;
/* `task` is the one whose items are being computed, or NULL. */
void exchange_reports(run *self, const plunge_task *task, rank_report *report);
/* Overwrites the bytes with the first rank's. */
plunge_status take_from_first(const run *self, void *bytes, size_t size, plunge_error *error);
/* Refuses on every rank if they differ in their modules, settings or files. */
plunge_status compare_decks(run *self, plunge_error *error);
/* Fails on every rank unless they planned the same items. */
plunge_status compare_plans(const plunge_task *task, plunge_error *error);
/* Fails on every rank if it failed on any. */
plunge_status agree(run *self, plunge_status status, plunge_error *error);

/* folder.c: only the first rank writes. */
plunge_status open_folder(run *self, plunge_error *error);
plunge_status save_checkpoint(run *self, plunge_error *error);
/* Writes FOLDER/NAME.nc. */
plunge_status save_results(run *self, const plunge_results *results, const char *name,
                           plunge_error *error);
/* The newest checkpoint has age 0. */
const char *checkpoint_path(run *self, arena *memory, int age);
enum { MOST_CHECKPOINTS = 1000 };

/* resume.c: loads the saved work, if the deck allows it to be used. */
plunge_status load_saved_work(run *self, plunge_error *error);

#endif
