#include "run.h"

#include <plunge/field.h>

static const plunge_module run_section = {
    .name = "run",
    .summary = "Which modules run, and for how long",
    .options = (const plunge_option[]){
        {"modules", PLUNGE_TEXT, "auto", .keeps_work = true,
         .help = "the modules to run; auto takes those with a section in the deck, those of "
                 "plugins, and whatever they need"},
        {"plugins", PLUNGE_FILES, "", .keeps_work = true,
         .help = "shared libraries that hold more modules"},
        {"wall_time", PLUNGE_REAL, "0", 0, 1e9, .keeps_work = true,
         .help = "seconds allowed, or 0 for no limit; the run saves and stops with a tenth of "
                 "them left, or 30 if that is less"},
        {0}}};

/* The choices are in the order of the enumerations in field.h. */
static const plunge_module solver_section = {
    .name = "solver",
    .summary = "The master-equation solver that all field modules share",
    .options = (const plunge_option[]){
        {"linear", PLUNGE_CHOICE, "batched", .choices = "batched klu",
         .help = "the linear solver: vectorised across m, or sparse KLU"},
        {"method", PLUNGE_CHOICE, "best", .choices = "best esdirk5 esdirk4 esdirk3 sdirk3 stiff5",
         .help = "the Runge-Kutta method and its order; best is stiff5 for the self-force and "
                 "esdirk5 for waves, and sdirk3 is the paper's"},
        {"simd", PLUNGE_CHOICE, "best", .choices = "best avx512 avx2 portable", .keeps_work = true,
         .help = "the instruction set; results differ between them by rounding"},
        {0}}};

static const plunge_module checkpoint_section = {
    .name = "checkpoint",
    .summary = "Saving work so that a run can resume",
    .options = (const plunge_option[]){
        {"interval", PLUNGE_REAL, "60", 0.001, 1e9, .keeps_work = true,
         .help = "seconds between checkpoints"},
        {"keep", PLUNGE_INTEGER, "2", 1, MOST_CHECKPOINTS, .keeps_work = true,
         .help = "how many checkpoints to keep; the older ones stand in for a damaged one"},
        {0}}};

const plunge_module *const core_sections[] = {&run_section, &solver_section, &checkpoint_section,
                                              NULL};

plunge_solver plunge_deck_solver(const plunge_task *task) {
    return (plunge_solver){plunge_option_integer(task, "solver.linear"),
                           plunge_option_integer(task, "solver.method"),
                           plunge_option_integer(task, "solver.simd")};
}

static int option_or(const plunge_task *task, const char *name, int automatic) {
    return plunge_option_is_set(task, name) ? plunge_option_integer(task, name) : automatic;
}

plunge_resolution plunge_deck_resolution(const plunge_task *task, plunge_resolution automatic) {
    return (plunge_resolution){option_or(task, "outer_cells", automatic.outer_cells),
                               option_or(task, "inner_cells", automatic.inner_cells),
                               option_or(task, "nodes", automatic.nodes),
                               option_or(task, "steps", automatic.steps)};
}

bool plunge_deck_sets_scheme(const plunge_task *task) {
    const plunge_resolution set = plunge_deck_resolution(task, (plunge_resolution){0});
    return set.outer_cells || set.inner_cells || set.nodes || set.steps ||
           plunge_deck_solver(task).method != PLUNGE_METHOD_BEST;
}
