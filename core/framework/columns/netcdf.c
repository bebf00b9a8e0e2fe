/* Columns in NetCDF or HDF5: named variables along one dimension, in any group, or one matrix. */
#include "columns.h"
#include "core/framework/files/netcdf_access.h"
#include "core/framework/store/results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ANY_DIMENSION = -1, MOST_GROUPS = 1024, MOST_MISSING_VALUES = 16 };

typedef struct {
    int group, id, rank, dimensions[2];
    size_t lengths[2];
    char name[NC_MAX_NAME + 1];
    nc_type type;
} variable;

/* False past the last. Only those of rank 1 or 2 have their dimensions. */
static bool describe(int group, int id, variable *found) {
    *found = (variable){.group = group, .id = id};
    if (nc_inq_var(group, id, found->name, &found->type, &found->rank, NULL, NULL) != NC_NOERR)
        return false;
    if (found->rank <= 2)
        nc_inq_vardimid(group, id, found->dimensions);
    for (int k = 0; found->rank <= 2 && k < found->rank; k++)
        nc_inq_dimlen(group, found->dimensions[k], &found->lengths[k]);
    return true;
}

/* The first variable that has one of the column's names and lies along the dimension. */
static bool find_variable(const column_file *target, int group, int column, int dimension,
                          variable *found) {
    for (int id = 0; describe(group, id, found); id++)
        if (found->rank == 1 && column_named(target, found->name) == column &&
            (dimension == ANY_DIMENSION || dimension == found->dimensions[0]))
            return true;
    return false;
}

/* Reads an attribute. Returns how many numbers it has, or 0 if that is more than `room`. */
static size_t get_numbers(const variable *of, const char *name, double *numbers, size_t room) {
    size_t length = 0;
    return nc_inq_attlen(of->group, of->id, name, &length) == NC_NOERR && length <= room &&
                   nc_get_att_double(of->group, of->id, name, numbers) == NC_NOERR
               ? length
               : 0;
}

/* Follows the CF conventions for missing and packed values. A missing value becomes NaN. */
static int read_values(const variable *of, size_t count, double *values) {
    NETCDF_TRY(nc_get_var_double(of->group, of->id, values));
    double marks[1 + MOST_MISSING_VALUES] = {of->type == NC_FLOAT ? NC_FILL_FLOAT : NC_FILL_DOUBLE};
    double valid[2] = {-INFINITY, INFINITY}, scale = 1, offset = 0;
    get_numbers(of, "_FillValue", marks, 1);
    const size_t mark_count = 1 + get_numbers(of, "missing_value", marks + 1, MOST_MISSING_VALUES);
    get_numbers(of, "valid_range", valid, 2);
    get_numbers(of, "valid_min", valid, 1);
    get_numbers(of, "valid_max", valid + 1, 1);
    get_numbers(of, "scale_factor", &scale, 1);
    get_numbers(of, "add_offset", &offset, 1);
    for (size_t k = 0; k < count; k++) {
        bool is_missing = values[k] < valid[0] || values[k] > valid[1];
        for (size_t n = 0; n < mark_count; n++)
            is_missing |= values[k] == (of->type == NC_FLOAT ? (float)marks[n] : marks[n]);
        values[k] = is_missing ? NAN : values[k] * scale + offset;
    }
    return NC_NOERR;
}

static plunge_status take_column(column_file *target, plunge_column *column, const variable *from,
                                 int along, int place, plunge_error *error) {
    const size_t rows = target->row_count = from->lengths[along];
    const size_t width = from->rank == 2 ? from->lengths[1 - along] : 1;
    if (rows == 0 || rows > PLUNGE_MAX_ROWS)
        return PLUNGE_REFUSE(error, "it has %zu rows; the limits are 1 and %d", rows,
                             PLUNGE_MAX_ROWS);
    double *all = arena_alloc(target->memory, rows * width, sizeof *all);
    if (!all || !(column->values = calloc(rows, sizeof *all)))
        return PLUNGE_NO_MEMORY(error);
    const int code = read_values(from, rows * width, all);
    if (code != NC_NOERR)
        return PLUNGE_REFUSE(error, "%s does not hold plain numbers (%s)", from->name,
                             nc_strerror(code));
    for (size_t row = 0; row < rows; row++)
        column->values[row] = all[along ? place * rows + row : row * width + place];
    return PLUNGE_OK;
}

static plunge_status read_named(column_file *target, const variable *key, plunge_error *error) {
    variable found;
    for (int c = 0; c < (int)target->column_count; c++)
        if (find_variable(target, key->group, c, key->dimensions[0], &found))
            PLUNGE_TRY(take_column(target, &target->columns[c], &found, 0, 0, error));
        else if (!target->columns[c].is_optional)
            return PLUNGE_REFUSE(error, "no variable beside %s is named any of: %s", key->name,
                                 target->columns[c].names);
    plunge_error unused = {""};
    for (int id = 0; describe(key->group, id, &found); id++)
        if (found.rank == 1 && found.dimensions[0] == key->dimensions[0] &&
            column_named(target, found.name) == ABSENT)
            plunge_error_set(&unused, "%s %s", unused.message, found.name);
    /* A results file always holds other variables, so they are not worth a note. */
    if (unused.message[0] &&
        nc_inq_attid(key->group, NC_GLOBAL, "plunge_version", NULL) != NC_NOERR)
        add_note(target, "these variables are not used:%.400s", unused.message);
    return PLUNGE_OK;
}

