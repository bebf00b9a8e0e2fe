#include "rows.h"

#include <plunge/text.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RADIUS, ACCEL_T, ACCEL_R, FIELD, MASS, ACCEL_T_ERROR, ACCEL_R_ERROR, COLUMNS };

/* An error that is missing counts as none. */
static double error_in(const plunge_column *column, size_t row) {
    return column->values && isfinite(column->values[row]) ? fabs(column->values[row]) : 0;
}

/* False if a value is missing. */
static bool copy_row(const plunge_column *columns, size_t row, double x, samples *kept) {
    const size_t k = kept->count++;
    kept->rows[k] = row + 1;
    kept->x[k] = x;
    kept->accel_t_error[k] = error_in(&columns[ACCEL_T_ERROR], row);
    kept->accel_r_error[k] = error_in(&columns[ACCEL_R_ERROR], row);
    kept->accel_t[k] = columns[ACCEL_T].values[row];
    kept->accel_r[k] = columns[ACCEL_R].values[row];
    const double mass = columns[MASS].values    ? columns[MASS].values[row]
                        : columns[FIELD].values ? -columns[FIELD].values[row]
                                                : 0;
    if (kept->mass)
        kept->mass[k] = mass;
    return fabs(kept->accel_t[k]) + fabs(kept->accel_r[k]) + fabs(mass) < 1e30;
}

static plunge_status take_row(const plunge_column *columns, size_t row, samples *kept,
                              plunge_error *error) {
    const double r = columns[RADIUS].values[row];
    if (isnan(r))
        return PLUNGE_REFUSE(error, "row %zu has no radius", row + 1);
    if (r <= 2 || r > 6) /* f^t diverges at the horizon itself */
        return PLUNGE_OK;
    const size_t k = kept->count;
    if (!copy_row(columns, row, plunge_point_at_radius(r).x, kept))
        return PLUNGE_REFUSE(error, "the row at r_p = %.15g lacks a finite value", r);
    if (k > 0 && kept->x[k] <= kept->x[k - 1])
        return PLUNGE_REFUSE(error, "r_p = %.15g is %s; the radii must rise or fall throughout", r,
                             kept->x[k] == kept->x[k - 1] ? "a duplicate" : "out of order");
    kept->count -= kept->x[k] >= 1;
    return PLUNGE_OK;
}

static plunge_status make_room(plunge_task *task, const plunge_column *columns, size_t rows,
                               samples *kept, plunge_error *error) {
    *kept = (samples){.rows = plunge_task_alloc(task, rows, sizeof *kept->rows)};
    double **arrays[] = {
        &kept->x,   &kept->accel_t, &kept->accel_r, &kept->accel_t_error, &kept->accel_r_error,
        &kept->mass};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        if (!kept->rows || !(*arrays[k] = plunge_task_alloc(task, rows, sizeof(double))))
            return PLUNGE_NO_MEMORY(error);
    if (!columns[FIELD].values && !columns[MASS].values)
        kept->mass = NULL;
    return PLUNGE_OK;
}

/* A plunge needs none of these rows, so faults in them only leave the term without its circular
 * part. */
static void take_circular_rows(const plunge_task *task, const plunge_column *columns, size_t rows,
                               bool rises, bool warns, samples *kept) {
    kept->x[kept->count++] = 6;
    for (size_t k = 0; k < rows; k++) {
        const size_t row = rises ? k : rows - 1 - k;
        const double r = columns[RADIUS].values[row];
        if (r > 6 && (!(r > kept->x[kept->count - 1]) || !copy_row(columns, row, r, kept))) {
            if (warns)
                plunge_warn(task,
                            "the rows with r_p > 6 are not used, as that at %.15g is out of order "
                            "or lacks a finite value",
                            r);
            kept->count = 0;
            return;
        }
    }
}

static plunge_status take_rows(plunge_task *task, const plunge_column *columns, size_t rows,
                               bool warns, table *parts, plunge_error *error) {
    samples *kept = &parts->plunge;
    PLUNGE_TRY(make_room(task, columns, rows, kept, error));
    const double *r = columns[RADIUS].values;
    const bool rises = r[0] < r[rows - 1];
    const bool has_outer_rows = fmax(r[0], r[rows - 1]) > 6;
    for (size_t k = 0; k < rows; k++) {
        const size_t row = rises ? rows - 1 - k : k;
        if (!(has_outer_rows && r[row] == 6 && kept->count == 1)) /* each part may hold the ISCO */
            PLUNGE_TRY(take_row(columns, row, kept, error));
    }
    PLUNGE_TRY(make_room(task, columns, rows + 1, &parts->circular, error));
    take_circular_rows(task, columns, rows, rises, warns, &parts->circular);
    if (kept->count == 0 || kept->x[kept->count - 1] < PLUNGE_FORCE_REACH)
        return PLUNGE_REFUSE(error, "it must reach from r_p = 6 down to between 2.139 and 2, in "
                                    "units of the primary's mass");
    return PLUNGE_OK;
}

static plunge_status explain_indices(plunge_status status, plunge_error *error) {
    static const char *const LOWER[] = {"f_t", "f_r", "F_t", "F_r", "a_t", "a_r"};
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

plunge_status read_rows(plunge_task *task, bool warns, table *parts, plunge_error *error) {
    plunge_column columns[COLUMNS] = {{.names = "r r_p* rp radius r/m r/m1"},
                                      {.names = "accel_t f^t ft a^t"},
                                      {.names = "accel_r f^r fr a^r"},
                                      {.names = "field", .is_optional = true},
                                      {.names = "mass_1", .is_optional = true},
                                      {.names = "accel_t_error", .is_optional = true},
                                      {.names = "accel_r_error", .is_optional = true}};
    const char *path = plunge_option_text(task, "file");
    size_t rows = 0;
    plunge_error notes;
    plunge_status status =
        plunge_read_table_with_notes(path, columns, COLUMNS, &rows, &notes, error);
    if (status != PLUNGE_OK)
        return explain_indices(status, error);
    for (char *rest = notes.message; warns && rest && *rest;)
        plunge_warn(task, "%s", strsep(&rest, "\n"));
    status = take_rows(task, columns, rows, warns, parts, error);
    for (int k = 0; k < COLUMNS; k++)
        free(columns[k].values);
    return plunge_in_context(status, error, "%s", path);
}
