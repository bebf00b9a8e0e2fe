/* The second order has three sources: the two of sources.h, and the corrected orbit. So the first
 * order is solved on two corrected paths, each with its epsilon times those two sources added. The
 * difference of the two solutions is the second order, and their mean is the first. */
#include "plunge_rows.h"

#include "core/framework/run/item_saver.h"
#include "core/physics/metric/reading.h"
#include "lookahead.h"

#include <math.h>
#include <string.h>

enum { STEPS_BETWEEN_RESTARTS = 8, SAVED_STATE_LAYOUT = -21 };

/* The gauge is checked from this far outside the particle. Nearer, the field is no function: it is
 * the finite part of a sum that diverges. */
static const double GAUGE_MARGIN = 2;

typedef struct {
    const corrected_path *paths;
    plunge_lm modes[PLUNGE_MODE_COUNT(PLUNGE_WITHOUT_M0, SECOND_ORDER_HIGHEST_TARGET)];
    metric_problem problem;
    follower sides[SIDES];
    lookahead ahead;
} both_orders;

static weak_source source_of_side(void *context, const metric_field *field, double time) {
    const both_orders *self = context;
    const corrected_path *path = field->way.path->context;
    const source_maker *maker = &self->ahead.maker;
    const weak_source source =
        weak_form_of_source(maker, sample_at(&self->ahead, time), path->epsilon, &field->mesh);
    double *at_particle = maker->load + mesh_particle_node(&field->mesh) * field->set.row;
    for (size_t k = 0; k < field->set.row; k++)
        at_particle[k] += field->source[k];
    return source;
}

static plunge_status start(void *solver, plunge_error *error) {
    both_orders *self = solver;
    PLUNGE_TRY(lookahead_start(&self->ahead, error));
    for (int side = 0; side < SIDES; side++)
        PLUNGE_TRY(path_start(&self->sides[side].field.way, error));
    return PLUNGE_OK;
}

static plunge_status restart(void *solver, size_t step, plunge_error *error) {
    both_orders *self = solver;
    self->ahead.must_restart = true;
    PLUNGE_TRY(look_ahead(&self->ahead, step, error));
    for (int side = 0; side < SIDES; side++)
        PLUNGE_TRY(path_restart(&self->sides[side].field.way, step, error));
    return PLUNGE_OK;
}

static plunge_status advance(void *solver, size_t step, plunge_error *error) {
    both_orders *self = solver;
    PLUNGE_TRY(look_ahead(&self->ahead, step, error));
    for (int side = 0; side < SIDES; side++)
        PLUNGE_TRY(path_advance(&self->sides[side].field.way, step, error));
    return PLUNGE_OK;
}

/* Overwrites the second field with the first less the second. */
static void take_difference(size_t size, const double *ahead, double *behind) {
    for (size_t k = 0; k < size; k++)
        behind[k] = ahead[k] - behind[k];
}

/* The gauge holds only if the force, the finite part and the orbit make one conserved source. This
 * spoils the fields' slopes. */
static double gauge_violation(const both_orders *self, const sloped_field solutions[SIDES]) {
    for (int side = 0; side < SIDES; side++) {
        const metric_field *field = &self->sides[side].field;
        const metric_stage present = field_present(field);
        field->kernels->couple(&present, &field->gauge, solutions[side], field->defect);
    }
    const metric_field *ahead = &self->sides[AHEAD].field, *behind = &self->sides[BEHIND].field;
    double *psi = self->sides[BEHIND].solver.aligned;
    memcpy(psi, solutions[BEHIND].psi, behind->size * sizeof *psi);
    take_difference(behind->size, solutions[AHEAD].psi, psi);
    take_difference(behind->size, ahead->u, behind->u);
    take_difference(behind->size, ahead->v, behind->v);
    take_difference(behind->size, ahead->defect, behind->defect);
    const slice_mesh *mesh = &behind->mesh;
    const double least_r = 1 / mesh->points[mesh_particle_node(mesh)].rho + GAUGE_MARGIN;
    node_range nodes = {mesh_far_nodes(mesh), mesh_far_nodes(mesh)};
    while (1 / mesh->points[nodes.end].rho > least_r)
        nodes.end++;
    double integrals[METRIC_ROW_HEAD] = {0};
    add_gauge_integrals(behind, psi, nodes, behind->set.count, integrals);
    return sqrt(integrals[METRIC_VIOLATION_SQUARED] / integrals[METRIC_GRADIENT_SQUARED]);
}

static plunge_status observe(void *solver, double *row, plunge_error *error) {
    const both_orders *self = solver;
    const mode_set *set = &self->sides->field.set;
    sloped_field solutions[SIDES];
    double complex(*parts)[ROW_PARTS] = (double complex(*)[ROW_PARTS])row;
    memset(parts, 0, set->count * sizeof *parts);
    for (int side = 0; side < SIDES; side++) {
        solutions[side] = follower_solution(&self->sides[side]);
        for (int n = 0; n < set->count; n++) {
            const double complex strain = mode_strain(set, &set->modes[n], solutions[side].psi);
            parts[n][ROW_STRAIN] += strain / 2;
            parts[n][ROW_RATE] += mode_strain(set, &set->modes[n], solutions[side].u) / 2;
            parts[n][ROW_SECOND] += strain / (2 * self->paths[side].epsilon);
        }
    }
    double *violation = (double *)(parts + set->count);
    *violation = gauge_violation(self, solutions);
    if (isfinite(*violation))
        return PLUNGE_OK;
    return PLUNGE_FAIL(error, "the second order has grown without bound; use more nodes or steps");
}

