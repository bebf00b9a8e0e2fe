/* From the items' shells to their finite part, and its error. */
#include "stress.h"

#include <plunge/numerics.h>

#include <math.h>

/* One part, real or imaginary, of every layer at each time. */
typedef struct {
    size_t time_count;
    double *times, *own_times;
    double *layers, *changes; /* [layer][time] */
} gathering;

/* A coarse item is interpolated to the fine steps, and subtracted. */
static void gather_item(const plunge_task *task, const plunge_item *item, size_t first_column,
                        const gathering *all) {
    const stress_item *plan = plunge_item_data(item);
    const size_t row_size = 2 * row_length(&plan->block), count = all->time_count;
    const size_t own_count = count > 1 ? (size_t)plan->resolution.steps + 1 : 1;
    if (count > 1)
        step_times(task, plan->resolution.steps, all->own_times);
    for (size_t k = 0; k < count; k++) {
        const plunge_stencil stencil =
            own_count == count ? (plunge_stencil){k, 1, {1}}
                               : plunge_stencil_at(all->own_times, own_count, all->times[k]);
        for (size_t layer = 0; layer < layer_count(&plan->block); layer++) {
            const double value = plunge_stencil_apply(
                &stencil, plunge_item_result(item) + first_column + 2 * layer, row_size);
            all->layers[layer * count + k] += plan->is_coarse ? 0 : value;
            all->changes[layer * count + k] += plan->is_coarse ? -value : value;
        }
    }
}

static const plunge_item *next_item(const plunge_task *task, stress_job job, double radius,
                                    size_t *index) {
    for (const plunge_item *item = NULL; (item = plunge_task_item(task, (*index)++));) {
        const stress_item *plan = plunge_item_data(item);
        if (plan->job == job && plan->radius == radius)
            return item;
    }
    return NULL;
}

static bool allocate(plunge_task *task, size_t count, target_sums *sums) {
    double complex *values = plunge_task_alloc(task, 4 * count, sizeof *values);
    double *errors = plunge_task_alloc(task, 3 * count, sizeof *errors);
    if (values && errors)
        *sums = (target_sums){{values, errors},
                              {values + count, errors + count},
                              {values + 2 * count, errors + 2 * count},
                              values + 3 * count};
    return values && errors;
}

/* `unit` is 1 for the real part, and i for the imaginary. `room` holds two numbers for each time.
 */
static plunge_status add_part(const gathering *all, int last_shell, double complex unit,
                              double *room, const target_sums *sums, plunge_error *error) {
    const size_t count = all->time_count;
    const plunge_multipoles shells = {last_shell,   count,      all->layers,
                                      all->changes, .order = 0, .fits_tail = true};
    PLUNGE_TRY(plunge_mode_sum(&shells, room, room + count, error));
    for (size_t k = 0; k < count; k++) {
        const size_t more = (last_shell + 1) * count + k, flux = more + FLUX_LAYER * count;
        const size_t pair = more + LEADING_PAIR * count,
                     pair_flux = more + LEADING_PAIR_FLUX * count;
        sums->shells.values[k] += unit * room[k];
        sums->shells.errors[k] = hypot(sums->shells.errors[k], room[count + k]);
        sums->flux.values[k] += unit * all->layers[flux];
        sums->flux.errors[k] = hypot(sums->flux.errors[k], all->changes[flux]);
        sums->pair.values[k] += unit * (all->layers[pair] + all->layers[pair_flux]);
        sums->pair_changes[k] += unit * (all->changes[pair] + all->changes[pair_flux]);
        sums->pair.errors[k] = cabs(sums->pair_changes[k]);
    }
    return PLUNGE_OK;
}

plunge_status sum_layers(plunge_task *task, stress_job job, double radius, size_t target,
                         target_sums *sums, plunge_error *error) {
    const stress_item *plan = plunge_item_data(next_item(task, job, radius, &(size_t){0}));
    const size_t count = job == ON_CIRCLE ? 1 : (size_t)plan->resolution.steps + 1;
    const size_t layers = layer_count(&plan->block), size = layers * count;
    double *room = plunge_task_alloc(task, 4 * (count + size), sizeof *room);
    if (!room || !allocate(task, count, sums))
        return PLUNGE_NO_MEMORY(error);
    if (count > 1)
        step_times(task, plan->resolution.steps, room);
    for (size_t part = 0; part < 2; part++) {
        double *own = room + 4 * count + 2 * part * size;
        const gathering all = {count, room, room + count, own, own + size};
        size_t index = 0;
        for (const plunge_item *item = NULL; (item = next_item(task, job, radius, &index));)
            gather_item(task, item, 2 * target * layers + part, &all);
        PLUNGE_TRY(
            add_part(&all, plan->block.last_shell, part ? I : 1, room + 2 * count, sums, error));
    }
    plunge_error_envelope(sums->flux.errors, count, 6);
    plunge_error_envelope(sums->pair.errors, count, 6);
    return PLUNGE_OK;
}
