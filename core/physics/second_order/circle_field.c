#include "circle_field.h"

#include "core/physics/metric/reading.h"
#include "core/physics/metric/stationary.h"
#include "core/physics/sums/tail_fits.h"
#include "core/physics/teukolsky/circular_mesh.h"
#include "each_m.h"

#include <math.h>
#include <string.h>

/* All m share one mesh. */
static metric_problem problem_without_modes(const second_order_problem *problem) {
    plunge_kerr_problem scalar = {.hole = problem->hole,
                                  .field = &plunge_kerr_scalar,
                                  .l_max = problem->shells,
                                  .far_radius = problem->fading_radius};
    shape_circular_mesh(&scalar, problem->radius);
    plunge_resolution resolution = problem->resolution;
    /* The crowding at the particle widens the cells at the horizon, and grows with the span. */
    const double span = circular_inner_span(problem->hole, problem->radius);
    if (resolution.inner_cells == 0)
        resolution.inner_cells = 2 + (int)ceil(span * fmax(1.5, 0.65 * span));
    return (metric_problem){.hole = problem->hole,
                            .gauge = problem->circle_gauge,
                            .resolution = resolution,
                            .near_scale = scalar.near_scale,
                            .far_radius = scalar.far_radius,
                            .outer_crowding = scalar.outer_crowding,
                            .inner_crowding = scalar.inner_crowding,
                            .solver = problem->solver,
                            .tolerance = problem->tolerance};
}

plunge_status solver_of_m_init(solver_of_m *self, const circle_field *field, int m, int last_l,
                               const solver_of_m *lender, plunge_error *error) {
    const second_order_problem *problem = field->first.problem;
    *self =
        (solver_of_m){.problem = problem_without_modes(problem), .particle = field->first.particle};
    self->problem.modes = self->modes;
    for (int l = m; l <= last_l; l++)
        self->modes[self->problem.count++] = (plunge_lm){.l = l, .m = m};
    return circle_solver_init(&self->circle, &self->problem, &self->particle,
                              lender ? &lender->circle.field : NULL, field->item, error);
}

plunge_status report_progress(circle_field *self, double share, plunge_error *error) {
    plunge_status status = PLUNGE_OK;
#pragma omp critical(circle_state)
    if (self->item)
        status = plunge_item_yield(self->item, self->share_done += share, self->state,
                                   self->state_size, error);
    return status;
}

/* The state says for each m whether it is solved, and then has psi, mode by mode, and the norms. */
static size_t place_in_state(const first_order *first, int m) {
    size_t place = first->highest_l + 1;
    for (const metric_mode *mode = first->set.modes;
         mode < first->set.modes + first->set.count && mode->m < m; mode++)
        place += 2 * (size_t)mode->components * mesh_nodes(&first->mesh);
    return place;
}

static void exchange_with_state(const circle_field *self, circle_solver *solver, bool saves) {
    const mode_set *set = &solver->field.set;
    double *saved = self->state + place_in_state(&self->first, set->modes->m);
    copy_modes_saved(set, solver->field.size, saves ? solver->psi : saved,
                     saves ? saved : solver->psi, saves);
    self->state[set->modes->m] = true;
}

typedef struct {
    circle_field *field;
    solver_of_m lender;
    /* They are summed at the end, so that the threads' order does not matter. */
    double radial_forces[SECOND_ORDER_HIGHEST_L + 1], torques[SECOND_ORDER_HIGHEST_L + 1];
    double h_uu[SECOND_ORDER_HIGHEST_L + 1], h_uu_weights[SECOND_ORDER_HIGHEST_L + 1];
} field_work;

