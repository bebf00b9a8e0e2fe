/* Arrays from NetCDF-4. */
#include "core/framework/store/results.h"
#include "netcdf_access.h"
#include "results_file.h"

#include <stdlib.h>
#include <string.h>

/* An array as it is read, with room for what its members point to. */
typedef struct {
    plunge_array array;
    const char *axes[PLUNGE_MOST_AXES];
    const double *bases[PLUNGE_MOST_AXES];
    netcdf_shape shape;
} array_in_file;

/* A dimension must be as long as its axis, or the numbers that were read would be too few. */
static int take_axis(const plunge_results *results, const netcdf_shape *shape, size_t index,
                     const char **axis) {
    *axis = shape->names[index];
    return length_of_axis(results, *axis) == shape->lengths[index] ? NC_NOERR : NC_EDIMSIZE;
}

static int get_basis(arena *memory, int file, const plunge_results *results, size_t axis,
                     array_in_file *found) {
    int id = 0;
    netcdf_shape shape;
    NETCDF_TRY(
        nc_inq_varid(file, plunge_format_name("%s.basis_%zu", found->array.name, axis).text, &id));
    NETCDF_TRY(netcdf_get_shape(memory, file, id, &shape));
    if (shape.count != 2 || shape.lengths[1] != found->shape.lengths[axis])
        return NC_EDIMSIZE;
    NETCDF_TRY(take_axis(results, &shape, 0, &found->axes[axis]));
    return netcdf_get_numbers(memory, file, id, &shape, &found->bases[axis]);
}

static int get_array(arena *memory, int file, int id, const plunge_results *results,
                     bool is_low_rank, array_in_file *found) {
    plunge_array *array = &found->array;
    array->units = netcdf_get_text(memory, file, id, "units");
    array->description = netcdf_get_text(memory, file, id, "long_name");
    NETCDF_TRY(netcdf_get_number(file, id, "error", &array->error));
    NETCDF_TRY(netcdf_get_shape(memory, file, id, &found->shape));
    if (found->shape.count > PLUNGE_MOST_AXES)
        return NC_EMAXDIMS;
    array->is_complex = found->shape.is_complex;
    array->axis_count = found->shape.count;
    array->axes = found->axes;
    for (size_t k = 0; k < array->axis_count; k++)
        NETCDF_TRY(is_low_rank ? get_basis(memory, file, results, k, found)
                               : take_axis(results, &found->shape, k, &found->axes[k]));
    if (!is_low_rank)
        return netcdf_get_numbers(memory, file, id, &found->shape, &array->values);
    array->ranks = found->shape.lengths;
    array->bases = found->bases;
    return netcdf_get_numbers(memory, file, id, &found->shape, &array->core);
}

plunge_status read_array(arena *memory, int file, int id, plunge_results *results,
                         plunge_error *error) {
    char own_name[NC_MAX_NAME + 1] = "";
    const char *name = netcdf_get_text(memory, file, id, "array");
    const char *checksum = netcdf_get_text(memory, file, id, "array_checksum");
    if (!name || !checksum || nc_inq_varname(file, id, own_name) != NC_NOERR)
        return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
    const bool is_low_rank = strcmp(own_name, plunge_format_name("%s.core", name).text) == 0;
    if (!is_low_rank && strcmp(own_name, name) != 0)
        return PLUNGE_OK; /* a user's own variable, to which xarray copied our attributes */

    array_in_file found = {.array = {.size = sizeof(plunge_array), .name = name}};
    const int code = get_array(memory, file, id, results, is_low_rank, &found);
    if (code != NC_NOERR)
        return PLUNGE_FAIL(error, "%s: %s", name, nc_strerror(code));
    if (plunge_results_array_checksum(results, &found.array) != strtoull(checksum, NULL, 16))
        return PLUNGE_FAIL(error, "%s does not match its checksum", name);
    return plunge_results_add_array(results, &found.array, error);
}
