#include "lookahead.h"

#include "core/numerics/stepping/simd.h"
#include "smooth_step.h"

#include <string.h>

/* The fit of the shells' tail is given up between these times after the drop. */
static const double PLAIN_FROM = 2, PLAIN_BY = 12;

/* What one l still adds in the ringdown falls as 0.6^l exp(-0.19 tau). So the highest l that goes
 * on falls by 0.4 in each m1, until it is 5 beyond the waves'. That costs the offsets about 1e-6.
 */
static double highest_living_l(int l_max, double since_drop) {
    return since_drop < PLAIN_BY ? INFINITY : l_max + 5 + 0.4 * fmax(48 - since_drop, 0);
}

static plunge_status add_groups(lookahead *self, const metric_problem *mesh, walk_saver saver,
                                arena *memory, plunge_error *error) {
    const int l_max = self->first.highest_l;
    plunge_lm unused[METRIC_GROUP_SIZE];
    int count = 0;
    while (metric_mode_group(count, l_max, unused))
        count++;
    if (!(self->groups = arena_alloc(memory, count, sizeof *self->groups)))
        return PLUNGE_NO_MEMORY(error);
    for (mode_group *group = self->groups; self->group_count < count; group++) {
        group->problem = *mesh;
        group->problem.modes = group->modes;
        group->problem.count = metric_mode_group(self->group_count++, l_max, group->modes);
        PLUNGE_TRY(follower_init(&group->own, &group->problem, &self->table->path, saver, error));
    }
    return PLUNGE_OK;
}

plunge_status lookahead_init(lookahead *self, const second_order_problem *problem,
                             const metric_problem *mesh, const timetable *table,
                             const metric_field *second, arena *memory, plunge_error *error) {
    *self = (lookahead){.table = table};
    PLUNGE_TRY(
        first_order_init(&self->first, problem, metric_mesh_shape(mesh, true), memory, error));
    PLUNGE_TRY(
        source_maker_init(&self->maker, &self->first, &second->set, &second->mesh, memory, error));
    const size_t size = self->maker.sample_size * sizeof(double);
    self->samples = arena_alloc(memory, KEPT_SAMPLES, size);
    self->blend = arena_alloc(memory, 1, size);
    self->times = arena_alloc(memory, table->count + 1, sizeof *self->times);
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    memcpy(self->times, table->xs, (table->steps + 1) * sizeof *self->times);
    memcpy(self->times + table->steps + 2, table->path.ringdown_times,
           table->path.ringdown_steps * sizeof *self->times);
    return add_groups(self, mesh, second->saver, memory, error);
}

static double *sample_of(const lookahead *self, size_t row) {
    return self->samples + row % KEPT_SAMPLES * self->maker.sample_size;
}

static double since_drop(const lookahead *self, size_t row) {
    return row < self->table->steps ? 0 : self->times[row + 1];
}

/* Away from the particle the sum over shells converges by itself, and the fit of a tail would only
 * magnify its last terms. That would cost the permanent offsets 2%. So the plain sum takes over,
 * from 1.4 to 4 times the particle's radius, and everywhere soon after it has gone. */
static void choose_sums(const lookahead *self) {
    const slice_mesh *mesh = &self->first.mesh;
    const double in_time = 1 - smooth_step(since_drop(self, self->row), PLAIN_FROM, PLAIN_BY);
    for (int node = 0; node < mesh_nodes(mesh); node++) {
        const double nearness = mesh->points[node].rho / mesh->points[mesh_particle_node(mesh)].rho;
        self->first.plain_shares[node] = 1 - in_time * smooth_step(nearness, 1 / 4.0, 1 / 1.4);
    }
}

/* The groups have left their modes in the first order. */
static plunge_status take_sample(lookahead *self, plunge_error *error) {
    const metric_field *any = &self->groups->own.field;
    first_order *first = &self->first;
    const bool has_particle = path_has_particle(&any->way);
    first->particle = any->particle;
    PLUNGE_TRY(slice_mesh_follow(&first->mesh, has_particle ? &first->particle : NULL, error));
    straighten_light_cones(first, first->problem->hole->isco_E);
    choose_sums(self);
    sample_source(&self->maker, has_particle, sample_of(self, self->row));
    return PLUNGE_OK;
}

plunge_status lookahead_start(lookahead *self, plunge_error *error) {
    for (mode_group *group = self->groups; group < self->groups + self->group_count; group++) {
        PLUNGE_TRY(path_start(&group->own.field.way, error));
        first_order_take(&self->first, &group->own.field, follower_solution(&group->own).psi);
    }
    PLUNGE_TRY(take_sample(self, error));
    self->must_restart = true;
    return look_ahead(self, 0, error);
}

static plunge_status step_group(const lookahead *self, mode_group *group) {
    if (self->must_restart)
        PLUNGE_TRY(path_restart(&group->own.field.way, self->row, &group->error));
    PLUNGE_TRY(path_advance(&group->own.field.way, self->row, &group->error));
    first_order_take(&self->first, &group->own.field, follower_solution(&group->own).psi);
    return PLUNGE_OK;
}

static plunge_status take_step(lookahead *self, plunge_error *error) {
    first_order *first = &self->first;
    const double highest_l = highest_living_l(first->problem->l_max, since_drop(self, self->row));
    size_t count = self->group_count;
    while (self->groups[count - 1].modes->l > highest_l)
        count--;
    for (int by = 0; count < (size_t)self->group_count && by < BY_THETA; by++)
        memset(first->fields[by], 0, mesh_nodes(&first->mesh) * first->set.row * sizeof(double));
#pragma omp taskloop grainsize(1) /* a thread that has run out of items joins in */
    for (size_t k = 0; k < count; k++)
        self->groups[k].status = step_group(self, &self->groups[k]);
    for (size_t k = 0; k < count; k++)
        if (self->groups[k].status != PLUNGE_OK) {
            *error = self->groups[k].error;
            return self->groups[k].status;
        }
    self->must_restart = false;
    self->row++;
    return take_sample(self, error);
}

/* The stencil is centred on the step, but keeps to its leg. */
plunge_status look_ahead(lookahead *self, size_t step, plunge_error *error) {
    const size_t drop = self->table->steps, before = KEPT_SAMPLES / 2 - 1;
    const size_t least = step < drop ? 0 : drop;
    const size_t most = (step < drop ? drop + 1 : self->table->count) - KEPT_SAMPLES;
    self->first_kept = step < least + before ? least : step > most + before ? most : step - before;
    while (self->row + 1 < self->first_kept + KEPT_SAMPLES)
        PLUNGE_TRY(take_step(self, error));
    return PLUNGE_OK;
}

const double *sample_at(const lookahead *self, double time) {
    const size_t row = self->first_kept;
    const double *times = self->times + row + (row >= self->table->steps), *samples[KEPT_SAMPLES];
    const plunge_stencil stencil = plunge_stencil_at(times, KEPT_SAMPLES, time);
    for (int j = 0; j < KEPT_SAMPLES; j++)
        samples[j] = sample_of(self, row + j);
    combine_kernel_for(self->first.problem->solver.simd)(self->maker.sample_size, KEPT_SAMPLES,
                                                         stencil.weights, samples, self->blend);
    return self->blend;
}

size_t copy_samples(const lookahead *self, const double *from, double *to) {
    const mode_set *set = self->maker.product.targets;
    const size_t size = KEPT_SAMPLES * self->maker.sample_size;
    return from ? copy_modes_saved(set, size, from, self->samples, false)
                : copy_modes_saved(set, size, self->samples, to, true);
}