/* The texts that could name a matrix's columns: its attributes and its group's, and labels. */
static preamble texts_about(const column_file *target, const variable *matrix, int width,
                            char **lines) {
    preamble above = {.lines = lines, .width = width};
    const int owners[] = {NC_GLOBAL, matrix->id};
    char name[NC_MAX_NAME + 1], *labels[MOST_FIELDS];
    for (int k = 0; k < 2; k++)
        for (int n = 0;
             n < MOST_FIELDS / 4 && nc_inq_attname(matrix->group, owners[k], n, name) == NC_NOERR;
             n++)
            if ((lines[above.count] =
                     netcdf_get_text(target->memory, matrix->group, owners[k], name)))
                above.count++;
    variable other;
    for (int id = 0; id < MOST_FIELDS / 4 && describe(matrix->group, id, &other); id++) {
        if (other.type != NC_STRING || other.rank != 1 || other.lengths[0] != (size_t)width ||
            nc_get_var_string(other.group, id, labels) != NC_NOERR)
            continue;
        if ((lines[above.count] = netcdf_join_strings(target->memory, labels, width)))
            above.count++;
    }
    return above;
}

static plunge_status read_matrix(column_file *target, const variable *matrix, plunge_error *error) {
    const int along = matrix->rank == 2 && matrix->lengths[1] > matrix->lengths[0];
    const size_t width = matrix->rank == 2 ? matrix->lengths[1 - along] : 1;
    if (width > MOST_FIELDS)
        return PLUNGE_REFUSE(error, "%s has more than %d columns", matrix->name, MOST_FIELDS);
    char *lines[MOST_FIELDS];
    int places[MOST_FIELDS];
    const preamble above = texts_about(target, matrix, (int)width, lines);
    PLUNGE_TRY(
        plunge_in_context(place_columns(target, &above, target->column_count > 1, places, error),
                          error, "%s", matrix->name));
    for (size_t c = 0; c < target->column_count; c++)
        if (places[c] != ABSENT)
            PLUNGE_TRY(take_column(target, &target->columns[c], matrix, along, places[c], error));
    return PLUNGE_OK;
}

/* The file, and then the groups within it at any depth. */
static int list_groups(int file, int *groups) {
    int count = 1;
    groups[0] = file;
    for (int k = 0, more = 0; k < count; k++)
        if (nc_inq_grps(groups[k], &more, NULL) == NC_NOERR && count + more <= MOST_GROUPS &&
            nc_inq_grps(groups[k], &more, groups + count) == NC_NOERR)
            count += more;
    return count;
}

/* Columns carry no spin, so those of a spinning hole would pass for Schwarzschild's. */
static plunge_status refuse_spin(int file, plunge_error *error) {
    double spin = 0;
    if (netcdf_get_number(file, NC_GLOBAL, RESULTS_SPIN_ATTRIBUTE, &spin) == NC_NOERR && spin != 0)
        return PLUNGE_REFUSE(
            error,
            "these results belong to a hole with spin %g, and cannot be read as plain columns",
            spin);
    return PLUNGE_OK;
}

static plunge_status read_columns(int file, column_file *target, plunge_error *error) {
    PLUNGE_TRY(refuse_spin(file, error));
    /* The first column is a coordinate, and a file may hold several. So the second column tells
     * which dimension the rows lie along. */
    const int key_column = target->column_count > 1;
    int groups[MOST_GROUPS], keys = 0, matrices = 0;
    variable key = {0}, matrix = {0}, found = {0};
    plunge_error names = {""};
    for (int k = 0, count = list_groups(file, groups); k < count; k++) {
        if (find_variable(target, groups[k], key_column, ANY_DIMENSION, &found) && !keys++)
            key = found;
        for (int id = 0; describe(groups[k], id, &found); id++) {
            plunge_error_set(&names, "%s %s", names.message, found.name);
            if (found.rank >= 1 + key_column && found.rank <= 2 && found.type != NC_STRING &&
                !matrices++)
                matrix = found;
        }
    }
    if (keys > 1)
        return PLUNGE_REFUSE(error, "%d of its groups have a variable %s; keep one", keys,
                             key.name);
    if (keys == 1)
        return read_named(target, &key, error);
    if (matrices == 1)
        return read_matrix(target, &matrix, error);
    return PLUNGE_REFUSE(error,
                         "no variable along one dimension is named any of: %s. It holds:%.400s",
                         target->columns[key_column].names,
                         names.message[0] ? names.message : " nothing that NetCDF can read");
}

static plunge_status skip_missing_rows(column_file *target, plunge_error *error) {
    size_t kept = 0;
    for (size_t row = 0; row < target->row_count; row++) {
        bool is_whole = true;
        for (size_t c = 0; c < target->column_count; c++) {
            double *values = target->columns[c].values;
            if (values)
                is_whole &= !isnan(values[kept] = values[row]);
        }
        kept += is_whole;
    }
    if (kept < target->row_count)
        add_note(target, "%zu rows are skipped, as they have missing values",
                 target->row_count - kept);
    target->row_count = kept;
    return kept ? PLUNGE_OK
                : PLUNGE_REFUSE(error, "%s has no row without a missing value", target->path);
}

plunge_status columns_from_netcdf(column_file *target, plunge_error *error) {
    int file = 0;
    netcdf_lock();
    plunge_status status = netcdf_open(target->memory, target->path, &file, error);
    if (status == PLUNGE_OK) {
        status = plunge_in_context(read_columns(file, target, error), error, "%s", target->path);
        nc_close(file);
    }
    netcdf_unlock();
    return status == PLUNGE_OK ? skip_missing_rows(target, error) : status;
}
