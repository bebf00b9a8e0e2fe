/* A force term from the user's force file, which holds f^t and f^r against r_p. */
#include "rows.h"

#include <string.h>

#define AXIS "x_table"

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

static plunge_status check_file(plunge_task *task, plunge_error *error) {
    force_file file;
    PLUNGE_TRY(read_rows(task, true, &file, error));
    const samples *kept = &file.plunge;
    const plunge_force force = force_of(task, kept);
    PLUNGE_TRY(plunge_in_context(
        plunge_check_force_samples(task, &force, kept->coordinate, kept->count, kept->rows, error),
        error, "%s", plunge_option_text(task, "file")));
    if (file.circular.count < PLUNGE_FEWEST_CIRCULAR_RADII)
        return PLUNGE_OK;
    plunge_circular_force outside;
    PLUNGE_TRY(circular_force_of(task, &file, &outside, error));
    plunge_check_circular_samples(task, &outside, file.circular.rows);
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
    if (check_file(task, error) != PLUNGE_OK)
        return plunge_blame_option(task, "file", error);
    return PLUNGE_OK;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    force_file file;
    PLUNGE_TRY(read_rows(task, false, &file, error));
    const samples kept = file.plunge;
    PLUNGE_TRY(plunge_give_times(task, AXIS, PLUNGE_CLOCK_X, kept.coordinate, kept.count, error));
    const plunge_force force = force_of(task, &kept);
    PLUNGE_TRY(plunge_give_force(task, &force, error));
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
