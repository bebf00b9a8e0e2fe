#include "rows.h"

#include <plunge/results.h>
#include <plunge/text.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RADIUS, ACCEL_T, ACCEL_R, FIELD, MASS, ACCEL_T_ERROR, ACCEL_R_ERROR, COLUMNS };

/* Some programs mark a missing value with a huge number. */
static const double LARGEST_VALUE = 1e30;

/* An error that is missing counts as none. */
static double error_in(const plunge_column *column, size_t row) {
    return column->values && isfinite(column->values[row]) ? fabs(column->values[row]) : 0;
}

/* A scalar charge's mass changes by minus the regular field. */
static double mass_in(const plunge_column *columns, size_t row) {
    if (columns[MASS].values)
        return columns[MASS].values[row];
    return columns[FIELD].values ? -columns[FIELD].values[row] : 0;
}

/* Appends a row to the samples. False if a value is missing. */
static bool copy_row(const plunge_column *columns, size_t row, double coordinate, samples *kept) {
    const size_t k = kept->count++;
    kept->rows[k] = row + 1;
    kept->coordinate[k] = coordinate;
    kept->accel_t_error[k] = error_in(&columns[ACCEL_T_ERROR], row);
    kept->accel_r_error[k] = error_in(&columns[ACCEL_R_ERROR], row);
    kept->accel_t[k] = columns[ACCEL_T].values[row];
    kept->accel_r[k] = columns[ACCEL_R].values[row];
    const double mass = mass_in(columns, row);
    if (kept->mass)
        kept->mass[k] = mass;
    return fabs(kept->accel_t[k]) + fabs(kept->accel_r[k]) + fabs(mass) < LARGEST_VALUE;
}

static plunge_status take_plunge_row(const plunge_hole *hole, const plunge_column *columns,
                                     size_t row, samples *kept, plunge_error *error) {
    const double r = columns[RADIUS].values[row];
    if (isnan(r))
        return PLUNGE_REFUSE(error, "row %zu has no radius", row + 1);
    if (r <= hole->horizon || r > hole->isco) /* f^t diverges at the horizon itself */
        return PLUNGE_OK;
    const size_t k = kept->count;
    if (!copy_row(columns, row, plunge_hole_point(hole, r).x, kept))
        return PLUNGE_REFUSE(error, "the row at r_p = %.15g lacks a finite value", r);
    if (k > 0 && kept->coordinate[k] <= kept->coordinate[k - 1])
        return PLUNGE_REFUSE(error, "r_p = %.15g is %s; the radii must rise or fall throughout", r,
                             kept->coordinate[k] == kept->coordinate[k - 1] ? "a duplicate"
                                                                            : "out of order");
    if (kept->coordinate[k] >= 1) /* x has rounded to the horizon's */
        kept->count--;
    return PLUNGE_OK;
}

static plunge_status make_room(plunge_task *task, const plunge_column *columns, size_t rows,
                               samples *kept, plunge_error *error) {
    *kept = (samples){.rows = plunge_task_alloc(task, rows, sizeof *kept->rows)};
    double **arrays[] = {&kept->coordinate,    &kept->accel_t,       &kept->accel_r,
                         &kept->accel_t_error, &kept->accel_r_error, &kept->mass};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) {
        *arrays[k] = plunge_task_alloc(task, rows, sizeof(double));
        if (!kept->rows || !*arrays[k])
            return PLUNGE_NO_MEMORY(error);
    }
    if (!columns[FIELD].values && !columns[MASS].values)
        kept->mass = NULL;
    return PLUNGE_OK;
}

/* A plunge needs none of these rows, so faults in them only leave the term without its circular
 * part. */
static void take_circular_rows(const plunge_task *task, const plunge_column *columns, size_t rows,
                               bool rises, bool warns, samples *kept) {
    const double isco = plunge_task_hole(task)->isco;
    kept->coordinate[kept->count++] = isco;
    for (size_t k = 0; k < rows; k++) {
        const size_t row = rises ? k : rows - 1 - k;
        const double r = columns[RADIUS].values[row];
        if (r > isco &&
            (!(r > kept->coordinate[kept->count - 1]) || !copy_row(columns, row, r, kept))) {
            if (warns)
                plunge_warn(task,
                            "the rows with r_p > %g are not used, as that at %.15g is out of order "
                            "or lacks a finite value",
                            isco, r);
            kept->count = 0;
            return;
        }
    }
}

static plunge_status take_rows(plunge_task *task, const plunge_column *columns, size_t rows,
                               bool warns, force_file *file, plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    samples *kept = &file->plunge;
    PLUNGE_TRY(make_room(task, columns, rows, kept, error));
    const double *r = columns[RADIUS].values;
    const bool rises = r[0] < r[rows - 1];
    const bool has_outer_rows = fmax(r[0], r[rows - 1]) > hole->isco;
    for (size_t k = 0; k < rows; k++) {
        const size_t row = rises ? rows - 1 - k : k;
        /* The plunge and the circular orbits may each have a row at the ISCO. */
        const bool repeats_isco = has_outer_rows && r[row] == hole->isco && kept->count == 1;
        if (!repeats_isco)
            PLUNGE_TRY(take_plunge_row(hole, columns, row, kept, error));
    }
    PLUNGE_TRY(make_room(task, columns, rows + 1, &file->circular, error));
    take_circular_rows(task, columns, rows, rises, warns, &file->circular);
    if (kept->count == 0 || kept->coordinate[kept->count - 1] < PLUNGE_FORCE_REACH)
        return PLUNGE_REFUSE(
            error,
            "it must reach from r_p = %g down to between %.4g and %g, in "
            "units of the primary's mass",
            hole->isco,
            plunge_hole_radius(hole, plunge_point_at(PLUNGE_CLOCK_X, PLUNGE_FORCE_REACH)),
            hole->horizon);
    return PLUNGE_OK;
}

