/* Results from NetCDF. A variable without a checksum is skipped: it holds the errors or radii of
 * another, or a user added it. */
#include "core/framework/store/results.h"
#include "netcdf_access.h"
#include "results_file.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* 0 if there is no such attribute. */
static int get_integer(int file, int id, const char *name) {
    double value = 0;
    netcdf_get_number(file, id, name, &value);
    return fabs(value) <= INT_MAX ? (int)value : 0;
}

static int get_variable(arena *memory, int file, int id, plunge_variable *variable, size_t *count) {
    const char *clock = netcdf_get_text(memory, file, id, "clock");
    variable->units = netcdf_get_text(memory, file, id, "units");
    variable->description = netcdf_get_text(memory, file, id, "long_name");
    if (clock)
        variable->clock = clock[0] == 'T' ? PLUNGE_CLOCK_T : PLUNGE_CLOCK_X;
    variable->is_headline = get_integer(file, id, "headline");
    variable->isco_power = get_integer(file, id, "isco_power");
    variable->horizon_power = get_integer(file, id, "horizon_power");
    netcdf_shape shape;
    NETCDF_TRY(netcdf_get_shape(memory, file, id, &shape));
    if (shape.count > 2)
        return NC_EMAXDIMS;
    NETCDF_TRY(netcdf_get_numbers(memory, file, id, &shape, &variable->values));
    variable->axes[0] = shape.names[0];
    variable->axes[1] = shape.names[1];
    variable->is_complex = shape.is_complex;
    *count = shape.value_count;
    if (variable->axes[0] && strcmp(variable->axes[0], variable->name) == 0)
        variable->length = *count;

    if (nc_inq_varid(file, plunge_format_name("%s_error", variable->name).text, &id) != NC_NOERR)
        return NC_NOERR;
    NETCDF_TRY(netcdf_get_shape(memory, file, id, &shape));
    if (shape.is_complex || shape.value_count != *count)
        return NC_EDIMSIZE;
    return netcdf_get_numbers(memory, file, id, &shape, &variable->errors);
}

/* xarray copies attributes, so a user's own variable may carry the checksum of one of ours. That is
 * no damage, and we know it by finding the variable that does match the checksum. */
static bool has_copied_checksum(arena *memory, int file, int id, const char *checksum) {
    char name[NC_MAX_NAME + 1];
    for (int other = 0; nc_inq_varname(file, other, name) == NC_NOERR; other++) {
        const char *same = other == id ? NULL : netcdf_get_text(memory, file, other, "checksum");
        plunge_variable variable = {.name = name};
        size_t count = 0;
        if (same && strcmp(same, checksum) == 0 &&
            get_variable(memory, file, other, &variable, &count) == NC_NOERR &&
            variable_checksum(&variable, count) == strtoull(checksum, NULL, 16))
            return true;
    }
    return false;
}

static plunge_status read_variable(arena *memory, int file, int id, plunge_results *results,
                                   plunge_error *error) {
    const char *checksum = netcdf_get_text(memory, file, id, "checksum");
    char name[NC_MAX_NAME + 1] = "";
    if (!checksum || nc_inq_varname(file, id, name) != NC_NOERR ||
        plunge_results_find(results, name))
        return PLUNGE_OK;
    plunge_variable variable = {.name = name};
    size_t count = 0;
    const int code = get_variable(memory, file, id, &variable, &count);
    if (code == NC_NOERR && variable_checksum(&variable, count) == strtoull(checksum, NULL, 16) &&
        plunge_results_size(results, &variable) == count)
        return plunge_results_add(results, &variable, error);
    if (has_copied_checksum(memory, file, id, checksum))
        return PLUNGE_OK;
    if (code != NC_NOERR)
        return PLUNGE_FAIL(error, "%s: %s", name, nc_strerror(code));
    return PLUNGE_FAIL(error, "%s does not match its checksum", name);
}