/* The first order's groups, and then the two sides. NULL after the last. */
static follower *follower_at(const both_orders *self, int index) {
    const int side = index - self->ahead.group_count;
    return side < 0       ? &self->ahead.groups[index].own
           : side < SIDES ? (follower *)&self->sides[side]
                          : NULL;
}

/* A saved solution holds the first order's row and its samples; and then for each follower the rate
 * of its frame, and its state. */
static size_t saved_size(const both_orders *self) {
    size_t size = 1 + copy_samples(&self->ahead, NULL, NULL);
    for (int k = 0; follower_at(self, k); k++)
        size += 1 + follower_save(follower_at(self, k), NULL);
    return size;
}

static void save(const void *solver, double *saved) {
    const both_orders *self = solver;
    *saved++ = (double)self->ahead.row;
    saved += copy_samples(&self->ahead, NULL, saved);
    for (int k = 0; follower_at(self, k); k++) {
        *saved++ = follower_at(self, k)->field.omega;
        saved += follower_save(follower_at(self, k), saved);
    }
}

static void restore(void *solver, const double *saved) {
    both_orders *self = solver;
    self->ahead.row = (size_t)*saved++;
    saved += copy_samples(&self->ahead, saved, NULL);
    for (int k = 0; follower_at(self, k); k++) {
        follower_at(self, k)->field.omega = *saved++;
        saved += follower_restore(follower_at(self, k), saved);
    }
}

/* The last shells fall off within r/l of the particle, so the cells crowd there. The first order is
 * smooth at infinity, and needs only one cell beyond far_radius. */
static metric_problem first_order_problem(const second_order_plunge *asked) {
    const second_order_problem *problem = &asked->problem;
    return (metric_problem){.hole = problem->hole,
                            .gauge = asked->gauge,
                            .resolution = problem->resolution,
                            .near_scale = 5.0 / (problem->shells + problem->l_max),
                            .far_radius = 20,
                            .inner_crowding = log(1 + problem->shells / 2.0),
                            .solver = problem->solver};
}

static plunge_status set_up(both_orders *self, const timetable *table, walk_saver saver,
                            arena *memory, plunge_error *error) {
    const second_order_plunge *asked = self->paths->asked;
    const metric_problem first = first_order_problem(asked);
    metric_problem *second = &self->problem;
    *second = first;
    second->modes = self->modes;
    second->count = (int)plunge_mode_count(PLUNGE_WITHOUT_M0, asked->problem.l_max);
    for (int n = 0; n < second->count; n++)
        self->modes[n] = plunge_mode_at(PLUNGE_WITHOUT_M0, n);
    /* The second order has a logarithm of r, out to where its source fades. */
    second->far_cells =
        (int)ceil(log(asked->problem.fading_radius / first.far_radius) / log(FAR_CELL_RATIO));
    second->resolution.outer_cells += second->far_cells;
    for (int side = 0; side < SIDES; side++) {
        PLUNGE_TRY(
            follower_init(&self->sides[side], second, &self->paths[side].path, saver, error));
        self->sides[side].source = source_of_side;
        self->sides[side].context = self;
    }
    return lookahead_init(&self->ahead, &asked->problem, &first, table, &self->sides->field, memory,
                          error);
}

int saved_turn(plunge_item *item) {
    const double *saved = item_saver(item, SAVED_STATE_LAYOUT).resumed;
    return saved ? (int)saved[SAVED_LEVEL] : 0;
}

plunge_status follow_second_order(const corrected_path paths[SIDES], const timetable *table,
                                  plunge_item *item, arena *memory, const double **rows,
                                  plunge_error *error) {
    static const walk_operations walking = {.start = start,
                                            .restart = restart,
                                            .step = advance,
                                            .observe = observe,
                                            .save = save,
                                            .restore = restore};
    const second_order_plunge *asked = paths->asked;
    const double turns = asked->last_turn + 1;
    walk_progress progress = {.saver = item_saver(item, SAVED_STATE_LAYOUT),
                              .shares = {asked->turn / turns, (asked->turn + 1) / turns},
                              .level = asked->turn};
    if (saved_turn(item) < asked->turn)
        progress.saver.resumed = NULL;
    both_orders self = {.paths = paths};
    plunge_status status = set_up(&self, table, progress.saver, memory, error);
    if (status == PLUNGE_OK) {
        const walk steps = {.operations = &walking,
                            .solver = &self,
                            .step_count = path_step_count(&table->path),
                            .stretch = STEPS_BETWEEN_RESTARTS,
                            .row_size = plunge_row_size(asked->problem.l_max),
                            .solution_size = saved_size(&self)};
        status = take_walk(&steps, &progress, memory, rows, error);
    }
    for (int k = 0; follower_at(&self, k); k++)
        follower_free(follower_at(&self, k));
    return status;
}
