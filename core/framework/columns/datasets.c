/* Finds the columns in a NetCDF or HDF5 file: named arrays along one dimension, or one matrix. */
#include "datasets.h"

#include "core/framework/files/netcdf_access.h"

#include <plunge/store.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MISSING_VALUES = 16, MOST_ATTRIBUTES = 64 };

/* Follows the CF conventions for missing and packed values. A missing value becomes NaN. */
static void unpack(const dataset *of, size_t count, double *values) {
    const dataset_operations *in = of->operations;
    double marks[1 + MOST_MISSING_VALUES] = {NC_FILL_DOUBLE};
    double valid[2] = {-INFINITY, INFINITY}, scale = 1, offset = 0;
    in->get_numbers(of, "_FillValue", marks, 1);
    const size_t last_mark = in->get_numbers(of, "missing_value", marks + 1, MOST_MISSING_VALUES);
    in->get_numbers(of, "valid_range", valid, 2);
    in->get_numbers(of, "valid_min", valid, 1);
    in->get_numbers(of, "valid_max", valid + 1, 1);
    in->get_numbers(of, "scale_factor", &scale, 1);
    in->get_numbers(of, "add_offset", &offset, 1);
    for (size_t k = 0; k < count; k++) {
        bool is_missing = values[k] < valid[0] || values[k] > valid[1];
        for (size_t n = 0; n <= last_mark; n++) /* the values may be in single precision */
            is_missing |= values[k] == marks[n] || values[k] == (float)marks[n];
        values[k] = is_missing ? NAN : values[k] * scale + offset;
    }
}

/* Sets the number of rows, and gives all of the dataset's values. */
static plunge_status read_values(column_file *target, const dataset *of, size_t rows, size_t width,
                                 double **values, plunge_error *error) {
    if (rows == 0 || rows > PLUNGE_MAX_ROWS)
        return PLUNGE_REFUSE(error, "it has %zu rows; the limits are 1 and %d", rows,
                             PLUNGE_MAX_ROWS);
    target->row_count = rows;
    if (!(*values = arena_alloc(target->memory, rows * width, sizeof **values)))
        return PLUNGE_NO_MEMORY(error);
    const char *fault = of->operations->read(of, *values);
    if (fault)
        return PLUNGE_REFUSE(error, "cannot read %.200s: %s", of->name, fault);
    unpack(of, rows * width, *values);
    return PLUNGE_OK;
}

static plunge_status take_column(plunge_column *column, const double *values, size_t rows,
                                 size_t stride, plunge_error *error) {
    if (!(column->values = calloc(rows, sizeof *values)))
        return PLUNGE_NO_MEMORY(error);
    for (size_t row = 0; row < rows; row++)
        column->values[row] = values[row * stride];
    return PLUNGE_OK;
}

static bool is_same_array(const dataset *one, const dataset *other) {
    return one->owner == other->owner && one->id == other->id;
}

static bool is_beside(const dataset *one, const dataset *key) {
    return one->operations == key->operations && one->rank == 1 &&
           one->dimension == key->dimension && strcmp(one->group, key->group) == 0;
}

/* Astropy keeps a masked value in place, and marks its row in a second array, NAME.mask. */
static bool is_mask(const dataset *one) {
    const char *ending = strrchr(one->name, '.');
    return ending && strcmp(ending, ".mask") == 0;
}

static int column_in(const contents *file, const dataset *one) {
    return one->rank == 1 && !one->labels && !is_mask(one) ? column_named(file->target, one->name)
                                                           : ABSENT;
}

