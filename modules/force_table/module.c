/* A force term from the user's own table of f^t and f^r against r_p. */
#include "rows.h"

#include <string.h>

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
    {0}};

static plunge_force force_of(const plunge_task *task, const samples *kept) {
    return (plunge_force){.name = plunge_option_text(task, "name"),
                          .order = plunge_option_integer(task, "order"),
                          .coupling = plunge_option_real(task, "coupling"),
                          .axis = "x_table",
                          .accel_t = kept->accel_t,
                          .accel_r = kept->accel_r,
                          .accel_t_error = kept->accel_t_error,
                          .accel_r_error = kept->accel_r_error,
                          .mass = kept->mass};
}

static plunge_status judge_table(plunge_task *task, plunge_error *error) {
    table parts;
    PLUNGE_TRY(read_rows(task, true, &parts, error));
    const samples *kept = &parts.plunge;
    const plunge_force force = force_of(task, kept);
    return plunge_in_context(
        plunge_judge_force(task, &force, kept->x, kept->count, kept->rows, error), error, "%s",
        plunge_option_text(task, "file"));
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    const char *name = plunge_option_text(task, "name");
    const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    if (!*name || strlen(name) > 40 || name[strspn(name, allowed)] || strcmp(name, "error") == 0 ||
        strcmp(name, "scalar") == 0) {
        plunge_error_set(error, "use 1 to 40 letters and digits, and not `error` or `scalar`");
        return plunge_blame_option(task, "name", error);
    }
    return judge_table(task, error) == PLUNGE_OK ? PLUNGE_OK
                                                 : plunge_blame_option(task, "file", error);
}

/* The force at the ISCO is that of the plunge, whether or not the table has a row there. */
static plunge_status give_circular(plunge_task *task, const table *parts, plunge_error *error) {
    const samples *inside = &parts->plunge, *outside = &parts->circular;
    const double *from[] = {inside->accel_t, inside->accel_r, inside->mass};
    double *to[] = {outside->accel_t, outside->accel_r, outside->mass};
    for (int part = 0; part < 3 && from[part]; part++) {
        const plunge_curve curve = {PLUNGE_CLOCK_X, inside->count, inside->x, from[part],
                                    .horizon_power = part ? 0 : -1};
        plunge_isco_fit fit;
        PLUNGE_TRY(plunge_fit_near_isco(&curve, &fit, error));
        to[part][0] = fit.g0;
    }
    outside->accel_t_error[0] = inside->accel_t_error[0];
    outside->accel_r_error[0] = inside->accel_r_error[0];
    const plunge_circular_force force = {.name = plunge_option_text(task, "name"),
                                         .count = outside->count,
                                         .radii = outside->x,
                                         .accel_t = outside->accel_t,
                                         .accel_r = outside->accel_r,
                                         .accel_t_error = outside->accel_t_error,
                                         .accel_r_error = outside->accel_r_error,
                                         .mass = outside->mass};
    return plunge_give_circular_force(task, &force, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    table parts;
    PLUNGE_TRY(read_rows(task, false, &parts, error));
    const samples kept = parts.plunge;
    PLUNGE_TRY(plunge_give_times(task, "x_table", PLUNGE_CLOCK_X, kept.x, kept.count, error));
    const plunge_force force = force_of(task, &kept);
    PLUNGE_TRY(plunge_give_force(task, &force, error));
    return parts.circular.count < PLUNGE_FEWEST_CIRCULAR_RADII ? PLUNGE_OK
                                                               : give_circular(task, &parts, error);
}

const plunge_module force_table_module = {
    .name = "force_table",
    .summary = "A force term from your own table of f^t and f^r against r_p",
    .revision = 1,
    .options = OPTIONS,
    .gives = "force",
    .check = check,
    .finish = finish};
