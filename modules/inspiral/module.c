/* The circular orbits that the inspiral passes through, from far away to the ISCO: their
 * amplitudes, fluxes and scalar force. */
#include "inspiral.h"

#include <internal/force_traits.h>
#include <internal/forced_orbit.h>
#include <plunge/numerics.h>

#include <math.h>

enum { MOST_RADII = 200 };

static const plunge_option OPTIONS[] = {
    {.name = "radii",
     .type = PLUNGE_INTEGER,
     .fallback = "64",
     .min = 12,
     .max = MOST_RADII,
     .keeps_work = true,
     .help = "how many orbits from the ISCO to r = 200, at Chebyshev nodes in ln r"},
    {.name = "l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "40",
     .min = PLUNGE_LOWEST_FITTED_L,
     .max = PLUNGE_CIRCULAR_HIGHEST_L,
     .help = "the highest multipole of the scalar field; a spin may raise it"},
    {.name = "gravity_l_max",
     .type = PLUNGE_INTEGER,
     .fallback = "24",
     .min = AMPLITUDE_L_MAX,
     .max = PLUNGE_CIRCULAR_HIGHEST_L,
     .help = "the highest multipole of the gravitational flux; a spin may raise it"},
    PLUNGE_CIRCULAR_MESH_OPTIONS,
    {0}};

typedef struct {
    plunge_circular_field field;
    bool is_far;
    double radius;
} inspiral_item;

/* A set of orbits, and the names of its results. */
typedef struct {
    bool is_far;
    const char *axis, *prefix;
    size_t count;
    double radii[MOST_RADII];
} orbit_set;

static orbit_set orbits_of(const plunge_task *task, bool is_far) {
    orbit_set set = {.is_far = is_far,
                     .axis = is_far ? PLUNGE_FAR_AXIS : PLUNGE_CIRCULAR_AXIS,
                     .prefix = is_far ? "far" : "circular",
                     .count = is_far ? PLUNGE_FAR_RADII : plunge_option_integer(task, "radii")};
    if (is_far)
        plunge_far_radii(set.radii);
    else
        plunge_hole_circular_radii(plunge_task_hole(task), set.count, set.radii);
    return set;
}

static plunge_status refuse_without_circles(const plunge_task *task, const char *force,
                                            plunge_error *error) {
    return PLUNGE_REFUSE(
        error,
        "the force %s is not given on circular orbits, so it cannot drive an inspiral. A "
        "force file needs %d or more rows from r_p = %g out to at least %g, and a "
        "plugin calls plunge_give_circular_force",
        force, PLUNGE_FEWEST_CIRCULAR_RADII, plunge_task_hole(task)->isco,
        least_start_radius(plunge_task_hole(task)));
}

/* The terms themselves exist only after their modules' work, which may be long. */
static plunge_status check(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(check_announced_gauge(task, "drive an inspiral", error));
    const char *name = announced_plunge_only(task);
    return name ? refuse_without_circles(task, name, error) : PLUNGE_OK;
}

/* Every term must be known on circular orbits. This module solves for the scalar field's there, and
 * any other must bring its own. */
static bool lacks_circles(const plunge_results *inputs, const plunge_term *term) {
    return !plunge_results_find(inputs, plunge_term_variable(term, "circular_accel_t").text);
}

static plunge_status check_terms(const plunge_task *task, bool *needs_scalar, bool *reaches_far,
                                 plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    PLUNGE_TRY(plunge_results_check_gauge(inputs, "drive an inspiral", error));
    const double least = least_start_radius(plunge_task_hole(task));
    plunge_term term;
    for (size_t k = 0; plunge_results_term_name(inputs, k, &term); k++) {
        const plunge_force_traits traits = plunge_term_traits(inputs, &term);
        if (lacks_circles(inputs, &term) && traits.self_force_of != PLUNGE_OF_SCALAR_FIELD)
            return refuse_without_circles(task, term.name, error);
        if (traits.largest_radius != 0 && traits.largest_radius < least)
            return PLUNGE_REFUSE(
                error, "the force %s ends at r_p = %.9g, but an inspiral needs it out to %g",
                term.name, traits.largest_radius, least);
        *needs_scalar |= lacks_circles(inputs, &term);
        *reaches_far &= traits.reaches_far;
    }
    return PLUNGE_OK;
}

