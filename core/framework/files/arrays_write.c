/* Arrays to NetCDF-4. A low-rank array is stored in parts, such as NAME.core. No variable's name
 * may hold a dot, so these cannot clash with one. */
#include "core/framework/store/results.h"
#include "netcdf_access.h"
#include "results_file.h"

#include <inttypes.h>

/* zlib's own default. */
enum { DEFLATE_LEVEL = 6 };

/* The shuffle filter groups the bytes by their place in a double, so that zero bytes lie together.
 */
static int put_compressed(int file, const char *name, int count, const int *dimensions,
                          const double *numbers, int *id) {
    NETCDF_TRY(nc_def_var(file, name, NC_DOUBLE, count, dimensions, id));
    NETCDF_TRY(nc_def_var_deflate(file, *id, true, true, DEFLATE_LEVEL));
    return nc_put_var_double(file, *id, numbers);
}

/* Writes the basis along one axis. `dimension` comes in as that axis's, and goes out as the shorter
 * one that the core has in its place. */
static int put_basis(int file, const plunge_array *array, size_t axis, int *dimension) {
    int dimensions[2] = {*dimension}, id = 0;
    const plunge_name rank = plunge_format_name("%s.rank_%zu", array->name, axis);
    const plunge_name basis = plunge_format_name("%s.basis_%zu", array->name, axis);
    NETCDF_TRY(nc_def_dim(file, rank.text, array->ranks[axis], &dimensions[1]));
    *dimension = dimensions[1];
    NETCDF_TRY(put_compressed(file, basis.text, 2, dimensions, array->bases[axis], &id));
    NETCDF_TRY(netcdf_put_text(file, id, "units", "1"));
    return netcdf_put_text(file, id, "long_name", "basis of a low-rank array");
}

static int write_array(int file, const plunge_results *results, const plunge_array *array) {
    int dimensions[PLUNGE_MOST_AXES + 1], id = 0;
    for (size_t k = 0; k < array->axis_count; k++) {
        NETCDF_TRY(nc_inq_dimid(file, array->axes[k], &dimensions[k]));
        if (array->core)
            NETCDF_TRY(put_basis(file, array, k, &dimensions[k]));
    }
    if (array->is_complex)
        NETCDF_TRY(netcdf_dimension(file, "complex", 2, &dimensions[array->axis_count]));
    const plunge_name name = plunge_format_name(array->core ? "%s.core" : "%s", array->name);
    NETCDF_TRY(put_compressed(file, name.text, (int)array->axis_count + array->is_complex,
                              dimensions, array->core ? array->core : array->values, &id));
    NETCDF_TRY(netcdf_put_text(file, id, "units", array->units));
    NETCDF_TRY(netcdf_put_text(file, id, "long_name", array->description));
    NETCDF_TRY(netcdf_put_text(file, id, "array", array->name));
    NETCDF_TRY(nc_put_att_double(file, id, "error", NC_DOUBLE, 1, &array->error));
    const uint64_t checksum = plunge_results_array_checksum(results, array);
    return netcdf_put_text(file, id, "array_checksum",
                           plunge_format_name("%016" PRIx64, checksum).text);
}

int write_arrays(int file, const plunge_results *results) {
    const plunge_array *array = NULL;
    for (size_t k = 0; (array = plunge_results_array_at(results, k)); k++)
        NETCDF_TRY(write_array(file, results, array));
    return NC_NOERR;
}