/* A variable can be added only after its axes, which another program may have written last. */
static plunge_status read_axes_first(arena *memory, int file, int id, plunge_results *results,
                                     plunge_error *error) {
    netcdf_shape shape;
    netcdf_get_shape(memory, file, id, &shape); /* read_variable reports a bad shape */
    for (int k = 0, axis = 0; k < 2 && shape.names[k]; k++)
        if (nc_inq_varid(file, shape.names[k], &axis) == NC_NOERR)
            PLUNGE_TRY(read_variable(memory, file, axis, results, error));
    return read_variable(memory, file, id, results, error);
}

typedef plunge_status reader(arena *memory, int file, int id, plunge_results *results,
                             plunge_error *error);

static plunge_status read_each(reader *read_one, int file, plunge_results *results,
                               plunge_error *error) {
    int count = 0;
    if (nc_inq_nvars(file, &count) != NC_NOERR)
        return PLUNGE_FAIL(error, "its list of contents cannot be read");
    for (int id = 0; id < count; id++) {
        arena scratch = {0};
        const plunge_status status = read_one(&scratch, file, id, results, error);
        arena_free(&scratch);
        PLUNGE_TRY(status);
    }
    return PLUNGE_OK;
}

static plunge_status read_contents(arena *memory, int file, plunge_results *results,
                                   plunge_error *error) {
    char name[NC_MAX_NAME + 1];
    for (int k = 0; nc_inq_attname(file, NC_GLOBAL, k, name) == NC_NOERR; k++) {
        const char *text = netcdf_get_text(memory, file, NC_GLOBAL, name);
        if (text && strcmp(name, "format") != 0)
            PLUNGE_TRY(plunge_results_set_text(results, name, text, error));
    }
    return read_each(read_axes_first, file, results, error);
}

/* What version 2 of the format adds. */
static plunge_status read_spin_and_arrays(int file, plunge_results *results, plunge_error *error) {
    double spin = 0;
    if (netcdf_get_number(file, NC_GLOBAL, RESULTS_SPIN_ATTRIBUTE, &spin) != NC_NOERR)
        return PLUNGE_FAIL(error, "it lacks the number %s", RESULTS_SPIN_ATTRIBUTE);
    PLUNGE_TRY(plunge_results_set_spin(results, spin, error));
    return read_each(read_array, file, results, error);
}

/* NetCDF reports a lack of memory as it does a damaged file. So we call a file damaged only if
 * there is still memory enough to read one of this size. */
enum { SIZE_OF_A_LARGE_FILE = 4 << 20 };

static plunge_status read_open_file(arena *memory, int file, const char *path,
                                    plunge_results *results, plunge_error *error) {
    const char *format = netcdf_get_text(memory, file, NC_GLOBAL, "format");
    if (!format || strcmp(format, RESULTS_FORMAT) != 0)
        return PLUNGE_REFUSE(error, "%s is not a plunge results file%s%s", path,
                             format ? ": its format is " : "", format ? format : "");
    const int version = get_integer(file, NC_GLOBAL, "format_version");
    if (version > RESULTS_NEWEST_VERSION)
        return PLUNGE_REFUSE(error,
                             "%s has format version %d, which is newer than this plunge reads "
                             "(%d); upgrade plunge",
                             path, version, RESULTS_NEWEST_VERSION);
    if (read_contents(memory, file, results, error) == PLUNGE_OK &&
        (version < RESULTS_VERSION_2 || read_spin_and_arrays(file, results, error) == PLUNGE_OK))
        return PLUNGE_OK;
    PLUNGE_TRY(netcdf_check_memory(SIZE_OF_A_LARGE_FILE, error));
    return plunge_in_context(PLUNGE_BAD_INPUT, error, "%s is damaged", path);
}

plunge_status read_results_file(const char *path, plunge_results *results, plunge_error *error) {
    arena memory = {0};
    int file = 0;
    netcdf_lock();
    plunge_status status = netcdf_open(&memory, path, &file, error);
    if (status == PLUNGE_OK) {
        status = read_open_file(&memory, file, path, results, error);
        nc_close(file);
    }
    netcdf_unlock();
    arena_free(&memory);
    return status;
}
