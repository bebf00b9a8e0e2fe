/* Results from NetCDF. Variables without a checksum are companions, or not ours, and are skipped.
 */
#include "core/framework/store/results.h"
#include "files.h"
#include "netcdf_access.h"

#include <dlfcn.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VALUES = 1 << 28 };

static int get_integer(int file, int id, const char *name) {
    size_t length = 0;
    int value = 0;
    if (nc_inq_attlen(file, id, name, &length) == NC_NOERR && length == 1)
        nc_get_att_int(file, id, name, &value);
    return value;
}

static int get_shape(arena *memory, int file, int id, plunge_variable *variable, size_t *size) {
    int rank = 0, dimensions[3];
    NETCDF_TRY(nc_inq_varndims(file, id, &rank));
    if (rank > 3)
        return NC_EMAXDIMS;
    NETCDF_TRY(nc_inq_vardimid(file, id, dimensions));
    *size = 1;
    for (int k = 0; k < rank; k++) {
        char name[NC_MAX_NAME + 1];
        size_t length = 0;
        NETCDF_TRY(nc_inq_dim(file, dimensions[k], name, &length));
        if (length == 0 || length > MOST_VALUES / *size)
            return NC_EDIMSIZE;
        *size *= length;
        if (k == rank - 1 && length == 2 && strcmp(name, "complex") == 0)
            variable->is_complex = true;
        else if (k < 2)
            variable->axes[k] = arena_format(memory, "%s", name);
        else
            return NC_EMAXDIMS;
    }
    return NC_NOERR;
}

static int get_values(arena *memory, int file, int id, size_t size, const double **values) {
    double *buffer = arena_alloc(memory, size, sizeof *buffer);
    *values = buffer;
    return buffer ? nc_get_var_double(file, id, buffer) : NC_ENOMEM;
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
    size_t size = 0;
    NETCDF_TRY(get_shape(memory, file, id, variable, &size));
    NETCDF_TRY(get_values(memory, file, id, size, &variable->values));
    *count = size / (variable->is_complex ? 2 : 1);
    if (variable->axes[0] && strcmp(variable->axes[0], variable->name) == 0)
        variable->length = *count;

    if (nc_inq_varid(file, plunge_format_name("%s_error", variable->name).text, &id) != NC_NOERR)
        return NC_NOERR;
    NETCDF_TRY(get_shape(memory, file, id, &(plunge_variable){0}, &size));
    return size == *count ? get_values(memory, file, id, size, &variable->errors) : NC_EDIMSIZE;
}

/* xarray copies attributes, so a user's own variable may carry the checksum of one of ours. */
static bool has_borrowed_checksum(arena *memory, int file, int id, const char *checksum) {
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
    if (has_borrowed_checksum(memory, file, id, checksum))
        return PLUNGE_OK;
    if (code != NC_NOERR)
        return PLUNGE_FAIL(error, "%s: %s", name, nc_strerror(code));
    return PLUNGE_FAIL(error, "%s does not match its checksum", name);
}

/* Another program may have rewritten the file with the axes last. */
static plunge_status read_axes_first(arena *memory, int file, int id, plunge_results *results,
                                     plunge_error *error) {
    plunge_variable shape = {0};
    size_t size = 0;
    get_shape(memory, file, id, &shape, &size);
    for (int k = 0, axis = 0; k < 2 && shape.axes[k]; k++)
        if (nc_inq_varid(file, shape.axes[k], &axis) == NC_NOERR)
            PLUNGE_TRY(read_variable(memory, file, axis, results, error));
    return read_variable(memory, file, id, results, error);
}

static plunge_status read_contents(arena *memory, int file, plunge_results *results,
                                   plunge_error *error) {
    int variables = 0, attributes = 0;
    if (nc_inq(file, NULL, &variables, &attributes, NULL) != NC_NOERR)
        return PLUNGE_FAIL(error, "its list of contents cannot be read");
    for (int k = 0; k < attributes; k++) {
        char name[NC_MAX_NAME + 1] = "";
        nc_inq_attname(file, NC_GLOBAL, k, name);
        const char *text = netcdf_get_text(memory, file, NC_GLOBAL, name);
        if (text && strcmp(name, "format") != 0)
            PLUNGE_TRY(plunge_results_set_text(results, name, text, error));
    }
    for (int id = 0; id < variables; id++) {
        arena scratch = {0};
        const plunge_status status = read_axes_first(&scratch, file, id, results, error);
        arena_free(&scratch);
        PLUNGE_TRY(status);
    }
    return PLUNGE_OK;
}

static plunge_status read_spin(int file, int version, plunge_results *results,
                               plunge_error *error) {
    if (version < RESULTS_SPIN_VERSION)
        return PLUNGE_OK;
    size_t length = 0;
    double spin = 0;
    if (nc_inq_attlen(file, NC_GLOBAL, RESULTS_SPIN_ATTRIBUTE, &length) != NC_NOERR ||
        length != 1 ||
        nc_get_att_double(file, NC_GLOBAL, RESULTS_SPIN_ATTRIBUTE, &spin) != NC_NOERR)
        return PLUNGE_FAIL(error, "it lacks the number %s", RESULTS_SPIN_ATTRIBUTE);
    return plunge_results_set_spin(results, spin, error);
}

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
    if (read_spin(file, version, results, error) != PLUNGE_OK ||
        read_contents(memory, file, results, error) != PLUNGE_OK)
        return plunge_in_context(PLUNGE_BAD_INPUT, error, "%s is damaged", path);
    return PLUNGE_OK;
}

/* Set once, on loading: the library's path may be relative to a working folder that changes. */
static char library_folder[PATH_MAX] = ".";

__attribute__((constructor)) static void find_library_folder(void) {
    Dl_info library;
    char path[PATH_MAX];
    if (dladdr(library_folder, &library) && realpath(library.dli_fname, path))
        snprintf(library_folder, sizeof library_folder, "%s", dirname(path));
}

/* The table lies beside this library, or at a fixed place relative to it. */
static const char *shipped_table(arena *memory) {
    const char *beside = arena_format(memory, "%s/table.nc", library_folder);
    if (beside && file_exists(beside))
        return beside;
    const char *path = arena_format(memory, "%s/%s", library_folder, PLUNGE_TABLE_FROM_LIBRARY);
    return path ? path : "table.nc";
}

plunge_status plunge_results_read(const char *path, plunge_results **results, plunge_error *error) {
    if (!(*results = plunge_results_new()))
        return PLUNGE_NO_MEMORY(error);
    arena memory = {0};
    if (!path)
        path = shipped_table(&memory);
    int file = 0;
    netcdf_lock();
    plunge_status status = netcdf_open(&memory, path, &file, error);
    if (status == PLUNGE_OK) {
        status = read_open_file(&memory, file, path, *results, error);
        nc_close(file);
    }
    netcdf_unlock();
    arena_free(&memory);
    if (status != PLUNGE_OK) {
        plunge_results_free(*results);
        *results = NULL;
    }
    return status;
}
