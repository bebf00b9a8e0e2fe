/* A force term from the user's force file, which holds f^t and f^r against r_p. */
#include "rows.h"

#include <internal/force_traits.h>

#include <math.h>
#include <string.h>

#define AXIS "x_table"

#define FALLOFF(key, text)                                                                         \
    {                                                                                              \
        .name = (key), .type = PLUNGE_REAL, .fallback = "auto", .min = 0,                          \
        .max = PLUNGE_STEEPEST_FALLOFF, .help = (text)                                             \
    }

static const plunge_option OPTIONS[] = {
    {.name = "file",
     .type = PLUNGE_FILE,
     .help = "a text or NetCDF table with r_p, accel_t and accel_r, and perhaps their errors, and "
             "field or mass_1"},
    {.name = "order",
     .type = PLUNGE_INTEGER,
     .fallback = "2",
     .min = 0,
     .max = PLUNGE_HIGHEST_ORDER,
     .help = "k: the force is coupling * mass_ratio * charge^k times the table"},
    {.name = "coupling",
     .type = PLUNGE_REAL,
     .fallback = "1",
     .min = -1e9,
     .max = 1e9,
     .help = "multiplies the force"},
    {.name = "name",
     .type = PLUNGE_TEXT,
     .fallback = "table",
     .help = "ends the names of this term's variables, unless it is the only term"},
    {.name = "spin",
     .type = PLUNGE_REAL,
     .fallback = "0",
     .min = -0.95,
     .max = 0.95,
     .keeps_work = true,
     .help = "the spin of the hole that the file is for, which must be the run's"},
    {.name = "self_force_of",
     .type = PLUNGE_CHOICE,
     .fallback = "none",
     .choices = "none gravity scalar",
     .help = "gravity's replaces the built-in torque; scalar sets the keys below to the scalar's"},
    {.name = "depends_on_gauge",
     .type = PLUNGE_BOOLEAN,
     .fallback = "no",
     .help = "with yes it corrects the orbit, but no waveform may use it"},
    {.name = "largest_radius",
     .type = PLUNGE_REAL,
     .fallback = "auto",
     .min = 1,
     .max = 1e9,
     .help = "the force holds only out to this r_p; auto is the last row's"},
    FALLOFF("torque_falloff",
            "far away f_phi falls as this power of 1/r_p; with it the force reaches any radius"),
    FALLOFF("radial_falloff", "the same for f^r"),
    FALLOFF("mass_falloff", "the same for the change of mass"),
    {.name = "omega_power",
     .type = PLUNGE_INTEGER,
     .fallback = "auto",
     .min = 0,
     .max = PLUNGE_HIGHEST_OMEGA_POWER,
     .help = "the torque goes as this power of Omega, where an f^r changes that; auto is 0"},
    {0}};

static plunge_force force_of(const plunge_task *task, const samples *kept) {
    return (plunge_force){.name = plunge_option_text(task, "name"),
                          .order = plunge_option_integer(task, "order"),
                          .coupling = plunge_option_real(task, "coupling"),
                          .axis = AXIS,
                          .accel_t = kept->accel_t,
                          .accel_r = kept->accel_r,
                          .accel_t_error = kept->accel_t_error,
                          .accel_r_error = kept->accel_r_error,
                          .mass = kept->mass};
}

static double real_or(const plunge_task *task, const char *key, double usual) {
    return plunge_option_is_set(task, key) ? plunge_option_real(task, key) : usual;
}

static plunge_force_traits traits_of(const plunge_task *task) {
    const char *field = plunge_option_text(task, "self_force_of");
    const plunge_force_traits scalar = PLUNGE_SCALAR_FORCE_TRAITS;
    plunge_force_traits traits = {.size = sizeof traits};
    if (strcmp(field, "scalar") == 0)
        traits = scalar;
    else if (strcmp(field, "gravity") == 0)
        traits.self_force_of = PLUNGE_OF_GRAVITY;
    traits.depends_on_gauge = plunge_option_integer(task, "depends_on_gauge");
    traits.largest_radius = real_or(task, "largest_radius", 0);
    traits.reaches_far = plunge_option_is_set(task, "torque_falloff") ||
                         (traits.reaches_far && traits.largest_radius == 0);
    traits.torque_falloff = real_or(task, "torque_falloff", traits.torque_falloff);
    traits.radial_falloff = real_or(task, "radial_falloff", traits.radial_falloff);
    traits.mass_falloff = real_or(task, "mass_falloff", traits.mass_falloff);
    if (plunge_option_is_set(task, "omega_power"))
        traits.omega_power = plunge_option_integer(task, "omega_power");
    return traits;
}

/* Tells later modules what they must know of the force before any work. */
static plunge_status announce_traits(plunge_task *task, const force_file *file,
                                     plunge_error *error) {
    const plunge_force_traits traits = traits_of(task);
    const char *name = plunge_option_text(task, "name");
    if (traits.depends_on_gauge)
        PLUNGE_TRY(announce_gauge_force(task, name, error));
    if (traits.self_force_of != PLUNGE_OF_SCALAR_FIELD)
        return file->circular.count < PLUNGE_FEWEST_CIRCULAR_RADII
                   ? plunge_announce_plunge_only(task, name, error)
                   : PLUNGE_OK;
    if (isnan(plunge_announced(task, "has_scalar_field")))
        return plunge_announce(task, "has_scalar_field", 1, error);
    plunge_error_set(error, "[scalar] gives that self-force already, and it would count twice");
    return plunge_blame_option(task, "self_force_of", error);
}

