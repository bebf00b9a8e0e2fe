/* A direct solve by Teukolsky's equation, at any spin: one m after another. */
#include "imr.h"

#include <plunge/teukolsky.h>

#include <math.h>
#include <stdlib.h>

/* The waves of r = 200 are 1e4 M long, and smooth enough for one cell beyond this radius. */
static const double FAR_RADIUS = 3000;

static const double RINGING_STEP = 0.5, PASS_TOLERANCE = 1e-10;

static void plan_by_teukolsky(const plunge_task *task, double last_time, direct_item *plan) {
    const plunge_resolution automatic = {
        .outer_cells = 10, .inner_cells = 3, .nodes = 10 + plan->l_max / 3, .steps = 1};
    plan->resolution = plunge_deck_resolution(task, automatic);
    plan->node_count =
        (size_t)plan->orbit.refinement * PLUNGE_LIGHT_RING_PANEL * PLUNGE_PANEL_NODES + 1;
    plan->ringing_step = RINGING_STEP / plan->orbit.refinement;
    plan->ringing_count = (size_t)ceil(last_time / plan->ringing_step) + 1;
}

/* With the spare l there are at least 8, which fills the vector lanes. */
static plunge_kerr_problem problem_for(const plunge_task *task, const direct_item *plan, int m) {
    const int wanted = plan->l_max - (m > 2 ? m : 2) + 1;
    const int spare = (wanted < 4 ? 8 - wanted : 4) + 4 * (plan->orbit.refinement - 1);
    return (plunge_kerr_problem){.size = sizeof(plunge_kerr_problem),
                                 .hole = plunge_task_hole(task),
                                 .field = &plunge_kerr_gravity,
                                 .m = m,
                                 .l_max = plan->l_max,
                                 .spare_l = plunge_task_spin(task) == 0 ? 0 : spare,
                                 .resolution = plan->resolution,
                                 .solver = plunge_deck_solver(task),
                                 .far_radius = FAR_RADIUS,
                                 .pass_tolerance = PASS_TOLERANCE};
}

static plunge_status solve_each_m(const plunge_task *task, plunge_item *item,
                                  const plunge_orbit *orbit, const double *times,
                                  double complex *rows, plunge_error *error) {
    const direct_item *plan = plunge_item_data(item);
    const size_t row_count = plan->node_count + plan->ringing_count;
    for (int m = plunge_kerr_resumed_m(item); m <= plan->l_max; m++) {
        const plunge_kerr_problem problem = problem_for(task, plan, m);
        PLUNGE_TRY(plunge_kerr_radiate_on_orbit(&problem, orbit, times, plan->ringing_count, item,
                                                (double *)rows, error));
        const int lowest_l = m > 2 ? m : 2;
        const size_t l_count = (size_t)plan->l_max - lowest_l + 1;
        for (int l = lowest_l; l <= plan->l_max; l++)
            for (size_t k = 0; k < row_count; k++)
                direct_mode(item, l, m)[k] = rows[k * l_count + l - lowest_l];
    }
    return PLUNGE_OK;
}

static plunge_status solve_by_teukolsky(const plunge_task *task, plunge_item *item,
                                        const plunge_orbit *orbit, plunge_error *error) {
    const direct_item *plan = plunge_item_data(item);
    double *times = calloc(plan->ringing_count, sizeof *times);
    double complex *rows =
        calloc((plan->node_count + plan->ringing_count) * HIGHEST_L, sizeof *rows);
    for (size_t k = 0; times && k < plan->ringing_count; k++)
        times[k] = (double)k * plan->ringing_step;
    const plunge_status status = times && rows ? solve_each_m(task, item, orbit, times, rows, error)
                                               : PLUNGE_NO_MEMORY(error);
    free(times);
    free(rows);
    return status;
}

const direct_equation direct_by_teukolsky = {.plan = plan_by_teukolsky,
                                             .solve = solve_by_teukolsky,
                                             .key_suffix = " in Kerr",
                                             .makes_spin_table = true};
