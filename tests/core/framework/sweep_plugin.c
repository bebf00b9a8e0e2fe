/* Modules for the tests of sweeps: `swept` sees one hole, `gatherer` sees them all, and `listener`
 * meets `swept` through an optional need, an announcement and an array. */
#include <plunge/module.h>

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#ifndef LISTENER_NEEDS
#define LISTENER_NEEDS "swept"
#endif
#ifndef LISTENER_GATHERS
#define LISTENER_GATHERS false
#endif
#ifndef NEWER_MEMBER
#define NEWER_MEMBER 0
#endif

enum { ITEMS = 4, ROUNDS = 6, TIMES = 40, MOST_SPINS = 8 };
enum { STOPPING_ITEM = 2, STOPPING_ROUND = 3 };

static const plunge_option OPTIONS[] = {
    {.name = "level", .type = PLUNGE_REAL, .fallback = "1", .max = 9, .keeps_work = true},
    {.name = "radius", .type = PLUNGE_REAL, .fallback = "9", .max = 9, .keeps_work = true},
    {.name = "entry", .type = PLUNGE_REAL, .fallback = "0", .max = 9, .keeps_work = true},
    {0}};

static plunge_status check_swept(plunge_task *task, plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    if (plunge_option_real(task, "radius") < hole->isco) {
        plunge_error_set(error, "it is inside the ISCO");
        return plunge_blame_option(task, "radius", error);
    }
    PLUNGE_TRY(plunge_announce(task, "swept_isco", hole->isco, error));
    return plunge_announce(task, "swept_level", plunge_option_real(task, "level"), error);
}

static plunge_status plan_swept(plunge_task *task, plunge_error *error) {
    for (int k = 0; k < ITEMS; k++) {
        const plunge_name key = plunge_format_name("k=%d", k);
        const plunge_item_plan item = {
            .key = key.text, .result_size = 1, .data = &k, .data_size = sizeof k};
        PLUNGE_TRY(plunge_add_item(task, &item, error));
    }
    return PLUNGE_OK;
}

/* Asks the run to stop, as a batch system would, and waits until it does. */
static plunge_status stop_run(plunge_item *item, double round, plunge_error *error) {
    kill(getpid(), SIGUSR1);
    for (;; usleep(1000))
        PLUNGE_TRY(plunge_item_yield(item, round / ROUNDS, &round, 1, error));
}

/* The item's result is ROUNDS (k + spin). */
static plunge_status compute_swept(const plunge_task *task, plunge_item *item,
                                   plunge_error *error) {
    const int k = *(const int *)plunge_item_data(item);
    const double spin = plunge_task_spin(task), *saved = plunge_item_resume(item, NULL);
    const char *rank = getenv("OMPI_COMM_WORLD_RANK"), *stop = getenv("STOP_AT_SPIN");
    const int first = saved ? (int)*saved : 0;
    printf("%g %d %d %s\n", spin, k, first, rank ? rank : "0");
    for (int round = first; round < ROUNDS; round++) {
        if (stop && strtod(stop, NULL) == spin && k == STOPPING_ITEM && round == STOPPING_ROUND)
            return stop_run(item, round, error);
        *plunge_item_result(item) += k + spin;
    }
    return PLUNGE_OK;
}

static plunge_status finish_swept(plunge_task *task, plunge_error *error) {
    double sum = 0, x[TIMES], inverse_radii[TIMES];
    for (size_t k = 0; k < ITEMS; k++)
        sum += *plunge_item_result(plunge_task_item(task, k));
    for (int k = 0; k < TIMES; k++) {
        x[k] = (double)k / TIMES;
        inverse_radii[k] =
            1 / plunge_hole_radius(plunge_task_hole(task), plunge_point_at(PLUNGE_CLOCK_X, x[k]));
    }
    const plunge_variable curve = {.name = "inverse_r", .axes = {"x"}, .values = inverse_radii};
    PLUNGE_TRY(plunge_give_times(task, "x", PLUNGE_CLOCK_X, x, TIMES, error));
    PLUNGE_TRY(plunge_give(task, &curve, error));
    const double entry = plunge_option_real(task, "entry");
    const plunge_array array = {.size = sizeof array,
                                .name = "entries",
                                .axis_count = 1,
                                .axes = (const char *[]){"x"},
                                .values = (double[TIMES]){entry}};
    if (entry > 0)
        PLUNGE_TRY(plunge_give_array(task, &array, 0, error));
    const double typed = plunge_option_real(task, "background.spin");
    PLUNGE_TRY(plunge_give_value(task, "typed_spin", "1", "as an option", typed, 0, error));
    return plunge_give_value(task, "sum", "1", "of the items", sum, 0, error);
}

