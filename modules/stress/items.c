/* Each item solves for one block of shells, at one resolution. */
#include "stress.h"

#include <internal/options.h>

#include <math.h>
#include <stdlib.h>

enum { STEPS_BETWEEN_RESTARTS = 16, SHELLS_PER_BLOCK = 16, USUAL_SHELLS = 30 };

/* The defaults, whose errors docs/validation.md gives. */
static const plunge_resolution ON_THE_PLUNGE = {
    .outer_cells = 20, .inner_cells = 4, .nodes = 12, .steps = 300};

/* Inside this radius, towards the light ring, a circular orbit beams its field into high l. */
static const double BEAMING_RADIUS = 5;

/* The block of every shell. */
static shell_block whole_sum(const plunge_task *task, int automatic) {
    const int last = option_or(task, "shells", automatic);
    return (shell_block){.l_max = plunge_option_integer(task, "l_max"),
                         .last_shell = last,
                         .first = 0,
                         .last = last};
}

static plunge_status add_item(plunge_task *task, const stress_item *item, plunge_error *error) {
    const shell_block *block = &item->block;
    const plunge_name problem =
        item->problem == ON_CIRCLE
            ? plunge_format_name("r=%.17g", item->radius)
            : plunge_format_name(item->problem == ON_PLUNGE ? "plunge" : "divergence");
    const plunge_name key =
        plunge_format_name("%s shells %d-%d of %d l<=%d nodes=%d", problem.text, block->first,
                           block->last, block->last_shell, block->l_max, item->resolution.nodes);
    const plunge_item_plan plan = {.key = key.text,
                                   .result_size = 2 * row_length(block) * item_time_count(item),
                                   .cost = (double)item_time_count(item) * item->resolution.nodes,
                                   .reads = "",
                                   .data = item,
                                   .data_size = sizeof *item};
    return plunge_add_item(task, &plan, error);
}

/* Splits the shells into blocks of about equal cost. A shell's cost grows as l1, so the blocks'
 * edges would go as the square root of their index. But each block also evolves l_max more
 * multipoles than it has shells, which evens them out, and the power is a little larger. */
static int first_of_block(shell_block whole, int index, int count) {
    const double share = (double)index / count;
    return (int)lround((whole.last_shell + 1) * pow(share, 0.65));
}

static int block_count(int last_shell) {
    return last_shell / SHELLS_PER_BLOCK + 1;
}

int first_of_last_block(int last_shell) {
    const int blocks = block_count(last_shell);
    return first_of_block((shell_block){.last_shell = last_shell}, blocks - 1, blocks);
}

plunge_status add_plunge_items(plunge_task *task, stress_problem problem, plunge_error *error) {
    const shell_block whole = whole_sum(task, USUAL_SHELLS);
    const int blocks = block_count(whole.last_shell);
    stress_item item = {.problem = problem,
                        .block = whole,
                        .resolution = plunge_deck_resolution(task, ON_THE_PLUNGE)};
    for (int pass = 0; pass < 2; pass++) {
        for (int k = 0; k < blocks; k++) {
            item.block.first = first_of_block(whole, k, blocks);
            item.block.last = first_of_block(whole, k + 1, blocks) - 1;
            PLUNGE_TRY(add_item(task, &item, error));
        }
        item.is_coarse = true;
        item.resolution.nodes--;
        item.resolution.steps = 2 * item.resolution.steps / 3;
    }
    return PLUNGE_OK;
}

plunge_status add_circular_items(plunge_task *task, double radius, plunge_resolution resolution,
                                 plunge_error *error) {
    stress_item item = {.problem = ON_CIRCLE,
                        .block =
                            whole_sum(task, radius < BEAMING_RADIUS ? HIGHEST_SHELL : USUAL_SHELLS),
                        .resolution = resolution,
                        .radius = radius};
    PLUNGE_TRY(add_item(task, &item, error));
    item.is_coarse = true;
    item.resolution.nodes -= 2;
    return add_item(task, &item, error);
}

/* The steps + 1 times of an item on the plunge. They span the same times as H1. */
void step_times(const plunge_task *task, int steps, double *times) {
    const plunge_variable *span = plunge_results_find(plunge_inputs(task), "T_H1");
    plunge_spaced_times(PLUNGE_STEPS_RINGDOWN, span->values[0], span->values[span->length - 1],
                        (size_t)steps + 1, times);
}

static plunge_status follow(const plunge_task *task, plunge_item *item, plunge_system *system,
                            double *times, plunge_error *error) {
    const stress_item *plan = plunge_item_data(item);
    plunge_path path = {.worldline = plunge_circular_worldline(&plan->radius),
                        .mesh = PLUNGE_MESH_STATIC,
                        .times = times,
                        .time_count = item_time_count(plan),
                        .stretch = STEPS_BETWEEN_RESTARTS};
    if (plan->problem != ON_CIRCLE) {
        step_times(task, plan->resolution.steps, times);
        path.worldline = plunge_geodesic_worldline(PLUNGE_CLOCK_T);
        path.mesh = PLUNGE_MESH_CLOSE;
        /* Start a little early, so that the first row is no longer the stationary solution. */
        path.run_up[0] = 0.96 * times[0];
        path.run_up[1] = 0.98 * times[0];
    }
    system->resolution = plan->resolution;
    system->resolution.steps = 1; /* from each time to the next */
    return plunge_follow(system, &path, item, plunge_item_result(item), error);
}

plunge_status compute_item(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const stress_item *plan = plunge_item_data(item);
    plunge_curve torque;
    if (plan->problem == DIVERGENCE)
        PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), "grad_phi", &torque, error));
    stress_system *stress = NULL;
    double *times = calloc(item_time_count(plan), sizeof *times);
    plunge_status status = system_new(plan->block, plan->problem == DIVERGENCE ? &torque : NULL,
                                      plunge_deck_solver(task), &stress, error);
    if (status == PLUNGE_OK)
        status =
            times ? follow(task, item, &stress->system, times, error) : PLUNGE_NO_MEMORY(error);
    system_free(stress);
    free(times);
    return status;
}