static plunge_status add_items(plunge_task *task, plunge_circular_field field, bool is_far,
                               plunge_error *error) {
    const orbit_set set = orbits_of(task, is_far);
    const bool is_scalar = field == PLUNGE_CIRCULAR_SCALAR;
    const size_t columns = is_scalar ? PLUNGE_CIRCULAR_COLUMNS : GRAVITY_COLUMNS;
    for (size_t k = 0; k < set.count; k++) {
        const inspiral_item item = {.field = field, .is_far = is_far, .radius = set.radii[k]};
        const plunge_name key = plunge_format_name("%sr=%.12g %s", is_far ? "far " : "",
                                                   item.radius, is_scalar ? "scalar" : "gravity");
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
    bool needs_scalar = false, reaches_far = true;
    PLUNGE_TRY(check_terms(task, &needs_scalar, &reaches_far, error));
    for (int is_far = 0; is_far <= reaches_far; is_far++) {
        PLUNGE_TRY(add_items(task, PLUNGE_CIRCULAR_GRAVITY, is_far, error));
        if (needs_scalar)
            PLUNGE_TRY(add_items(task, PLUNGE_CIRCULAR_SCALAR, is_far, error));
    }
    return PLUNGE_OK;
}

/* The columns of a field on one of a set's orbits, or NULL if it is not solved there. */
static const plunge_estimate *columns_of(const plunge_task *task, const orbit_set *set,
                                         plunge_circular_field field, size_t orbit) {
    const plunge_item *item = NULL;
    for (size_t first = 0; (item = plunge_task_item(task, first)); first++) {
        const inspiral_item *plan = plunge_item_data(item);
        if (plan->field == field && plan->is_far == set->is_far)
            return (plunge_estimate *)plunge_item_result(plunge_task_item(task, first + orbit));
    }
    return NULL;
}

/* Far away the master equation loses the weak modes. */
static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const inspiral_item *plan = plunge_item_data(item);
    const inspiral_equation *equation = plan->is_far || plunge_deck_solves_teukolsky(task)
                                            ? &inspiral_by_teukolsky
                                            : &inspiral_by_master;
    return (plan->field == PLUNGE_CIRCULAR_SCALAR
                ? equation->solve_scalar
                : equation->solve_gravity)(task, plan->radius, item, error);
}

/* Gives one column at every radius, with the set's prefix before the variable's name. */
static plunge_status give_column(plunge_task *task, const orbit_set *set, plunge_variable variable,
                                 plunge_circular_field field, size_t column, plunge_error *error) {
    double values[2 * MOST_RADII], errors[MOST_RADII], *next = values;
    for (size_t k = 0; k < set->count; k++) {
        const plunge_estimate result = columns_of(task, set, field, k)[column];
        *next++ = result.re;
        if (variable.is_complex)
            *next++ = result.im;
        errors[k] = result.error;
    }
    const plunge_name name = plunge_format_name("%s_%s", set->prefix, variable.name);
    variable.name = name.text;
    variable.axes[0] = set->axis;
    variable.values = values;
    variable.errors = errors;
    return plunge_give(task, &variable, error);
}

static plunge_status give_gravity(plunge_task *task, const orbit_set *set, plunge_error *error) {
    const plunge_circular_field field = PLUNGE_CIRCULAR_GRAVITY;
    const plunge_variable infinity = {
        .name = "gw_flux_infinity",
        .units = "1",
        .description = "gravitational energy flux through infinity, per epsilon^2"};
    const plunge_variable horizon = {
        .name = "gw_flux_horizon",
        .units = "1",
        .description = "gravitational energy flux through the horizon, per epsilon^2"};
    PLUNGE_TRY(give_column(task, set, infinity, field, FLUX_INFINITY, error));
    PLUNGE_TRY(give_column(task, set, horizon, field, FLUX_HORIZON, error));
    for (size_t k = 0; k < AMPLITUDES; k++) {
        const plunge_lm mode = plunge_mode_at(PLUNGE_WITHOUT_M0, k);
        const plunge_name name = plunge_format_name("H1_%d_%d", mode.l, mode.m);
        const plunge_variable H1 = {.name = name.text,
                                    .units = "m1",
                                    .description = "amplitude on circular orbits, per epsilon",
                                    .is_complex = true};
        PLUNGE_TRY(give_column(task, set, H1, field, amplitude_column(mode.l, mode.m), error));
    }
    return PLUNGE_OK;
}

