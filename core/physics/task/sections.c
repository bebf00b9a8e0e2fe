/* The sections [background] and [solver], and the rest of what the scheduler is told of physics. */
#include "core/framework/run/physics.h"
#include "core/physics/master/kernels.h"

#include <plunge/field.h>
#include <plunge/hole.h>

#include <string.h>

/* The items of each spin are saved under their own names, so a change of spin spoils none. */
static const plunge_option BACKGROUND_OPTIONS[] = {
    {.name = "spin",
     .type = PLUNGE_REAL,
     .fallback = "0",
     .min = -0.95,
     .max = 0.95,
     .keeps_work = true,
     .help = "the spin a, negative for a retrograde orbit; a list of spins makes a sweep"},
    {0}};

/* The choices are in the order of the enumerations in field.h. */
static const plunge_option SOLVER_OPTIONS[] = {
    {.name = "equation",
     .type = PLUNGE_CHOICE,
     .fallback = "best",
     .choices = "best master teukolsky",
     .help = "best is the paper's master equation without spin, and Teukolsky's with it"},
    {.name = "linear",
     .type = PLUNGE_CHOICE,
     .fallback = "batched",
     .choices = "batched klu",
     .help = "the linear solver: vectorised, or sparse KLU"},
    {.name = "method",
     .type = PLUNGE_CHOICE,
     .fallback = "best",
     .choices = "best esdirk5 esdirk4 esdirk3 sdirk3 stiff5",
     .help = "the Runge-Kutta method and its order; best is stiff5 for the self-force and "
             "for Teukolsky's equation, esdirk3 for H2, and else esdirk5; sdirk3 is the paper's"},
    {.name = "simd",
     .type = PLUNGE_CHOICE,
     .fallback = "best",
     .choices = "best avx512 avx2 portable",
     .keeps_work = true,
     .help = "the instruction set; results differ between them by rounding"},
    {0}};

static const plunge_module BACKGROUND_SECTION = {
    .name = "background", .summary = "The large black hole", .options = BACKGROUND_OPTIONS};

static const plunge_module SOLVER_SECTION = {.name = "solver",
                                             .summary = "The solver that all field modules share",
                                             .options = SOLVER_OPTIONS};

static const plunge_module *const SECTIONS[] = {&BACKGROUND_SECTION, &SOLVER_SECTION, NULL};

static bool has_spin(const deck *input) {
    return !deck_find_setting(input, "background", "spin")->is_default;
}

static bool asks_for(const deck *input, const char *equation) {
    return strcmp(deck_find_setting(input, "solver", "equation")->text, equation) == 0;
}

static void check_solver(deck *input) {
    if (has_spin(input) && asks_for(input, "master"))
        deck_fault(input, "%s: solver.equation: the master equation holds only without spin",
                   deck_find_setting(input, "solver", "equation")->origin);
    const deck_setting *simd = deck_find_setting(input, "solver", "simd");
    if (!kernels_for((plunge_simd)simd->number))
        deck_fault(input, "%s: solver.simd: this processor lacks %s", simd->origin, simd->text);
}

/* Only the paper's calculation, without spin, has every product that a module could use. */
static bool is_the_papers_calculation(const deck *input) {
    return !has_spin(input) && !asks_for(input, "teukolsky");
}

static plunge_status make_hole(arena *memory, double spin, const void **background,
                               plunge_error *error) {
    if (spin == 0) {
        *background = plunge_schwarzschild();
        return PLUNGE_OK;
    }
    plunge_hole *hole = arena_alloc(memory, 1, sizeof *hole);
    if (!hole)
        return PLUNGE_NO_MEMORY(error);
    hole->size = sizeof *hole;
    *background = hole;
    return plunge_hole_with_spin(spin, hole, error);
}

const run_physics PHYSICS = {.sections = SECTIONS,
                             .spin_section = "background",
                             .spin_option = &BACKGROUND_OPTIONS[0],
                             .conventions = "G = c = m1 = 1",
                             .check = check_solver,
                             .adds_optional_needs = is_the_papers_calculation,
                             .make_background = make_hole};
