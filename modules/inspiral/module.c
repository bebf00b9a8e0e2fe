/* The circular orbits that the inspiral passes through, from the farthest radius to the ISCO: their
 * amplitudes, fluxes and scalar force. */
#include "inspiral.h"

#include <plunge/force.h>
#include <plunge/inspiral.h>
#include <plunge/numerics.h>

#include <string.h>

#define AXIS PLUNGE_CIRCULAR_AXIS
enum { MOST_RADII = 200 };

static const plunge_option OPTIONS[] = {
    {.name = "radii",
     .type = PLUNGE_INTEGER,
     .fallback = "64",
     .min = 12,
     .max = MOST_RADII,
     .keeps_work = true,
     .help = "how many orbits from r = 6 to 200, at Chebyshev nodes in ln r"},
    {.name = "l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "40",
     .min = PLUNGE_LOWEST_FITTED_L,
     .max = PLUNGE_CIRCULAR_HIGHEST_L,
     .help = "the highest multipole of the scalar field"},
    {.name = "gravity_l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "24",
     .min = AMPLITUDE_L_MAX,
     .max = PLUNGE_CIRCULAR_HIGHEST_L,
     .help = "the highest multipole of the gravitational flux"},
    PLUNGE_CIRCULAR_MESH_OPTIONS,
    {0}};

/* Gravity's items come first, by rising radius. The scalar field's follow, if there are any. */
typedef enum { GRAVITY, SCALAR } field_kind;

typedef struct {
    field_kind field;
    double radius;
} inspiral_item;

/* Returns how many there are. */
static size_t find_radii(const plunge_task *task, double radii[MOST_RADII]) {
    const size_t count = plunge_option_integer(task, "radii");
    plunge_hole_circular_radii(plunge_task_hole(task), count, radii);
    return count;
}

/* Every force term must be known on circular orbits. This module computes the scalar force there,
 * and any other term must bring its own. */
static plunge_status check_terms(const plunge_task *task, bool *needs_scalar, plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    plunge_term term;
    for (size_t k = 0; plunge_results_term_name(inputs, k, &term); k++) {
        const plunge_name name = plunge_term_variable(&term, "circular_accel_t");
        plunge_circular_curve curve;
        if (plunge_results_circular_curve(inputs, name.text, &curve, NULL) == PLUNGE_OK) {
            if (curve.radii[curve.count - 1] < PLUNGE_FARTHEST_RADIUS)
                return PLUNGE_REFUSE(
                    error, "the force %s ends at r_p = %.9g, but an inspiral needs it out to %g",
                    term.name, curve.radii[curve.count - 1], PLUNGE_FARTHEST_RADIUS);
        } else if (strcmp(term.name, "scalar") == 0) {
            *needs_scalar = true;
        } else {
            return PLUNGE_REFUSE(
                error,
                "the force %s is not given on circular orbits, so it cannot drive "
                "an inspiral. A force file needs %d or more rows from r_p = %g out "
                "to %g, and a plugin calls plunge_give_circular_force",
                term.name, PLUNGE_FEWEST_CIRCULAR_RADII, plunge_task_hole(task)->isco,
                PLUNGE_FARTHEST_RADIUS);
        }
    }
    return PLUNGE_OK;
}

static plunge_status add_items(plunge_task *task, field_kind field, plunge_error *error) {
    double radii[MOST_RADII];
    const size_t count = find_radii(task, radii);
    const size_t columns = field == SCALAR ? PLUNGE_CIRCULAR_COLUMNS : GRAVITY_COLUMNS;
    for (size_t k = 0; k < count; k++) {
        const inspiral_item item = {.field = field, .radius = radii[k]};
        const plunge_name key =
            plunge_format_name("r=%.12g %s", radii[k], field == SCALAR ? "scalar" : "gravity");
        const plunge_item_plan plan = {.key = key.text,
                                       .result_size =
                                           columns * sizeof(plunge_estimate) / sizeof(double),
                                       .reads = "",
                                       .data = &item,
                                       .data_size = sizeof item};
        PLUNGE_TRY(plunge_add_item(task, &plan, error));
    }
    return PLUNGE_OK;
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    bool needs_scalar = false;
    PLUNGE_TRY(check_terms(task, &needs_scalar, error));
    PLUNGE_TRY(add_items(task, GRAVITY, error));
    return needs_scalar ? add_items(task, SCALAR, error) : PLUNGE_OK;
}

/* NULL if the field is not solved. */
static const plunge_item *item_of(const plunge_task *task, field_kind field, size_t radius_index) {
    const size_t first = field == SCALAR ? plunge_option_integer(task, "radii") : 0;
    return plunge_task_item(task, first + radius_index);
}

