/* Results to NetCDF-4, in the layout of docs/files.md. */
#include "core/framework/store/results.h"
#include "files.h"
#include "netcdf_access.h"
#include "radii.h"
#include "results_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static int define(int file, const char *name, nc_type type, int rank, const int *dimensions,
                  const char *units, const char *description, int *id) {
    NETCDF_TRY(nc_def_var(file, name, type, rank, dimensions, id));
    NETCDF_TRY(netcdf_put_text(file, *id, "units", units));
    return netcdf_put_text(file, *id, "long_name", description);
}

/* The radius at a time depends on the spin, so results gathered from many spins have no radii. */
static bool has_radii(const plunge_results *results, const plunge_variable *axis) {
    return axis->clock != PLUNGE_CLOCK_NONE && !plunge_results_are_gathered(results);
}

static int describe(int file, int id, const plunge_results *results,
                    const plunge_variable *variable) {
    if (variable->clock != PLUNGE_CLOCK_NONE)
        NETCDF_TRY(
            netcdf_put_text(file, id, "clock", variable->clock == PLUNGE_CLOCK_X ? "x" : "T"));
    else if (variable->axes[0] &&
             has_radii(results, plunge_results_find(results, variable->axes[0])))
        NETCDF_TRY(netcdf_put_text(file, id, "coordinates",
                                   plunge_format_name("r_p_%s", variable->axes[0]).text));
    if (variable->is_headline)
        NETCDF_TRY(netcdf_put_integer(file, id, "headline", 1));
    if (variable->isco_power)
        NETCDF_TRY(netcdf_put_integer(file, id, "isco_power", variable->isco_power));
    if (variable->horizon_power)
        NETCDF_TRY(netcdf_put_integer(file, id, "horizon_power", variable->horizon_power));
    const uint64_t checksum = plunge_results_checksum(results, variable);
    return netcdf_put_text(file, id, "checksum", plunge_format_name("%016" PRIx64, checksum).text);
}

static int define_variable(int file, const plunge_results *results,
                           const plunge_variable *variable) {
    int dimensions[3], rank = 0, id = 0;
    for (; rank < 2 && variable->axes[rank]; rank++)
        NETCDF_TRY(
            netcdf_dimension(file, variable->axes[rank], variable->length, &dimensions[rank]));
    if (variable->is_complex)
        NETCDF_TRY(netcdf_dimension(file, "complex", 2, &dimensions[rank]));
    NETCDF_TRY(define(file, variable->name, NC_DOUBLE, rank + variable->is_complex, dimensions,
                      variable->units, variable->description, &id));
    NETCDF_TRY(describe(file, id, results, variable));
    if (variable->errors)
        NETCDF_TRY(define(file, plunge_format_name("%s_error", variable->name).text, NC_FLOAT, rank,
                          dimensions, variable->units, "estimated absolute error", &id));
    if (has_radii(results, variable))
        NETCDF_TRY(define(file, plunge_format_name("r_p_%s", variable->name).text, NC_DOUBLE, 1,
                          dimensions, "m1", "orbital radius", &id));
    return NC_NOERR;
}

static int put(int file, const char *name, const double *values) {
    int id = 0;
    NETCDF_TRY(nc_inq_varid(file, name, &id));
    return nc_put_var_double(file, id, values);
}

static int put_radii(int file, const plunge_results *results, const plunge_variable *axis) {
    double *radii = malloc(axis->length * sizeof *radii);
    if (!radii)
        return NC_ENOMEM;
    radii_of_axis(results, axis, radii);
    const int code = put(file, plunge_format_name("r_p_%s", axis->name).text, radii);
    free(radii);
    return code;
}

/* The format's own attributes come last, so that no text of the same name can replace them. */
static int write_attributes(int file, const plunge_results *results) {
    const char *name = NULL, *text = NULL;
    for (size_t k = 0; results_text_at(results, k, &name, &text); k++)
        NETCDF_TRY(netcdf_put_text(file, NC_GLOBAL, name, text));
    const int version = results_version(results);
    const double spin = plunge_results_spin(results);
    if (version >= RESULTS_VERSION_2)
        NETCDF_TRY(nc_put_att_double(file, NC_GLOBAL, RESULTS_SPIN_ATTRIBUTE, NC_DOUBLE, 1, &spin));
    NETCDF_TRY(netcdf_put_text(file, NC_GLOBAL, "format", RESULTS_FORMAT));
    return netcdf_put_integer(file, NC_GLOBAL, "format_version", version);
}

