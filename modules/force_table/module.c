/* A force term from the user's own table of f^t and f^r against r_p. */
#include <plunge/force.h>
#include <plunge/text.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const plunge_option OPTIONS[] = {
    {"file", PLUNGE_FILE, NULL,
     .help = "a CSV or NetCDF table with r_p, accel_t and accel_r, and perhaps field or mass_1"},
    {"order", PLUNGE_CHOICE, "2", .choices = "0 2",
     .help = "k: the force is coupling * mass_ratio * charge^k times the table"},
    {"coupling", PLUNGE_REAL, "1", -1e9, 1e9, .help = "multiplies the force"},
    {"name", PLUNGE_TEXT, "table",
     .help = "ends the names of this term's variables, unless it is the only term"},
    {0}};

enum { RADIUS, ACCEL_T, ACCEL_R, FIELD, MASS, COLUMNS };

/* The rows on the plunge, by rising x. */
typedef struct {
    size_t count;
    double *x, *accel_t, *accel_r, *mass;
} samples;

/* The rows on circular orbits have their radii, rising, in place of x. */
typedef struct {
    samples plunge, circular;
} table;

/* How uncertain the ISCO may leave the orbit, as a share of the force's size there. For the scalar
 * force these are about 2% and 0.05% of Omega_1 at the light ring. */
static const double USELESS = 1e-3, DOUBTFUL = 3e-5;

/* False if a value is missing. */
static bool copy_row(const plunge_column *columns, size_t row, double x, samples *kept) {
    const size_t k = kept->count++;
    kept->x[k] = x;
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
    double *all = plunge_task_alloc(task, 4 * rows, sizeof *all);
    if (!all)
        return PLUNGE_NO_MEMORY(error);
    const bool has_mass = columns[FIELD].values || columns[MASS].values;
    *kept = (samples){0, all, all + rows, all + 2 * rows, has_mass ? all + 3 * rows : NULL};
    return PLUNGE_OK;
}

/* The first place is left for the ISCO. A plunge needs none of these rows, so faults in them only
 * leave the term without its circular part. */
static void take_circular_rows(const plunge_task *task, const plunge_column *columns, size_t rows,
                               bool rises, samples *kept) {
    kept->x[kept->count++] = 6;
    for (size_t k = 0; k < rows; k++) {
        const size_t row = rises ? k : rows - 1 - k;
        const double r = columns[RADIUS].values[row];
        if (r > 6 && (!(r > kept->x[kept->count - 1]) || !copy_row(columns, row, r, kept))) {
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
                               bool with_circular, table *parts, plunge_error *error) {
    samples *kept = &parts->plunge;
    PLUNGE_TRY(make_room(task, columns, rows, kept, error));
    const double *r = columns[RADIUS].values;
    const bool rises = r[0]<r[rows - 1], has_outer_rows = fmax(r[0], r[rows - 1])> 6;
    for (size_t k = 0; k < rows; k++) {
        const size_t row = rises ? rows - 1 - k : k;
        if (!(has_outer_rows && r[row] == 6 && kept->count == 1)) /* each part may hold the ISCO */
            PLUNGE_TRY(take_row(columns, row, kept, error));
    }
    if (with_circular) {
        PLUNGE_TRY(make_room(task, columns, rows + 1, &parts->circular, error));
        take_circular_rows(task, columns, rows, rises, &parts->circular);
    }
    if (kept->count == 0 || kept->x[kept->count - 1] < PLUNGE_FORCE_REACH)
        return PLUNGE_REFUSE(error, "it must reach from r_p = 6 down to between 2.139 and 2, in "
                                    "units of the primary's mass");
    return PLUNGE_OK;
}

static plunge_status read_samples(plunge_task *task, bool with_circular, table *parts,
                                  plunge_error *error) {
    plunge_column columns[COLUMNS] = {{.names = "r r_p* rp radius r/m r/m1"},
                                      {.names = "accel_t f^t ft a^t"},
                                      {.names = "accel_r f^r fr a^r"},
                                      {.names = "field", .is_optional = true},
                                      {.names = "mass_1", .is_optional = true}};
    const char *path = plunge_option_text(task, "file");
    size_t rows = 0;
    PLUNGE_TRY(plunge_read_table(path, columns, COLUMNS, &rows, error));
    const plunge_status status = take_rows(task, columns, rows, with_circular, parts, error);
    for (int k = 0; k < COLUMNS; k++)
        free(columns[k].values);
    return plunge_in_context(status, error, "%s", path);
}

/* f^r moves the orbit about a tenth as much as f^t does. */
static plunge_status judge_isco(const plunge_task *task, const samples *kept, plunge_error *error) {
    double uncertainty = 0, size = 1e-300;
    for (int part = 0; part < 2; part++) {
        const plunge_curve curve = {PLUNGE_CLOCK_X, kept->count, kept->x,
                                    part ? kept->accel_r : kept->accel_t,
                                    .horizon_power = part ? 0 : -1};
        const double weight = part ? 0.1 : 1;
        plunge_isco_fit fit;
        PLUNGE_TRY(plunge_fit_near_isco(&curve, &fit, error));
        uncertainty += weight * fit.integral_error * fit.reach;
        for (size_t k = 0; k < kept->count && kept->x[k] <= fit.reach; k++)
            size = fmax(size, weight * fabs(curve.values[k]));
    }
    plunge_error_set(error,
                     "too coarse or noisy near the ISCO to fix the orbit%s: its start is uncertain "
                     "by %.1g of the force. Give more digits, and more rows with 4.3 < r_p <= 6",
                     uncertainty > USELESS * size ? "" : " well", uncertainty / size);
    if (uncertainty > USELESS * size)
        return PLUNGE_BAD_INPUT;
    if (uncertainty > DOUBTFUL * size)
        plunge_warn(task, "the table is %s", error->message);
    return PLUNGE_OK;
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    const char *name = plunge_option_text(task, "name");
    const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    if (!*name || strlen(name) > 40 || name[strspn(name, allowed)] || strcmp(name, "error") == 0 ||
        strcmp(name, "scalar") == 0) {
        plunge_error_set(error, "use 1 to 40 letters and digits, and not `error` or `scalar`");
        return plunge_blame_option(task, "name", error);
    }
    table parts;
    if (read_samples(task, false, &parts, error) != PLUNGE_OK ||
        plunge_in_context(judge_isco(task, &parts.plunge, error), error, "%s",
                          plunge_option_text(task, "file")) != PLUNGE_OK)
        return plunge_blame_option(task, "file", error);
    return PLUNGE_OK;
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
    const plunge_circular_force force = {.name = plunge_option_text(task, "name"),
                                         .count = outside->count,
                                         .radii = outside->x,
                                         .accel_t = outside->accel_t,
                                         .accel_r = outside->accel_r,
                                         .mass = outside->mass};
    return plunge_give_circular_force(task, &force, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    table parts;
    PLUNGE_TRY(read_samples(task, true, &parts, error));
    const samples kept = parts.plunge;
    PLUNGE_TRY(plunge_give_times(task, "x_table", PLUNGE_CLOCK_X, kept.x, kept.count, error));
    const plunge_force force = {.name = plunge_option_text(task, "name"),
                                .order = 2 * plunge_option_integer(task, "order"),
                                .coupling = plunge_option_real(task, "coupling"),
                                .axis = "x_table",
                                .accel_t = kept.accel_t,
                                .accel_r = kept.accel_r,
                                .mass = kept.mass};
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
