/* The interface between the scheduler and a module, built in or from a plugin (docs/plugins.md). */
#ifndef PLUNGE_TASK_H
#define PLUNGE_TASK_H

#include <plunge/array.h>
#include <plunge/store.h>

PLUNGE_BEGIN_INTERFACE

typedef enum {
    PLUNGE_REAL,
    PLUNGE_INTEGER,
    PLUNGE_BOOLEAN,
    PLUNGE_CHOICE,
    PLUNGE_TEXT,
    PLUNGE_MODES, /* for plunge_parse_modes; may be empty */
    PLUNGE_FILE,  /* must exist; relative to the deck */
    PLUNGE_FILES  /* any number of those: between commas in a deck, one to a line as text */
} plunge_option_type;

/* One key of the module's section in a deck. */
typedef struct {
    const char *name;
    plunge_option_type type;
    const char *fallback; /* the default, as typed. NULL: required. "auto": may be left unset */
    double min, max;      /* of a number, inclusive */
    const char *choices;  /* between spaces */
    bool keeps_work;      /* no item's result depends on it, so it may change between runs */
    const char *help;
} plunge_option;

/* A module's part in one run. */
typedef struct plunge_task plunge_task;

/* One independent piece of a task's work. */
typedef struct plunge_item plunge_item;

/* Every callback may be NULL. `compute` runs on many threads and MPI ranks at once and may write
 * only to its item. The others run on every rank and must do the same on each. */
typedef struct {
    const char *name, *summary;
    int revision;                 /* raise it when stored items would no longer be right */
    const plunge_option *options; /* ends with {0} */
    const char *needs, *gives;    /* product names, between spaces */
    const char *excludes;         /* products that cannot be in the same run */
    plunge_status (*check)(plunge_task *task, plunge_error *error); /* before any module works */
    plunge_status (*plan)(plunge_task *task, plunge_error *error);  /* adds items */
    plunge_status (*compute)(const plunge_task *task, plunge_item *item, plunge_error *error);
    plunge_status (*finish)(plunge_task *task, plunge_error *error); /* gives variables */
} plunge_module;

/* A plugin exports its modules with PLUNGE_PLUGIN(&first, &second). */
#define PLUNGE_INTERFACE_VERSION 1
#define PLUNGE_PLUGIN(...)                                                                         \
    PLUNGE_C_LINKAGE __attribute__((visibility("default"))) const int plunge_plugin_interface =    \
        PLUNGE_INTERFACE_VERSION;                                                                  \
    PLUNGE_C_LINKAGE __attribute__((visibility("default")))                                        \
    const plunge_module *const plunge_plugin_modules[] = {__VA_ARGS__, NULL}

/* What a module may declare beyond plunge_module, which cannot grow. Zeros are the defaults. */
typedef struct {
    size_t size; /* sizeof(plunge_module_traits), so that the struct can grow */
    const plunge_module *module;
    /* Products that it uses if the run has them, between spaces. It runs after their givers. A
     * product named here is optional even if `needs` names it too. */
    const char *optional_needs;
    int understands_spin; /* if false, a run with a spin refuses the module */
    int gathers;          /* it runs once, after every spin of a sweep, and sees them all */
    /* Another module. If that runs too, a key that both have and the deck leaves out here takes its
     * value from there. */
    const char *defaults_from;
    /* Products whose givers run before it, between spaces. No module is added to a run for them. */
    const char *follows;
} plunge_module_traits;

/* A plugin exports its modules' traits with PLUNGE_PLUGIN_TRAITS(&first, &second). */
#define PLUNGE_PLUGIN_TRAITS(...)                                                                  \
    PLUNGE_C_LINKAGE __attribute__((visibility("default")))                                        \
    const plunge_module_traits *const plunge_plugin_traits[] = {__VA_ARGS__, NULL}

/* The spin of the one hole that the task sees. Not for a module that gathers. */
double plunge_task_spin(const plunge_task *task);

/* Whether that hole is one of several in the run. */
bool plunge_task_is_in_sweep(const plunge_task *task);

/* For a module that gathers: the spins in rising order, and all that was given at each. Past the
 * last come NaN and NULL. Its own variables are the run's results, and may use the spins as the
 * axis PLUNGE_SWEEP_AXIS. For any other module the count is 0. */
