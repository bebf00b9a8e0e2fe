/* Takes a caller's problem in. */
#ifndef CORE_PHYSICS_TEUKOLSKY_PROBLEM_H
#define CORE_PHYSICS_TEUKOLSKY_PROBLEM_H

#include "core/common/sized.h"
#include "core/physics/slice/equation.h"

#include <plunge/teukolsky.h>

/* A stationary solution is solved once, so its passes usually go on to rounding. */
static const double STATIONARY_TOLERANCE = 1e-15;

/* For a struct that has not grown since its first release. */
#define UNGROWN(type)                                                                              \
    ((sized_type){.name = #type, .first_size = sizeof(type), .size = sizeof(type)})

/* The problem and its field, in this release's structs. */
typedef struct {
    plunge_kerr_problem problem;
    plunge_kerr_field field;
} own_problem;

/* Copies the problem, and checks all of it but its steps and its `observe`. */
plunge_status take_kerr_problem(const plunge_kerr_problem *given, own_problem *own,
                                plunge_error *error);

static inline wave_equation equation_of(const plunge_kerr_problem *problem) {
    return (wave_equation){.hole = problem->hole,
                           .m = problem->m,
                           .spin_weight = problem->field->spin_weight,
                           .potential = problem->field->potential,
                           .context = problem->field->context};
}

/* Makes a row the strain of each l. */
void ask_for_strain(plunge_kerr_problem *problem);

#endif