static plunge_status read_masked(const contents *file, const dataset *of, plunge_column *column,
                                 plunge_error *error) {
    const size_t rows = of->lengths[0];
    const plunge_name mask_name = plunge_format_name("%s.mask", of->name);
    double *values = NULL, *mask = NULL;
    PLUNGE_TRY(read_values(file->target, of, rows, 1, &values, error));
    for (const dataset *one = file->all; one < file->all + file->count; one++)
        if (is_beside(one, of) && strcmp(one->name, mask_name.text) == 0)
            PLUNGE_TRY(read_values(file->target, one, rows, 1, &mask, error));
    bool is_empty = true;
    for (size_t row = 0; row < rows; row++) {
        values[row] = mask && mask[row] != 0 ? NAN : values[row];
        is_empty &= isnan(values[row]) != 0;
    }
    if (is_empty && column->is_optional) /* or every row would be skipped */
        return PLUNGE_OK;
    return take_column(column, values, rows, 1, error);
}

static plunge_status read_named(const contents *file, const dataset *key, plunge_error *error) {
    const column_file *target = file->target;
    plunge_error unused = {""};
    for (const dataset *one = file->all; one < file->all + file->count; one++) {
        const int c = column_in(file, one);
        if (!is_beside(one, key) || is_mask(one))
            continue;
        if (c != ABSENT && !target->columns[c].values)
            PLUNGE_TRY(read_masked(file, one, &target->columns[c], error));
        if (c == ABSENT || !target->columns[c].values)
            plunge_error_set(&unused, "%s %s", unused.message, one->name);
    }
    for (size_t c = 0; c < target->column_count; c++)
        if (!target->columns[c].values && !target->columns[c].is_optional)
            return PLUNGE_REFUSE(error, "no variable beside %s, and as long, is named any of: %s",
                                 key->name, target->columns[c].names);
    /* A results file always holds other variables, so they are not worth a note. */
    if (unused.message[0] && !file->is_results)
        add_note(target, "these variables are not used:%.400s", unused.message);
    return PLUNGE_OK;
}

/* A matrix's columns may be named in its attributes, in its group's, or in a list of labels. */
static plunge_status gather_texts(const contents *file, const dataset *matrix, preamble *above,
                                  plunge_error *error) {
    for (int k = 0; k < 2 * MOST_ATTRIBUTES && above->count < MOST_FIELDS; k++) {
        char *text = matrix->operations->get_text(file->target->memory, matrix, k < MOST_ATTRIBUTES,
                                                  k % MOST_ATTRIBUTES);
        if (text)
            above->lines[above->count++] = text;
    }
    const size_t attribute_count = above->count;
    const char *unread = NULL;
    for (const dataset *one = file->all; one < file->all + file->count; one++) {
        if (!one->is_text || one->rank != 1 || one->lengths[0] != (size_t)above->width ||
            strcmp(one->group, matrix->group) != 0 || above->count == MOST_FIELDS)
            continue;
        /* pandas sorts the labels of each level, so their order is not that of the columns. */
        if (strstr(one->name, "_items_level"))
            return PLUNGE_REFUSE(error, "its columns have several levels of names; keep one");
        if (one->labels)
            above->lines[above->count++] = one->labels;
        else
            unread = one->name;
    }
    if (unread && above->count == attribute_count && above->width > 1)
        return PLUNGE_REFUSE(error,
                             "cannot read the labels in %.200s. That needs a build with HDF5, and "
                             "no compression but gzip",
                             unread);
    return PLUNGE_OK;
}