static double *values_named(const plunge_results *results, const char *name, bool wants_errors) {
    const plunge_variable *variable = plunge_results_find(results, name);
    return !variable ? NULL : (double *)(wants_errors ? variable->errors : variable->values);
}

/* A results file keeps the force on circular orbits along an axis of its own. */
static plunge_status take_circular_results(plunge_task *task, const plunge_results *results,
                                           bool warns, samples *kept, plunge_error *error) {
    const plunge_variable *accel_t = plunge_results_find(results, "circular_accel_t");
    if (!accel_t || !accel_t->axes[0])
        return PLUNGE_OK;
    const size_t rows = plunge_results_size(results, accel_t);
    const plunge_column columns[COLUMNS] = {
        [RADIUS] = {.values = values_named(results, accel_t->axes[0], false)},
        [ACCEL_T] = {.values = values_named(results, "circular_accel_t", false)},
        [ACCEL_R] = {.values = values_named(results, "circular_accel_r", false)},
        [MASS] = {.values = values_named(results, "circular_mass_1", false)},
        [ACCEL_T_ERROR] = {.values = values_named(results, "circular_accel_t", true)},
        [ACCEL_R_ERROR] = {.values = values_named(results, "circular_accel_r", true)}};
    if (!columns[RADIUS].values || !columns[ACCEL_T].values || !columns[ACCEL_R].values)
        return PLUNGE_OK;
    PLUNGE_TRY(make_room(task, columns, rows + 1, kept, error));
    kept->has_isco_row = columns[RADIUS].values[0] == plunge_task_hole(task)->isco &&
                         copy_row(columns, 0, columns[RADIUS].values[0], kept);
    kept->count = 0;
    take_circular_rows(task, columns, rows, true, warns, kept);
    return PLUNGE_OK;
}

/* A results file gives its first term. Passing through a file must not free that of its gauge. */
static plunge_status check_gauge_is_kept(const plunge_task *task, const plunge_results *results,
                                         plunge_error *error) {
    plunge_term term;
    if (!plunge_results_term(results, 0, &term) ||
        plunge_option_integer(task, "depends_on_gauge") ||
        !plunge_term_traits(results, &term).depends_on_gauge)
        return PLUNGE_OK;
    return PLUNGE_REFUSE(
        error, "its force %s depends on the gauge; set force_table.depends_on_gauge = yes",
        term.name);
}

static plunge_status look_for_circular_results(plunge_task *task, bool warns, samples *kept,
                                               plunge_error *error) {
    plunge_results *results = NULL;
    if (plunge_results_read(plunge_option_text(task, "file"), &results, NULL) != PLUNGE_OK)
        return PLUNGE_OK;
    plunge_status status = check_gauge_is_kept(task, results, error);
    if (status == PLUNGE_OK)
        status = take_circular_results(task, results, warns, kept, error);
    plunge_results_free(results);
    return status;
}

/* Adds advice to a refusal whose quoted header has a covariant component. */
static plunge_status explain_indices(plunge_status status, plunge_error *error) {
    static const char *const LOWER[] = {"f_t", "f_r", "F_t", "F_r", "a_t", "a_r", "_{t}", "_{r}"};
    const char *header = strchr(error->message, '\'');
    for (size_t k = 0; header && k < sizeof LOWER / sizeof *LOWER; k++)
        if (strstr(header, LOWER[k])) {
            plunge_error_set(error,
                             "%s. %s reads as a lower index, and plunge takes upper ones: f^t = "
                             "-f_t/(1 - 2/r) and f^r = (1 - 2/r) f_r. If yours are upper already, "
                             "name them accel_t and accel_r",
                             error->message, LOWER[k]);
            break;
        }
    return status;
}

plunge_status read_rows(plunge_task *task, bool warns, force_file *file, plunge_error *error) {
    plunge_column columns[COLUMNS] = {
        [RADIUS] = {.names = "r r_p* rp radius r/m r/m1"},
        [ACCEL_T] = {.names = "accel_t f^t ft a^t"},
        [ACCEL_R] = {.names = "accel_r f^r fr a^r"},
        [FIELD] = {.names = "field", .is_optional = true},
        [MASS] = {.names = "mass_1", .is_optional = true},
        [ACCEL_T_ERROR] = {.names = "accel_t_error", .is_optional = true},
        [ACCEL_R_ERROR] = {.names = "accel_r_error", .is_optional = true}};
    const char *path = plunge_option_text(task, "file");
    size_t rows = 0;
    plunge_error notes;
    plunge_status status =
        plunge_read_table_with_notes(path, columns, COLUMNS, &rows, &notes, error);
    if (status != PLUNGE_OK)
        return explain_indices(status, error);
    for (char *rest = notes.message; warns && rest && *rest;)
        plunge_warn(task, "%s", strsep(&rest, "\n"));
    status = take_rows(task, columns, rows, warns, file, error);
    if (status == PLUNGE_OK && file->circular.count == 1)
        status = look_for_circular_results(task, warns, &file->circular, error);
    if (status == PLUNGE_OK)
        status = fill_in_near_isco(task, file, error);
    for (int k = 0; k < COLUMNS; k++)
        free(columns[k].values);
    return plunge_in_context(status, error, "%s", path);
}
