/* For m = 0 there are two solutions without a source, so the matrix is singular. One is a change of
 * the hole's spin. The other is a gauge if k = 0, and else a change of its mass.
 *
 * A *pin* adds 1 to one diagonal entry of l = 0, and another to one of l = 1. That makes the matrix
 * regular, and a conserved source leaves both pinned values at zero. A source at a pin gives a free
 * solution, and two conditions say how much of each to add.
 *
 * The pins are near the horizon, where the free solutions are largest. At a distant particle they
 * would hold so weakly that rounding grew as the fifth power of its radius. At the horizon
 * itself the equation degenerates, and they would cost six digits. */
#include "stationary.h"

#include "reading.h"

#include <string.h>

enum { PINS = 2 };

/* The hole keeps its chi = J/M^2. With k = 0 its mass cannot be chosen, and the gauge is
 * Berndtson's: the monopole has no h_tr at the particle. */
static void find_conditions(const metric_field *field, const double *psi, double conditions[PINS]) {
    const metric_stage stage = field_stage(field, 0, 0, NULL);
    const reading solution = begin_reading(field, &stage, psi);
    double charges[CHARGES];
    read_charges(&solution, 1, charges);
    const int node = mesh_particle_node(&field->mesh);
    const double *row = psi + node * field->set.row, f = field->mesh.points[node].f;
    const double h_tr = creal(mode_get(&field->set, field->set.modes, row, H_LL) -
                              f * f / 4 * mode_get(&field->set, field->set.modes, row, H_NN));
    conditions[0] = field->problem->gauge == 0 ? h_tr : charges[MASS];
    conditions[1] = charges[ANGULAR_MOMENTUM] - 2 * field->problem->hole->a * charges[MASS];
}

static plunge_status solve_with_pins(linear_solver *solver, arena *memory, double *psi,
                                     plunge_error *error) {
    const metric_field *field = solver->field;
    const mode_set *set = &field->set;
    double *pins = arena_alloc(memory, set->row, sizeof *pins);
    double *sources = arena_alloc(memory, PINS, set->row * sizeof *sources);
    double *free_fields = arena_alloc(memory, PINS, field->size * sizeof *free_fields);
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (const metric_mode *mode = set->modes; mode < set->modes + set->count; mode++)
        if (mode->l < PINS && mode->m == 0) { /* a real field has an imaginary h_lm at l = 1 */
            const int component = mode->l == 0 ? H_LL : H_LM;
            pins[place_of_lane(set, mode, component)] = 1;
            mode_add(set, mode, sources + mode->l * set->row, component, mode->l == 0 ? 1 : I);
        }
    metric_stage stage = field_stage(field, 0, 0, NULL);
    stage.pins = pins;
    double own[PINS], of_free[PINS][PINS];
    PLUNGE_TRY(solve_to_rounding(solver, &stage, particle_source(field), psi, error));
    find_conditions(field, psi, own);
    for (size_t k = 0; k < PINS; k++) {
        double *free_field = free_fields + k * field->size;
        const weak_source at_pin = {pin_node(&field->mesh), 1, sources + k * set->row, NULL};
        PLUNGE_TRY(solve_to_rounding(solver, &stage, at_pin, free_field, error));
        find_conditions(field, free_field, of_free[k]);
    }
    const double determinant = of_free[0][0] * of_free[1][1] - of_free[0][1] * of_free[1][0];
    const double first = (own[1] * of_free[1][0] - own[0] * of_free[1][1]) / determinant;
    const double second = (own[0] * of_free[0][1] - own[1] * of_free[0][0]) / determinant;
    for (size_t k = 0; k < field->size; k++)
        psi[k] += first * free_fields[k] + second * free_fields[field->size + k];
    return PLUNGE_OK;
}

plunge_status solve_stationary(linear_solver *solver, double *psi, plunge_error *error) {
    const metric_field *field = solver->field;
    memset(psi, 0, field->size * sizeof *psi);
    if (field->set.modes->l > 0) {
        const metric_stage stage = field_stage(field, 0, 0, NULL);
        return solve_to_rounding(solver, &stage, particle_source(field), psi, error);
    }
    arena memory = {0};
    const plunge_status status = solve_with_pins(solver, &memory, psi, error);
    arena_free(&memory);
    return status;
}