static plunge_estimate *columns_of(const plunge_item *item) {
    return (plunge_estimate *)plunge_item_result(item);
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const inspiral_item *plan = plunge_item_data(item);
    if (plan->field == SCALAR)
        return inspiral_solve_scalar(task, plan->radius, columns_of(item), error);
    return inspiral_solve_gravity(task, plan->radius, columns_of(item), error);
}

/* Gives one column at every radius, with "circular_" before the variable's name. */
static plunge_status give_column(plunge_task *task, plunge_variable variable, field_kind field,
                                 size_t column, plunge_error *error) {
    double values[2 * MOST_RADII], errors[MOST_RADII], *next = values;
    for (int k = 0; k < plunge_option_integer(task, "radii"); k++) {
        const plunge_estimate result = columns_of(item_of(task, field, k))[column];
        *next++ = result.re;
        if (variable.is_complex)
            *next++ = result.im;
        errors[k] = result.error;
    }
    const plunge_name name = plunge_format_name("circular_%s", variable.name);
    variable.name = name.text;
    variable.axes[0] = AXIS;
    variable.values = values;
    variable.errors = errors;
    return plunge_give(task, &variable, error);
}

static plunge_status give_gravity(plunge_task *task, plunge_error *error) {
    const plunge_variable infinity = {
        .name = "gw_flux_infinity",
        .units = "1",
        .description = "gravitational energy flux through infinity, per epsilon^2"};
    const plunge_variable horizon = {
        .name = "gw_flux_horizon",
        .units = "1",
        .description = "gravitational energy flux through the horizon, per epsilon^2"};
    PLUNGE_TRY(give_column(task, infinity, GRAVITY, FLUX_INFINITY, error));
    PLUNGE_TRY(give_column(task, horizon, GRAVITY, FLUX_HORIZON, error));
    for (size_t k = 0; k < AMPLITUDES; k++) {
        const plunge_lm mode = plunge_mode_at(PLUNGE_WITHOUT_M0, k);
        const plunge_name name = plunge_format_name("H1_%d_%d", mode.l, mode.m);
        const plunge_variable H1 = {.name = name.text,
                                    .units = "m1",
                                    .description = "amplitude on circular orbits, per epsilon",
                                    .is_complex = true};
        PLUNGE_TRY(give_column(task, H1, GRAVITY, amplitude_column(mode.l, mode.m), error));
    }
    return PLUNGE_OK;
}

/* On a circular orbit the gradient is orthogonal to u, so the force is the gradient with its index
 * raised. Without spin that is f^t = -F_t/f and f^r = f F_r. */
static plunge_status give_scalar(plunge_task *task, const double *radii, size_t count,
                                 plunge_error *error) {
    for (plunge_circular_column column = 0; column < PLUNGE_CIRCULAR_COLUMNS; column++)
        PLUNGE_TRY(
            give_column(task, plunge_circular_scalar_variable(column), SCALAR, column, error));
    double accel_t[MOST_RADII], accel_t_error[MOST_RADII], accel_r[MOST_RADII],
        accel_r_error[MOST_RADII], mass[MOST_RADII];
    for (size_t k = 0; k < count; k++) {
        const plunge_estimate *sums = columns_of(item_of(task, SCALAR, k));
        const double f = plunge_hole_f(plunge_task_hole(task), radii[k]);
        accel_t[k] = -1 / f * sums[PLUNGE_CIRCULAR_F_T].re;
        accel_t_error[k] = 1 / f * sums[PLUNGE_CIRCULAR_F_T].error;
        accel_r[k] = f * sums[PLUNGE_CIRCULAR_F_R].re;
        accel_r_error[k] = f * sums[PLUNGE_CIRCULAR_F_R].error;
        mass[k] = -sums[PLUNGE_CIRCULAR_FIELD].re;
    }
    const plunge_circular_force force = {.name = "scalar",
                                         .count = count,
                                         .radii = radii,
                                         .accel_t = accel_t,
                                         .accel_r = accel_r,
                                         .accel_t_error = accel_t_error,
                                         .accel_r_error = accel_r_error,
                                         .mass = mass};
    return plunge_give_circular_force(task, &force, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double radii[MOST_RADII];
    const size_t count = find_radii(task, radii);
    PLUNGE_TRY(plunge_give_radii(task, AXIS, radii, count, error));
    PLUNGE_TRY(give_gravity(task, error));
    return item_of(task, SCALAR, 0) ? give_scalar(task, radii, count, error) : PLUNGE_OK;
}

const plunge_module inspiral_module = {
    .name = "inspiral",
    .summary = "Amplitudes, fluxes and the scalar force on circular orbits from r = 6 to 200",
    .revision = 1,
    .options = OPTIONS,
    .needs = "force",
    .gives = "circular_orbits",
    .plan = plan,
    .compute = compute,
    .finish = finish};
