/* From the items' shells to the finite part of their sum, and its error. */
#include "stress.h"

#include <plunge/circular.h>
#include <plunge/numerics.h>

#include <float.h>
#include <math.h>

/* A difference of two resolutions passes through zero now and then. So each error is raised to the
 * largest within this many steps. */
enum { ENVELOPE_STEPS = 6 };

/* The flux term falls more slowly at high l than its first shells suggest. */
static const double TAIL_MARGIN = 3;

/* The real or the imaginary half of every part of one mode, at each time of the fine items. */
typedef struct {
    size_t time_count;
    const double *times;
    double *item_times;       /* room for the times of one item */
    double *values, *changes; /* [part][time]; a change is the fine value less the coarse one */
    double *last_flux;        /* the flux term of the last block of shells, at each time */
} gathered_parts;

/* A coarse item has fewer steps, and is interpolated to the fine ones. */
static void gather_item(const plunge_task *task, const plunge_item *item, size_t first_column,
                        const gathered_parts *all) {
    const stress_item *plan = plunge_item_data(item);
    const size_t row_size = 2 * row_length(&plan->block);
    const size_t count = all->time_count, item_count = item_time_count(plan);
    if (count > 1)
        step_times(task, plan->resolution.steps, all->item_times);
    for (size_t k = 0; k < count; k++) {
        const plunge_stencil stencil =
            item_count == count ? (plunge_stencil){.first = k, .count = 1, .weights = {1}}
                                : plunge_stencil_at(all->item_times, item_count, all->times[k]);
        for (size_t part = 0; part < part_count(&plan->block); part++) {
            const double value = plunge_stencil_apply(
                &stencil, plunge_item_result(item) + first_column + 2 * part, row_size);
            if (!plan->is_coarse && part == part_index(&plan->block, FLUX))
                all->last_flux[k] = value;
            all->values[part * count + k] += plan->is_coarse ? 0 : value;
            all->changes[part * count + k] += plan->is_coarse ? -value : value;
        }
    }
}

/* The first item of that problem and radius from *index on, or NULL. It moves *index past it. */
static const plunge_item *next_item(const plunge_task *task, stress_problem problem, double radius,
                                    size_t *index) {
    for (const plunge_item *item = NULL; (item = plunge_task_item(task, (*index)++));) {
        const stress_item *plan = plunge_item_data(item);
        if (plan->problem == problem && plan->radius == radius)
            return item;
    }
    return NULL;
}

static bool allocate_sums(plunge_task *task, size_t count, mode_sums *sums) {
    double complex *values = plunge_task_alloc(task, 4 * count, sizeof *values);
    double *errors = plunge_task_alloc(task, 3 * count, sizeof *errors);
    if (!values || !errors)
        return false;
    *sums = (mode_sums){.shells = {.values = values, .errors = errors},
                        .flux = {.values = values + count, .errors = errors + count},
                        .pair = {.values = values + 2 * count, .errors = errors + 2 * count},
                        .pair_changes = values + 3 * count};
    return true;
}

/* Adds one half to the sums: `unit` is 1 for the real half, and i for the imaginary. `scratch`
 * holds two numbers for each time. */
static plunge_status add_half(const gathered_parts *all, const shell_block *block,
                              double complex unit, double *scratch, const mode_sums *sums,
                              plunge_error *error) {
    const size_t count = all->time_count;
    const plunge_multipoles shells = {.l_max = block->last_shell,
                                      .time_count = count,
                                      .modes = all->values,
                                      .changes = all->changes,
                                      .order = 0,
                                      .fits_tail = true};
    double *finite_part = scratch, *its_error = scratch + count;
    PLUNGE_TRY(plunge_mode_sum(&shells, finite_part, its_error, error));
    for (size_t k = 0; k < count; k++) {
        const size_t flux = part_index(block, FLUX) * count + k;
        const size_t pair = part_index(block, LEADING_PAIR) * count + k;
        const size_t pair_flux = part_index(block, LEADING_PAIR_FLUX) * count + k;
        sums->shells.values[k] += unit * finite_part[k];
        sums->shells.errors[k] = hypot(sums->shells.errors[k], its_error[k]);
        sums->flux.values[k] += unit * all->values[flux];
        sums->flux.errors[k] = hypot(sums->flux.errors[k], all->changes[flux]);
        sums->pair.values[k] += unit * (all->values[pair] + all->values[pair_flux]);
        sums->pair_changes[k] += unit * (all->changes[pair] + all->changes[pair_flux]);
        sums->pair.errors[k] = cabs(sums->pair_changes[k]);
    }
    return PLUNGE_OK;
}

/* The flux term has no tail to fit, since it falls exponentially with the shell. On a circular
 * orbit it does so as the scalar flux does. On the plunge the last block's share of the whole gives
 * the rate. */
static void count_missing_flux(const plunge_task *task, const stress_item *first,
                               const double *last_flux, series flux) {
    const size_t count = item_time_count(first);
    const int last_shell = first->block.last_shell;
    for (size_t k = 0; k < count; k++) {
        const double whole = cabs(flux.values[k]) + DBL_MIN;
        const double last_share = fmin(hypot(last_flux[k], last_flux[count + k]) / whole, 1);
        const double missing =
            first->problem == ON_CIRCLE
                ? plunge_circular_flux_left_out(plunge_task_hole(task), first->radius,
                                                last_shell - first->block.l_max)
                : pow(last_share, (last_shell + 1.0) / first_of_last_block(last_shell));
        flux.errors[k] += TAIL_MARGIN * missing * whole;
    }
}

plunge_status sum_parts(plunge_task *task, stress_problem problem, double radius, plunge_lm mode,
                        mode_sums *sums, plunge_error *error) {
    const stress_item *fine = plunge_item_data(next_item(task, problem, radius, &(size_t){0}));
    const size_t count = item_time_count(fine), parts = part_count(&fine->block);
    const size_t first_column = 2 * plunge_mode_index(PLUNGE_WITHOUT_M0, mode.l, mode.m) * parts;
    double *times = plunge_task_alloc(task, 2 * count, sizeof *times);
    double *scratch = plunge_task_alloc(task, 2 * count, sizeof *scratch);
    double *last_flux = plunge_task_alloc(task, 2 * count, sizeof *last_flux);
    if (!times || !scratch || !last_flux || !allocate_sums(task, count, sums))
        return PLUNGE_NO_MEMORY(error);
    if (count > 1)
        step_times(task, fine->resolution.steps, times);
    for (size_t half = 0; half < 2; half++) {
        const gathered_parts all = {
            .time_count = count,
            .times = times,
            .item_times = times + count,
            .values = plunge_task_alloc(task, parts * count, sizeof(double)),
            .changes = plunge_task_alloc(task, parts * count, sizeof(double)),
            .last_flux = last_flux + half * count};
        if (!all.values || !all.changes)
            return PLUNGE_NO_MEMORY(error);
        size_t index = 0;
        for (const plunge_item *item = NULL; (item = next_item(task, problem, radius, &index));)
            gather_item(task, item, first_column + half, &all);
        PLUNGE_TRY(add_half(&all, &fine->block, half ? I : 1, scratch, sums, error));
    }
    if (problem != DIVERGENCE)
        count_missing_flux(task, fine, last_flux, sums->flux);
    plunge_error_envelope(sums->flux.errors, count, ENVELOPE_STEPS);
    plunge_error_envelope(sums->pair.errors, count, ENVELOPE_STEPS);
    return PLUNGE_OK;
}