static plunge_status plan_one_item(plunge_task *task, plunge_error *error) {
    const plunge_item_plan item = {.key = "only", .result_size = 1, .reads = ""};
    return plunge_add_item(task, &item, error);
}

static double only_result(const plunge_task *task) {
    return *plunge_item_result(plunge_task_item(task, 0));
}

static double announced_or_zero(const plunge_task *task, const char *name) {
    const double value = plunge_announced(task, name);
    return isnan(value) ? 0 : value;
}

static plunge_status compute_listener(const plunge_task *task, plunge_item *item,
                                      plunge_error *error) {
    (void)error;
    const plunge_array *array = plunge_results_find_array(plunge_inputs(task), "entries");
    *plunge_item_result(item) =
        announced_or_zero(task, "swept_level") + (array ? array->values[0] : 0);
    return PLUNGE_OK;
}

static plunge_status finish_listener(plunge_task *task, plunge_error *error) {
    const bool has_sum = plunge_results_find(plunge_inputs(task), "sum");
    PLUNGE_TRY(plunge_give_value(task, "has_sum", "1", "swept ran first", has_sum, 0, error));
    return plunge_give_value(task, "heard", "1", "what its item read", only_result(task), 0, error);
}

static double sum_at(const plunge_task *task, size_t index) {
    return plunge_results_find(plunge_sweep_results(task, index), "sum")->values[0];
}

static plunge_status compute_gatherer(const plunge_task *task, plunge_item *item,
                                      plunge_error *error) {
    (void)error;
    if (getenv("ASK_FOR_ONE_HOLE"))
        *plunge_item_result(item) = plunge_task_hole(task)->isco;
    for (size_t k = 0; k < plunge_sweep_count(task); k++)
        *plunge_item_result(item) += plunge_sweep_spin(task, k) * sum_at(task, k);
    return PLUNGE_OK;
}

static plunge_status finish_gatherer(plunge_task *task, plunge_error *error) {
    double sums[MOST_SPINS];
    for (size_t k = 0; k < plunge_sweep_count(task); k++)
        sums[k] = sum_at(task, k);
    const plunge_variable all = {.name = "sums", .axes = {PLUNGE_SWEEP_AXIS}, .values = sums};
    PLUNGE_TRY(plunge_give(task, &all, error));
    const plunge_variable clock = {.name = "gathered_x",
                                   .axes = {"gathered_x"},
                                   .length = 2,
                                   .clock = PLUNGE_CLOCK_X,
                                   .values = (const double[]){0.25, 0.5}};
    PLUNGE_TRY(plunge_give(task, &clock, error));
    const char *const names[] = {"swept_level", "swept_isco"};
    for (int k = 0; k < 2; k++)
        PLUNGE_TRY(plunge_give_value(task, names[k], "1", "as announced",
                                     announced_or_zero(task, names[k]), 0, error));
    return plunge_give_value(task, "moment", "1", "of the sums", only_result(task), 0, error);
}

static const plunge_module swept = {.name = "swept",
                                    .options = OPTIONS,
                                    .gives = "swept",
                                    .check = check_swept,
                                    .plan = plan_swept,
                                    .compute = compute_swept,
                                    .finish = finish_swept};
static const plunge_module listener = {.name = "listener",
                                       .plan = plan_one_item,
                                       .compute = compute_listener,
                                       .finish = finish_listener};
static const plunge_module gatherer = {.name = "gatherer",
                                       .needs = "swept",
                                       .gives = "gathered",
                                       .plan = plan_one_item,
                                       .compute = compute_gatherer,
                                       .finish = finish_gatherer};

static const plunge_module_traits listener_traits = {.size = sizeof listener_traits,
                                                     .module = &listener,
                                                     .optional_needs = LISTENER_NEEDS,
                                                     .understands_spin = true,
                                                     .gathers = LISTENER_GATHERS};
static const plunge_module_traits gatherer_traits = {
    .size = sizeof gatherer_traits, .module = &gatherer, .understands_spin = true, .gathers = true};

/* As a later release might have them. */
static const struct {
    plunge_module_traits known;
    size_t newer_member;
} swept_traits = {
    .known = {.size = sizeof swept_traits, .module = &swept, .understands_spin = true},
    .newer_member = NEWER_MEMBER};

/* Listed backwards, so that only their needs can put them in order. */
PLUNGE_PLUGIN(&gatherer, &listener, &swept);
PLUNGE_PLUGIN_TRAITS(&swept_traits.known, &listener_traits, &gatherer_traits);
