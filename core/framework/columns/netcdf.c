/* The variables of a NetCDF file, in any group. */
#include "core/framework/files/netcdf_access.h"
#include "core/framework/store/results.h"
#include "datasets.h"

static const char *read_values(const dataset *of, double *values) {
    const int code = nc_get_var_double((int)of->owner, (int)of->id, values);
    if (code == NC_NOERR)
        return NULL;
    return code == NC_ECHAR || code == NC_EBADTYPE ? "it does not hold numbers" : nc_strerror(code);
}

static size_t get_numbers(const dataset *of, const char *name, double *numbers, size_t room) {
    size_t length = 0;
    if (nc_inq_attlen((int)of->owner, (int)of->id, name, &length) != NC_NOERR || length > room)
        return 0;
    return nc_get_att_double((int)of->owner, (int)of->id, name, numbers) == NC_NOERR ? length : 0;
}

static char *get_text(arena *memory, const dataset *of, bool of_group, int index) {
    const int group = (int)of->owner, id = of_group ? NC_GLOBAL : (int)of->id;
    char name[NC_MAX_NAME + 1];
    if (nc_inq_attname(group, id, index, name) != NC_NOERR)
        return NULL;
    return netcdf_get_text(memory, group, id, name);
}

static const dataset_operations NETCDF = {read_values, get_numbers, get_text};

static bool list_group(contents *file, int group, const char *path) {
    arena *memory = file->target->memory;
    char name[NC_MAX_NAME + 1];
    nc_type type = NC_NAT;
    int rank = 0, dimensions[NC_MAX_VAR_DIMS] = {0}, count = 0;
    for (int id = 0; nc_inq_var(group, id, name, &type, &rank, dimensions, NULL) == NC_NOERR;
         id++) {
        dataset found = {.operations = &NETCDF,
                         .owner = group,
                         .id = id,
                         .group = path,
                         .name = arena_format(memory, "%s", name),
                         .rank = rank,
                         .dimension = dimensions[0],
                         .is_text = type == NC_STRING};
        for (int k = 0; k < rank && k < 2; k++)
            nc_inq_dimlen(group, dimensions[k], &found.lengths[k]);
        if (!add_dataset(file, found))
            return false;
    }
    nc_inq_grps(group, &count, NULL);
    int *inner = arena_alloc(memory, count + 1, sizeof *inner);
    if (!inner || nc_inq_grps(group, NULL, inner) != NC_NOERR)
        return false;
    for (int k = 0; k < count && nc_inq_grpname(inner[k], name) == NC_NOERR; k++)
        if (!list_group(file, inner[k], arena_format(memory, "%s%s/", path, name)))
            return false;
    return true;
}

plunge_status list_netcdf(contents *file, plunge_error *error) {
    int root = 0;
    PLUNGE_TRY(netcdf_open(file->target->memory, file->target->path, &root, error));
    file->netcdf_file = root;
    file->is_results = nc_inq_attid(root, NC_GLOBAL, "plunge_version", NULL) == NC_NOERR;
    netcdf_get_number(root, NC_GLOBAL, RESULTS_SPIN_ATTRIBUTE, &file->spin);
    return list_group(file, root, "/") ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}