static plunge_status solve_and_keep(field_work *work, circle_solver *solver, int m,
                                    plunge_error *error) {
    circle_field *self = work->field;
    const first_order *first = &self->first;
    const bool is_saved = self->state[m] != 0;
    if (!is_saved)
        PLUNGE_TRY(solve_stationary(&solver->solver, solver->psi, error));
#pragma omp critical(circle_state)
    exchange_with_state(self, solver, !is_saved);
    const metric_stage stage = field_stage(&solver->field, 0, 0, NULL);
    const reading solution = begin_reading(&solver->field, &stage, solver->psi);
    first_order_take(first, &solver->field, solver->psi);
    if (m == 0) {
        double charges[CHARGES];
        read_charges(&solution, 1, charges);
        self->hole_mass = charges[MASS];
    }
    double forces[METRIC_QUANTITIES * (SECOND_ORDER_HIGHEST_L + 1)];
    read_force(&solution, solver->field.set.count, forces);
    for (int l = m; l <= first->highest_l; l++)
        work->h_uu[m] += work->h_uu_weights[l] * forces[(l - m) * METRIC_QUANTITIES + METRIC_H_UU];
    const double *of_mode = forces;
    for (int l = m; l <= first->problem->shells; l++, of_mode += METRIC_QUANTITIES) {
        work->radial_forces[m] += first->weights[l] * of_mode[METRIC_RADIAL];
        work->torques[m] += of_mode[METRIC_TORQUE];
    }
    return report_progress(self, FIRST_ORDER_SHARE * solver->field.set.count / first->set.count,
                           error);
}

/* A higher m drives no target. */
static int last_m(const second_order_problem *problem) {
    return problem->shells + problem->l_max;
}

/* The redshift needs more digits than the source, so its sum goes on past the last shell. It stops
 * short of the last few l, which feel the end of the spare ones. */
static tail_fit redshift_fit(const second_order_problem *problem) {
    enum { UNSOUND_L = 4, WINDOW = 10, TERMS = 6 };
    const int last = last_m(problem) - UNSOUND_L;
    return (tail_fit){.l_first = last - WINDOW, .l_last = last, .terms = TERMS};
}

static plunge_status solve_m(void *context, int m, plunge_error *error) {
    field_work *work = context;
    solver_of_m solver;
    plunge_status status = solver_of_m_init(&solver, work->field, m, work->field->first.highest_l,
                                            &work->lender, error);
    if (status == PLUNGE_OK)
        status = solve_and_keep(work, &solver.circle, m, error);
    circle_solver_free(&solver.circle);
    return status;
}

static plunge_status begin(circle_field *self, const second_order_problem *problem, arena *memory,
                           plunge_error *error) {
    first_order *first = &self->first;
    const metric_problem any = problem_without_modes(problem);
    PLUNGE_TRY(first_order_init(first, problem, metric_mesh_shape(&any, false), memory, error));
    plunge_kerr_on_circle(problem->hole, problem->radius, &first->particle);
    PLUNGE_TRY(slice_mesh_follow(&first->mesh, &first->particle, error));
    const size_t fields_end = place_in_state(first, last_m(problem) + 1);
    self->state_size = fields_end + (problem->l_max + 1) * sizeof(second_norms) / sizeof(double);
    if (!(self->state = arena_alloc(memory, self->state_size, sizeof *self->state)))
        return PLUNGE_NO_MEMORY(error);
    self->norms = (second_norms *)(self->state + fields_end);
    size_t size = 0;
    const double *resumed = self->item ? plunge_item_resume(self->item, &size) : NULL;
    if (resumed && size == self->state_size)
        memcpy(self->state, resumed, size * sizeof *resumed);
    return PLUNGE_OK;
}

plunge_status solve_circle_field(circle_field *self, const second_order_problem *problem,
                                 plunge_item *item, arena *memory, plunge_error *error) {
    *self = (circle_field){.item = item};
    PLUNGE_TRY(begin(self, problem, memory, error));
    const int last = last_m(problem);
    field_work work = {.field = self};
    PLUNGE_TRY(tail_fit_weights(redshift_fit(problem), 0, work.h_uu_weights, error));
    plunge_status status =
        solver_of_m_init(&work.lender, self, last, self->first.highest_l, NULL, error);
    if (status == PLUNGE_OK)
        status = for_each_m(0, last, solve_m, &work, error);
    circle_solver_free(&work.lender.circle);
    PLUNGE_TRY(status);
    for (int m = 0; m <= last; m++) {
        self->radial_force += work.radial_forces[m];
        self->torque += work.torques[m];
        self->h_uu += work.h_uu[m];
    }
    straighten_light_cones(&self->first, self->first.particle.E + self->hole_mass);
    return PLUNGE_OK;
}