static plunge_status value_at_isco(const samples *inside, const double *values, int horizon_power,
                                   double *value, plunge_error *error) {
    const plunge_curve curve = {.clock = PLUNGE_CLOCK_X,
                                .count = inside->count,
                                .times = inside->coordinate,
                                .values = values,
                                .horizon_power = horizon_power};
    plunge_isco_fit fit;
    PLUNGE_TRY(plunge_fit_near_isco(&curve, &fit, error));
    *value = fit.g0;
    return PLUNGE_OK;
}

/* The force at the ISCO is that of the plunge, whether or not a force file has a row there. */
static plunge_status start_at_isco(const samples *inside, const samples *outside,
                                   plunge_error *error) {
    PLUNGE_TRY(value_at_isco(inside, inside->accel_t, -1, &outside->accel_t[0], error));
    PLUNGE_TRY(value_at_isco(inside, inside->accel_r, 0, &outside->accel_r[0], error));
    if (inside->mass && outside->mass)
        PLUNGE_TRY(value_at_isco(inside, inside->mass, 0, &outside->mass[0], error));
    outside->accel_t_error[0] = inside->accel_t_error[0];
    outside->accel_r_error[0] = inside->accel_r_error[0];
    return PLUNGE_OK;
}

static plunge_status circular_force_of(const plunge_task *task, const force_file *file,
                                       plunge_circular_force *force, plunge_error *error) {
    const samples *outside = &file->circular;
    if (!outside->has_isco_row)
        PLUNGE_TRY(start_at_isco(&file->plunge, outside, error));
    *force = (plunge_circular_force){.name = plunge_option_text(task, "name"),
                                     .count = outside->count,
                                     .radii = outside->coordinate,
                                     .accel_t = outside->accel_t,
                                     .accel_r = outside->accel_r,
                                     .accel_t_error = outside->accel_t_error,
                                     .accel_r_error = outside->accel_r_error,
                                     .mass = outside->mass};
    return PLUNGE_OK;
}

static plunge_status check_file(plunge_task *task, force_file *file, plunge_error *error) {
    PLUNGE_TRY(read_rows(task, true, file, error));
    const samples *kept = &file->plunge;
    const plunge_force force = force_of(task, kept);
    PLUNGE_TRY(plunge_in_context(
        plunge_check_force_samples(task, &force, kept->coordinate, kept->count, kept->rows, error),
        error, "%s", plunge_option_text(task, "file")));
    if (file->circular.count < PLUNGE_FEWEST_CIRCULAR_RADII)
        return PLUNGE_OK;
    plunge_circular_force outside;
    PLUNGE_TRY(circular_force_of(task, file, &outside, error));
    plunge_check_circular_samples(task, &outside, file->circular.rows);
    return PLUNGE_OK;
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(plunge_announce(task, "has_force_table", 1, error));
    const char *name = plunge_option_text(task, "name");
    const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    if (!*name || strlen(name) > PLUNGE_LONGEST_FORCE_NAME || name[strspn(name, allowed)] ||
        strcmp(name, "error") == 0 || strcmp(name, "scalar") == 0) {
        plunge_error_set(error, "use 1 to %d letters and digits, and not `error` or `scalar`",
                         PLUNGE_LONGEST_FORCE_NAME);
        return plunge_blame_option(task, "name", error);
    }
    if (plunge_option_real(task, "spin") != plunge_task_spin(task)) {
        plunge_error_set(error,
                         "the module force_table has a file for the spin %g, and the run's is %g",
                         plunge_option_real(task, "spin"), plunge_task_spin(task));
        return plunge_blame_option(task, "spin", error);
    }
    const plunge_force_traits traits = traits_of(task);
    PLUNGE_TRY(
        plunge_in_context(check_force_traits(plunge_task_hole(task),
                                             plunge_option_integer(task, "order"), &traits, error),
                          error, "[force_table]"));
    force_file file;
    if (check_file(task, &file, error) != PLUNGE_OK)
        return plunge_blame_option(task, "file", error);
    return announce_traits(task, &file, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    force_file file;
    PLUNGE_TRY(read_rows(task, false, &file, error));
    const samples kept = file.plunge;
    PLUNGE_TRY(plunge_give_times(task, AXIS, PLUNGE_CLOCK_X, kept.coordinate, kept.count, error));
    const plunge_force force = force_of(task, &kept);
    PLUNGE_TRY(plunge_give_force(task, &force, error));
    const plunge_force_traits traits = traits_of(task);
    PLUNGE_TRY(plunge_give_force_traits(task, force.name, &traits, error));
    if (file.circular.count < PLUNGE_FEWEST_CIRCULAR_RADII)
        return PLUNGE_OK;
    plunge_circular_force outside;
    PLUNGE_TRY(circular_force_of(task, &file, &outside, error));
    return plunge_give_circular_force(task, &outside, error);
}

const plunge_module force_table_module = {
    .name = "force_table",
    .summary = "A force term from your own table of f^t and f^r against r_p",
    .revision = 1,
    .options = OPTIONS,
    .gives = "force",
    .check = check,
    .finish = finish};
