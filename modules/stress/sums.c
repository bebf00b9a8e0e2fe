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

static bool allocate(plunge_task *task, size_t count, series *made) {
    made->values = plunge_task_alloc(task, count, sizeof *made->values);
    made->errors = plunge_task_alloc(task, count, sizeof *made->errors);
    return made->values && made->errors;
}

plunge_status sum_shells(plunge_task *task, stress_job job, double radius, size_t target,
                         series *shells, series *last_layer, plunge_error *error) {
    const stress_item *plan = plunge_item_data(next_item(task, job, radius, &(size_t){0}));
    const size_t count = job == ON_CIRCLE ? 1 : (size_t)plan->resolution.steps + 1;
    const size_t layers = layer_count(&plan->block), size = layers * count, last = size - count;
    double *room = plunge_task_alloc(task, 4 * (count + size), sizeof *room);
    if (!room || !allocate(task, count, shells) || !allocate(task, count, last_layer))
        return PLUNGE_NO_MEMORY(error);
    double *sums = room + 2 * count, *errors = sums + count;
    if (count > 1)
        step_times(task, plan->resolution.steps, room);
    for (size_t part = 0; part < 2; part++) {
        double *own = errors + count + 2 * part * size;
        const gathering all = {count, room, room + count, own, own + size};
        size_t index = 0;
        for (const plunge_item *item = NULL; (item = next_item(task, job, radius, &index));)
            gather_item(task, item, 2 * target * layers + part, &all);
        const plunge_multipoles multipoles = {
            plan->block.last_shell, count, all.layers, all.changes, .order = 0, .fits_tail = true};
        PLUNGE_TRY(plunge_mode_sum(&multipoles, sums, errors, error));
        const double complex unit = part ? I : 1;
        for (size_t k = 0; k < count; k++) {
            shells->values[k] += unit * sums[k];
            shells->errors[k] = hypot(shells->errors[k], errors[k]);
            last_layer->values[k] += unit * all.layers[last + k];
            last_layer->errors[k] = hypot(last_layer->errors[k], all.changes[last + k]);
        }
    }
    plunge_error_envelope(last_layer->errors, count, 6);
    return PLUNGE_OK;
}
