/* The solver and the resolution that the deck asks of a task. */
#include <internal/options.h>
#include <plunge/field.h>

#include <string.h>

bool plunge_deck_solves_teukolsky(const plunge_task *task) {
    return plunge_task_spin(task) != 0 ||
           strcmp(plunge_option_text(task, "solver.equation"), "teukolsky") == 0;
}

bool plunge_imr_solves_teukolsky(const plunge_task *task) {
    return plunge_deck_solves_teukolsky(task) || plunge_task_is_in_sweep(task);
}

plunge_solver plunge_deck_solver(const plunge_task *task) {
    return (plunge_solver){.linear = plunge_option_integer(task, "solver.linear"),
                           .method = plunge_option_integer(task, "solver.method"),
                           .simd = plunge_option_integer(task, "solver.simd")};
}

plunge_resolution plunge_deck_resolution(const plunge_task *task, plunge_resolution automatic) {
    return (plunge_resolution){.outer_cells = option_or(task, "outer_cells", automatic.outer_cells),
                               .inner_cells = option_or(task, "inner_cells", automatic.inner_cells),
                               .nodes = option_or(task, "nodes", automatic.nodes),
                               .steps = option_or(task, "steps", automatic.steps)};
}

bool plunge_deck_sets_scheme(const plunge_task *task) {
    const plunge_resolution set = plunge_deck_resolution(task, (plunge_resolution){0});
    return set.outer_cells || set.inner_cells || set.nodes || set.steps ||
           plunge_deck_solver(task).method != PLUNGE_METHOD_BEST;
}