/* On a circular orbit the gradient is orthogonal to u, so the force is the gradient with its index
 * raised, and F_phi = -F_t/Omega. */
static plunge_status give_scalar_force(plunge_task *task, const orbit_set *set,
                                       plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    double accel_t[MOST_RADII], accel_t_error[MOST_RADII], accel_r[MOST_RADII],
        accel_r_error[MOST_RADII], mass[MOST_RADII];
    for (size_t k = 0; k < set->count; k++) {
        const plunge_estimate *sums = columns_of(task, set, PLUNGE_CIRCULAR_SCALAR, k);
        const double a = hole->a, r = set->radii[k], Delta = r * r - 2 * r + a * a;
        const double raising_t = (2 * a * sqrt(r) - r * r - a * a) / Delta,
                     raising_r = Delta / (r * r);
        accel_t[k] = raising_t * sums[PLUNGE_CIRCULAR_F_T].re;
        accel_t_error[k] = fabs(raising_t) * sums[PLUNGE_CIRCULAR_F_T].error;
        accel_r[k] = raising_r * sums[PLUNGE_CIRCULAR_F_R].re;
        accel_r_error[k] = raising_r * sums[PLUNGE_CIRCULAR_F_R].error;
        mass[k] = -sums[PLUNGE_CIRCULAR_FIELD].re;
    }
    plunge_term term;
    for (size_t k = 0; plunge_results_term_name(plunge_inputs(task), k, &term); k++)
        if (lacks_circles(plunge_inputs(task), &term))
            break;
    const plunge_circular_force force = {.name = term.name,
                                         .count = set->count,
                                         .radii = set->radii,
                                         .accel_t = accel_t,
                                         .accel_r = accel_r,
                                         .accel_t_error = accel_t_error,
                                         .accel_r_error = accel_r_error,
                                         .mass = mass};
    return plunge_give_circular_force(task, &force, error);
}

/* Far away only the scalar field's fluxes matter, and the rest is lost in rounding. */
static plunge_status give_set(plunge_task *task, const orbit_set *set, plunge_error *error) {
    const plunge_circular_field scalar = PLUNGE_CIRCULAR_SCALAR;
    PLUNGE_TRY(plunge_give_radii(task, set->axis, set->radii, set->count, error));
    PLUNGE_TRY(give_gravity(task, set, error));
    if (!columns_of(task, set, scalar, 0))
        return PLUNGE_OK;
    for (plunge_circular_column column = set->is_far ? PLUNGE_CIRCULAR_FLUX_INFINITY : 0;
         column < PLUNGE_CIRCULAR_COLUMNS; column++)
        PLUNGE_TRY(
            give_column(task, set, plunge_circular_scalar_variable(column), scalar, column, error));
    return set->is_far ? PLUNGE_OK : give_scalar_force(task, set, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    for (int is_far = 0; is_far <= 1; is_far++) {
        const orbit_set set = orbits_of(task, is_far);
        if (columns_of(task, &set, PLUNGE_CIRCULAR_GRAVITY, 0))
            PLUNGE_TRY(give_set(task, &set, error));
    }
    return PLUNGE_OK;
}

const plunge_module inspiral_module = {
    .name = "inspiral",
    .summary = "Amplitudes, fluxes and the scalar force on the circular orbits of an inspiral",
    .revision = 1,
    .options = OPTIONS,
    .needs = "force",
    .gives = "circular_orbits",
    .check = check,
    .plan = plan,
    .compute = compute,
    .finish = finish};
