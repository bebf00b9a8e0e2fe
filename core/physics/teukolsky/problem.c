#include "problem.h"

#include "multipoles.h"

#include <plunge/interpolation.h>

#include <math.h>

enum { FEWEST_NODES = 3, HIGHEST_L = 1000 };

static const double USUAL_PASS_TOLERANCE = 1e-13;

static plunge_status check_mesh(const plunge_kerr_problem *problem, plunge_error *error) {
    const plunge_resolution *size = &problem->resolution;
    if (size->outer_cells < 2 || size->inner_cells < 1 || size->nodes < FEWEST_NODES ||
        size->nodes > PLUNGE_MAX_NODES)
        return PLUNGE_FAIL(error, "a mesh needs 2 outer cells, 1 inner cell and %d to %d nodes",
                           FEWEST_NODES, PLUNGE_MAX_NODES);
    const double shape[] = {problem->near_scale, problem->far_radius, problem->outer_crowding,
                            problem->inner_crowding};
    for (size_t k = 0; k < sizeof shape / sizeof *shape; k++)
        if (!(shape[k] >= 0) || isinf(shape[k]))
            return PLUNGE_FAIL(error,
                               "a mesh's scales and crowdings must be finite, and not negative");
    return PLUNGE_OK;
}

plunge_status take_kerr_problem(const plunge_kerr_problem *given, own_problem *own,
                                plunge_error *error) {
    plunge_kerr_problem *problem = &own->problem;
    PLUNGE_TRY(sized_copy(UNGROWN(plunge_kerr_problem), given, problem, error));
    if (!problem->hole || !problem->field)
        return PLUNGE_FAIL(error, "a problem in Kerr needs a hole and a field");
    PLUNGE_TRY(sized_copy(UNGROWN(plunge_kerr_field), problem->field, &own->field, error));
    problem->field = &own->field;
    const int s = own->field.spin_weight;
    if (!own->field.name || !own->field.source || s > 0 || s < -2)
        return PLUNGE_FAIL(error,
                           "a field needs a name, a source, and a spin weight of 0, -1 or -2");
    if (problem->m < 0 || problem->l_max < problem->m || problem->l_max < -s ||
        problem->spare_l < 0 || problem->l_max > HIGHEST_L - problem->spare_l)
        return PLUNGE_FAIL(error,
                           "m = %d with l_max = %d and %d spare l has no modes that can be solved",
                           problem->m, problem->l_max, problem->spare_l);
    if (problem->pass_tolerance == 0)
        problem->pass_tolerance = USUAL_PASS_TOLERANCE;
    if (!(problem->pass_tolerance > 0 && problem->pass_tolerance < 1))
        return PLUNGE_FAIL(error, "the passes' tolerance must lie between 0 and 1");
    return check_mesh(problem, error);
}

/* A stage's passes cost about as much as its elimination does with 24 nodes. */
double plunge_kerr_step_cost(const plunge_kerr_problem *problem) {
    const plunge_resolution *size = &problem->resolution;
    const double p = size->nodes, cells = size->outer_cells + size->inner_cells;
    const int l_max = problem->l_max + problem->spare_l;
    return cells * p * p * (p + 24) *
           (multipole_count(problem->field->spin_weight, problem->m, l_max) + 6);
}

static void observe_strain(const plunge_kerr_slice *slice, double *row, const void *context) {
    (void)context;
    for (size_t k = 0; k < slice->count; k++)
        ((double complex *)row)[k] = slice->strain[k];
}

void ask_for_strain(plunge_kerr_problem *problem) {
    problem->observe = observe_strain;
    problem->row_size =
        2 * (size_t)multipole_count(problem->field->spin_weight, problem->m, problem->l_max);
}
