#include "linear.h"

#include "core/numerics/stepping/gmres.h"

#include <math.h>
#include <string.h>

/* GMRES starts afresh after this many passes, since each must keep a field. */
enum { PASSES_IN_ROUND = 40, MOST_ROUNDS = 12 };

/* As shares of the field: the correction that is good enough, and the largest that may be taken for
 * rounding when it stops shrinking. Rounding grows fast with a circular orbit's radius. */
static const double TOLERANCE = 1e-14, ROUNDING = 1e-7;

/* The most that one round can gain, before its own rounding stops it. */
static const double GAIN_IN_ROUND = 1e-10;

plunge_status linear_init(linear_solver *self, metric_field *field, plunge_error *error) {
    const mode_set *set = &field->set;
    arena *memory = &field->memory;
    self->field = field;
    self->aligned = arena_alloc(memory, field->size, sizeof(double));
    if (field->problem->solver.linear == PLUNGE_KLU)
        return metric_matrix_init(&self->whole, field, error);
    if (!(self->factors = arena_alloc(memory, set->batch_count, sizeof *self->factors)))
        return PLUNGE_NO_MEMORY(error);
    const size_t slot = sizeof(double) * 2 * set->lanes, cells = field->mesh.cells;
    for (int batch = 0; batch < set->batch_count; batch++) {
        batch_factors *own = &self->factors[batch];
        cell_pattern *plan = &own->pattern;
        PLUNGE_TRY(cell_pattern_init(plan, &field->equation.own[batch],
                                     set->batches[batch].components, field->mesh.p, memory, error));
        const size_t tiles = tile_count(plan) * TILE * TILE;
        own->tiles = arena_alloc(memory, tiles, slot);
        if (path_step_count(field->way.path) == 0)
            own->kept = arena_alloc(memory, cells * tiles, sizeof(float) * 2 * set->lanes);
        own->responses = arena_alloc(memory, cells * response_count(plan), slot * TILE * TILE);
        own->unknowns = arena_alloc(memory, cells * plan->side, slot * TILE);
    }
    return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

void linear_free(linear_solver *self) {
    metric_matrix_free(&self->whole);
}

/* Turns the field's defect into the correction that one pass makes. */
static plunge_status find_correction(linear_solver *self, const metric_stage *stage,
                                     bool is_new_stage, plunge_error *error) {
    const metric_field *field = self->field;
    if (walk_must_stop(&field->saver))
        return PLUNGE_STOPPED;
    if (!self->factors)
        return metric_matrix_solve(&self->whole, stage, is_new_stage, error);
    for (int batch = 0; batch < field->set.batch_count; batch++)
        field->kernels->solve(stage, is_new_stage || !self->factors->kept ? &field->equation : NULL,
                              batch, &self->factors[batch], field->defect);
    return PLUNGE_OK;
}

static void add_correction(const metric_field *field, const double *correction, double *psi) {
    for (size_t k = 0; k < mesh_nodes(&field->mesh) * field->set.row; k++)
        psi[k] += correction[k];
}

plunge_status solve_in_one_pass(linear_solver *self, const metric_stage *stage, weak_source source,
                                double *psi, plunge_error *error) {
    field_find_defect(self->field, stage, psi);
    field_add_source(self->field, stage, source);
    PLUNGE_TRY(find_correction(self, stage, true, error));
    add_correction(self->field, self->field->defect, psi);
    return PLUNGE_OK;
}

typedef struct {
    linear_solver *solver;
    const metric_stage *stage;
    int passes;
} preconditioned;

/* With no source, the defect is minus the stage's matrix times the field. */
static plunge_status multiply(void *context, const double *x, double *product,
                              plunge_error *error) {
    preconditioned *self = context;
    const metric_field *field = self->solver->field;
    self->passes++;
    memcpy(self->solver->aligned, x, field->size * sizeof *x);
    field_find_defect(field, self->stage, self->solver->aligned);
    PLUNGE_TRY(find_correction(self->solver, self->stage, false, error));
    for (size_t k = 0; k < field->size; k++)
        product[k] = -field->defect[k];
    return PLUNGE_OK;
}

static double length_of(const metric_field *field, const double *x) {
    double sum = 0;
    for (size_t k = 0; k < field->size; k++)
        sum += x[k] * x[k];
    return sqrt(sum);
}

plunge_status solve_to_rounding(linear_solver *self, const metric_stage *stage, weak_source source,
                                double *psi, plunge_error *error) {
    const metric_field *field = self->field;
    preconditioned matrix = {.solver = self, .stage = stage};
    const double tolerance = fmax(field->problem->tolerance, TOLERANCE);
    double last_change = INFINITY, change = 0;
    for (int round = 0; round < MOST_ROUNDS; round++, last_change = change) {
        const double length = length_of(field, psi);
        if (length == 0 && stage->per_step == 0)
            memset(field->defect, 0, field->size * sizeof *field->defect);
        else
            field_find_defect(field, stage, psi);
        field_add_source(field, stage, source);
        PLUNGE_TRY(find_correction(self, stage, round == 0 && !self->is_factorized, error));
        self->is_factorized = path_step_count(field->way.path) == 0;
        change = length_of(field, field->defect);
        const double size = fmax(length, change);
        if (change <= tolerance * size || (change > last_change / 4 && change < ROUNDING * size))
            return PLUNGE_OK;
        if (!isfinite(change))
            break;
        const gmres_problem rest = {.length = field->size,
                                    .multiply = multiply,
                                    .context = &matrix,
                                    .tolerance = fmax(GAIN_IN_ROUND * change, tolerance / 4 * size),
                                    .most_passes = PASSES_IN_ROUND};
        PLUNGE_TRY(gmres_solve(&rest, field->defect, error));
        add_correction(field, field->defect, psi);
        /* So far above rounding, GMRES's own measure of what is left needs no check. */
        if (tolerance > GAIN_IN_ROUND && matrix.passes < PASSES_IN_ROUND)
            return PLUNGE_OK;
    }
    return PLUNGE_FAIL(
        error,
        "the solve does not converge: after %d passes of GMRES it still moves by %.1e of the "
        "field. The mesh may be too coarse, or the orbit so wide that rounding prevails",
        matrix.passes, change / length_of(field, psi));
}