/* The rows lie along the matrix's longer side. */
static plunge_status read_matrix(const contents *file, const dataset *matrix, plunge_error *error) {
    column_file *target = file->target;
    const bool is_transposed = matrix->rank == 2 && matrix->lengths[1] > matrix->lengths[0];
    const size_t rows = matrix->lengths[is_transposed];
    const size_t width = matrix->rank == 2 ? matrix->lengths[!is_transposed] : 1;
    if (width == 0 || width > MOST_FIELDS)
        return PLUNGE_REFUSE(error, "%s has %zu columns; the limits are 1 and %d", matrix->name,
                             width, MOST_FIELDS);
    char *lines[MOST_FIELDS];
    int places[MOST_FIELDS];
    double *all = NULL;
    preamble above = {.lines = lines, .width = (int)width};
    PLUNGE_TRY(read_values(target, matrix, rows, width, &all, error));
    for (const dataset *link = matrix; link < file->all + file->count; link++)
        if (is_same_array(link, matrix)) /* its labels may lie beside any link to it */
            PLUNGE_TRY(gather_texts(file, link, &above, error));
    PLUNGE_TRY(
        plunge_in_context(place_columns(target, &above, target->column_count > 1, places, error),
                          error, "%s", matrix->name));
    const size_t next_row = is_transposed ? 1 : width, next_column = is_transposed ? rows : 1;
    for (size_t c = 0; c < target->column_count; c++)
        if (places[c] != ABSENT)
            PLUNGE_TRY(take_column(&target->columns[c], all + places[c] * next_column, rows,
                                   next_row, error));
    return PLUNGE_OK;
}

/* The dataset that holds a column, or NULL. Records are preferred to separate arrays. */
static plunge_status find_key(const contents *file, int column, const dataset **key,
                              plunge_error *error) {
    for (int is_field = 1; is_field >= 0 && !*key; is_field--)
        for (const dataset *one = file->all; one < file->all + file->count; one++) {
            if (one->is_field != is_field || column_in(file, one) != column)
                continue;
            *key = *key ? *key : one;
            if (strcmp(one->group, (*key)->group) != 0 && !(is_field && is_same_array(one, *key)))
                return PLUNGE_REFUSE(error, "both %.200s and %.200s have a variable %s; keep one",
                                     (*key)->group, one->group, one->name);
        }
    return PLUNGE_OK;
}

static plunge_status choose_columns(const contents *file, plunge_error *error) {
    /* Columns carry no spin, so those of a spinning hole would pass for Schwarzschild's. */
    if (file->spin != 0)
        return PLUNGE_REFUSE(
            error,
            "these results belong to a hole with spin %g, and cannot be read as plain columns",
            file->spin);
    /* The first column is a coordinate, and a file may hold several. So the second column, if there
     * is one, tells which dimension the rows lie along. */
    const int key_column = file->target->column_count > 1, lowest_rank = 1 + key_column;
    const dataset *key = NULL, *matrix = NULL;
    PLUNGE_TRY(find_key(file, key_column, &key, error));
    if (key)
        return read_named(file, key, error);
    plunge_error names = {""};
    bool has_several = false;
    for (const dataset *one = file->all; one < file->all + file->count; one++) {
        plunge_error_set(&names, "%s %s", names.message, one->name);
        if (one->rank < lowest_rank || one->rank > 2 || one->is_text || one->is_field)
            continue;
        matrix = matrix ? matrix : one;
        has_several |= !is_same_array(one, matrix);
    }
    if (matrix && !has_several)
        return read_matrix(file, matrix, error);
    return PLUNGE_REFUSE(error,
                         "no variable along one dimension is named any of: %s. Nor has it just one "
                         "matrix. It holds:%.400s",
                         file->target->columns[key_column].names,
                         names.message[0] ? names.message : " no arrays");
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

plunge_status columns_from_datasets(column_file *target, char *bytes, size_t size,
                                    plunge_error *error) {
    contents file = {.target = target, .is_netcdf = is_safe_for_netcdf(bytes, size)};
    netcdf_lock();
    plunge_status status = is_hdf5(bytes, size) ? list_hdf5(&file, bytes, size, error) : PLUNGE_OK;
    if (status == PLUNGE_OK && file.is_netcdf)
        status = list_netcdf(&file, error);
    if (status == PLUNGE_OK)
        status = plunge_in_context(choose_columns(&file, error), error, "%s", target->path);
    if (file.netcdf_file)
        nc_close(file.netcdf_file);
    close_hdf5(&file);
    netcdf_unlock();
    return status == PLUNGE_OK ? skip_missing_rows(target, error) : status;
}