size_t plunge_sweep_count(const plunge_task *task);
double plunge_sweep_spin(const plunge_task *task, size_t index);
const plunge_results *plunge_sweep_results(const plunge_task *task, size_t index);

/* For `check`, when there are no variables yet: tells later modules a number, such as
 * "gravity_l_max", so that they need not read this module's keys. */
plunge_status plunge_announce(plunge_task *task, const char *name, double value,
                              plunge_error *error);

/* What a module announced, or NaN if none did. Any callback may ask, but `check` hears only the
 * earlier modules. A module that gathers gets the values that are the same at every spin. */
double plunge_announced(const plunge_task *task, const char *name);

/* Options by name: "l_max" for the module's own, "solver.linear" for a shared one. Another module's
 * can be read too, but prefer its variables and announcements. Asking for an undeclared option
 * fails the run. A number left at "auto" is NaN, and counts as not set. */
double plunge_option_real(const plunge_task *task, const char *name);
int plunge_option_integer(const plunge_task *task, const char *name); /* also booleans, choices */
const char *plunge_option_text(const plunge_task *task, const char *name);
bool plunge_option_is_set(const plunge_task *task, const char *name);

/* Turns the message in `error` into a refusal that names the option's file, line and key. */
plunge_status plunge_blame_option(const plunge_task *task, const char *name, plunge_error *error);

/* For `check`: with these options the module gives none of its products, so the modules that
 * would need them are left out. */
void plunge_withhold_products(plunge_task *task);

/* Zeroed memory that lasts to the end of the run, or NULL. Not for `compute`. */
void *plunge_task_alloc(plunge_task *task, size_t count, size_t size);

/* Tell the user something. --quiet hides a note, but not a warning. Nor is a note shown if the
 * module runs only because another needs it. Not for `compute`. */
void plunge_note(const plunge_task *task, const char *format, ...) PLUNGE_PRINTF(2);
void plunge_warn(const plunge_task *task, const char *format, ...) PLUNGE_PRINTF(2);

/* The variables given so far. */
const plunge_results *plunge_inputs(const plunge_task *task);

typedef struct {
    const char *key;    /* names the item in checkpoints and messages, such as "l=12" */
    size_t result_size; /* in doubles */
    double cost;        /* relative to the task's other items */
    /* A saved item is reused while all that it and the plan read stays the same. Name any further
     * variables here, between spaces, or give "". NULL means all, if the module needs a product. */
    const char *reads;
    const void *data; /* copied, for `compute` and `finish` */
    size_t data_size;
} plunge_item_plan;

plunge_status plunge_add_item(plunge_task *task, const plunge_item_plan *plan, plunge_error *error);

/* Items in the order in which they were added; NULL past the last. */
const plunge_item *plunge_task_item(const plunge_task *task, size_t index);
const void *plunge_item_data(const plunge_item *item);
double *plunge_item_result(const plunge_item *item);

/* A long item calls this now and then, with its share done and all that it needs to carry on. The
 * state is copied, with the result so far, when a checkpoint is due. If this returns
 * PLUNGE_STOPPED, `compute` must return it too. */
plunge_status plunge_item_yield(plunge_item *item, double share_done, const double *state,
                                size_t state_size, plunge_error *error);

/* Whether to give up the work since the last yield, and return PLUNGE_STOPPED. An item should ask
 * between two yields that lie seconds apart. */
bool plunge_item_must_stop(const plunge_item *item);

/* The state to carry on from, or NULL on a fresh start. The result is restored as well. */
const double *plunge_item_resume(const plunge_item *item, size_t *state_size);

plunge_status plunge_give(plunge_task *task, const plunge_variable *variable, plunge_error *error);

/* Gives an array along many axes, as it is if the tolerance is 0. Otherwise it is made compact, as
 * by plunge_results_add_compact. */
plunge_status plunge_give_array(plunge_task *task, const plunge_array *array, double tolerance,
                                plunge_error *error);

/* Gives a real headline number. */
plunge_status plunge_give_value(plunge_task *task, const char *name, const char *units,
                                const char *description, double value, double value_error,
                                plunge_error *error);

/* Gives an axis of the whole numbers from `first` to `last`. */
plunge_status plunge_give_index(plunge_task *task, const char *name, const char *description,
                                int first, int last, plunge_error *error);

PLUNGE_END_INTERFACE

#endif