static int write_contents(int file, const plunge_results *results) {
    NETCDF_TRY(write_attributes(file, results));
    const plunge_variable *variable = NULL;
    for (size_t k = 0; (variable = plunge_results_at(results, k)); k++)
        NETCDF_TRY(define_variable(file, results, variable));
    NETCDF_TRY(nc_enddef(file));
    for (size_t k = 0; (variable = plunge_results_at(results, k)); k++) {
        NETCDF_TRY(put(file, variable->name, variable->values));
        if (variable->errors)
            NETCDF_TRY(
                put(file, plunge_format_name("%s_error", variable->name).text, variable->errors));
        if (has_radii(results, variable))
            NETCDF_TRY(put_radii(file, results, variable));
    }
    return write_arrays(file, results);
}

static int write_file(const char *name, const plunge_results *results) {
    int file = 0;
    NETCDF_TRY(nc_create(name, NC_NETCDF4 | NC_CLOBBER, &file));
    const int written = write_contents(file, results), closed = nc_close(file);
    return written != NC_NOERR ? written : closed;
}

/* NetCDF takes some paths for URLs, and turns \ into /. So we open the file ourselves, and give
 * NetCDF the name /dev/fd/N where the system has one. */
static plunge_status write_open_file(int descriptor, const char *draft,
                                     const plunge_results *results, plunge_error *error) {
    char name[PATH_MAX];
    snprintf(name, sizeof name, "/dev/fd/%d", descriptor);
    if (access(name, W_OK) != 0 && (!realpath(draft, name) || strchr(name, '\\')))
        return PLUNGE_FAIL(error, "NetCDF cannot take this path; choose one without a backslash");
    netcdf_lock();
    const int code = write_file(name, results);
    netcdf_unlock();
    if (code == NC_NOERR)
        return PLUNGE_OK;
    if (flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno != EWOULDBLOCK)
        return PLUNGE_FAIL(error,
                           "this file system has no locks (%s); set "
                           "HDF5_USE_FILE_LOCKING=FALSE in the environment",
                           strerror(errno));
    return PLUNGE_FAIL(error, "%s", nc_strerror(code));
}

/* An upper bound on the file's size. A complex value with its error takes two doubles and a float.
 */
static size_t size_bound(const plunge_results *results) {
    enum { FILE_HEADER = 1 << 16, VARIABLE_HEADER = 4096, COMPRESSED_HEADER = 8192, VALUE = 20 };
    size_t size = FILE_HEADER;
    const plunge_variable *variable = NULL;
    for (size_t k = 0; (variable = plunge_results_at(results, k)); k++)
        size += VARIABLE_HEADER + VALUE * plunge_results_size(results, variable);
    const plunge_array *array = NULL;
    for (size_t k = 0; (array = plunge_results_array_at(results, k)); k++) {
        const tensor stored = stored_numbers(results, array);
        size += COMPRESSED_HEADER + VALUE / 2 * tensor_size(&stored);
        for (size_t axis = 0; array->core && axis < array->axis_count; axis++)
            size += COMPRESSED_HEADER + VALUE / 2 * basis_size(results, array, axis);
    }
    return size;
}

static plunge_status write_by_draft(const plunge_results *results, const char *path,
                                    const char *draft, plunge_error *error) {
    PLUNGE_TRY(netcdf_check_memory(size_bound(results) / 4, error));
    /* HDF5 does not recover from a full disk, so first make sure that there is room. */
    PLUNGE_TRY(file_write_draft(draft, path, NULL, size_bound(results), error));
    const int descriptor = open(draft, O_RDWR | O_CLOEXEC);
    const plunge_status status = descriptor < 0
                                     ? PLUNGE_FAIL(error, "%s", strerror(errno))
                                     : write_open_file(descriptor, draft, results, error);
    if (descriptor >= 0)
        close(descriptor);
    if (status == PLUNGE_OK)
        return file_commit(draft, path, error);
    unlink(draft);
    return plunge_in_context(status, error, "cannot write %s", path);
}

plunge_status plunge_results_write(const plunge_results *results, const char *path,
                                   plunge_error *error) {
    arena memory = {0};
    const char *draft = file_draft_name(&memory, path);
    const plunge_status status =
        draft ? write_by_draft(results, path, draft, error) : PLUNGE_NO_MEMORY(error);
    arena_free(&memory);
    return status;
}
