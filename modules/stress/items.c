/* Each item solves for one block of shells, at one resolution. */
#include "stress.h"

#include <math.h>
#include <stdlib.h>

enum { STEPS_BETWEEN_RESTARTS = 16, SHELLS_PER_BLOCK = 16, USUAL_SHELLS = 30 };

static shell_block whole_sum(const plunge_task *task, int automatic) {
    const int last =
        plunge_option_is_set(task, "shells") ? plunge_option_integer(task, "shells") : automatic;
    return (shell_block){plunge_option_integer(task, "l_max"), last, 0, last};
}

static size_t time_count(const stress_item *item) {
    return item->job == ON_CIRCLE ? 1 : (size_t)item->resolution.steps + 1;
}

static plunge_status add_item(plunge_task *task, const stress_item *item, plunge_error *error) {
    const shell_block *block = &item->block;
    const plunge_name job =
        item->job == ON_CIRCLE
            ? plunge_format_name("r=%.17g", item->radius)
            : plunge_format_name(item->job == ON_PLUNGE ? "plunge" : "divergence");
    const plunge_name key =
        plunge_format_name("%s shells %d-%d of %d l<=%d nodes=%d", job.text, block->first,
                           block->last, block->last_shell, block->l_max, item->resolution.nodes);
    const plunge_item_plan plan = {.key = key.text,
                                   .result_size = 2 * row_length(block) * time_count(item),
                                   .cost = (double)time_count(item) * item->resolution.nodes,
                                   .reads = "",
                                   .data = item,
                                   .data_size = sizeof *item};
    return plunge_add_item(task, &plan, error);
}

/* A shell's cost grows as l1, and each block evolves l_max more multipoles than it has shells. */
static int first_of_block(shell_block whole, int index, int count) {
    const double share = (double)index / count;
    return (int)lround((whole.last_shell + 1) * pow(share, 0.65));
}

plunge_status add_plunge_items(plunge_task *task, stress_job job, plunge_error *error) {
    const shell_block whole = whole_sum(task, USUAL_SHELLS);
    const int blocks = whole.last_shell / SHELLS_PER_BLOCK + 1;
    stress_item item = {job, whole,
                        plunge_deck_resolution(task, (plunge_resolution){20, 4, 12, 300})};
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
    /* Near the light ring the field is beamed, and reaches high l. */
    stress_item item = {ON_CIRCLE, whole_sum(task, radius < 5 ? HIGHEST_SHELL : USUAL_SHELLS),
                        resolution, .radius = radius};
    PLUNGE_TRY(add_item(task, &item, error));
    item.is_coarse = true;
    item.resolution.nodes -= 2;
    return add_item(task, &item, error);
}

/* The same span as H1's. */
void step_times(const plunge_task *task, int steps, double *times) {
    const plunge_variable *span = plunge_results_find(plunge_inputs(task), "T_H1");
    plunge_spaced_times(PLUNGE_STEPS_RINGDOWN, span->values[0], span->values[span->length - 1],
                        (size_t)steps + 1, times);
}

static plunge_status follow(const plunge_task *task, plunge_item *item, plunge_system *system,
                            double *times, plunge_error *error) {
    const stress_item *plan = plunge_item_data(item);
    plunge_path path = {plunge_circular_worldline(&plan->radius), PLUNGE_MESH_STATIC,
                        .times = times, .time_count = time_count(plan),
                        .stretch = STEPS_BETWEEN_RESTARTS};
    if (plan->job != ON_CIRCLE) {
        step_times(task, plan->resolution.steps, times);
        path.worldline = plunge_geodesic_worldline(PLUNGE_CLOCK_T);
        path.mesh = PLUNGE_MESH_CLOSE;
        path.run_up[0] = 0.96 * times[0];
        path.run_up[1] = 0.98 * times[0];
    }
    system->resolution = plan->resolution;
    system->resolution.steps = 1;
    return plunge_follow(system, &path, item, plunge_item_result(item), error);
}

plunge_status compute_item(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const stress_item *plan = plunge_item_data(item);
    plunge_curve torque;
    if (plan->job == DIVERGENCE)
        PLUNGE_TRY(plunge_results_curve(plunge_inputs(task), "grad_phi", &torque, error));
    stress_system *stress = NULL;
    double *times = calloc(time_count(plan), sizeof *times);
    plunge_status status = system_new(plan->block, plan->job == DIVERGENCE ? &torque : NULL,
                                      plunge_deck_solver(task), &stress, error);
    if (status == PLUNGE_OK)
        status =
            times ? follow(task, item, &stress->system, times, error) : PLUNGE_NO_MEMORY(error);
    system_free(stress);
    free(times);
    return status;
}
