/* The variables of a NetCDF file, in any group. */
#include "core/framework/files/netcdf_access.h"
#include "core/framework/store/results.h"
#include "datasets.h"

enum { MOST_GROUPS = 1024 };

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

static bool list_group(contents *file, int group) {
    arena *memory = file->target->memory;
    size_t length = 0;
    nc_inq_grpname_len(group, &length);
    char *path = arena_alloc(memory, length + 1, 1);
    if (!path || nc_inq_grpname_full(group, NULL, path) != NC_NOERR)
        return false;
    char name[NC_MAX_NAME + 1];
    nc_type type = NC_NAT;
    int rank = 0, dimensions[NC_MAX_VAR_DIMS] = {0};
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
    return true;
}

plunge_status list_netcdf(contents *file, plunge_error *error) {
    int root = 0;
    PLUNGE_TRY(netcdf_open(file->target->memory, file->target->path, &root, error));
    file->netcdf_file = root;
    file->is_results = nc_inq_attid(root, NC_GLOBAL, "plunge_version", NULL) == NC_NOERR;
    netcdf_get_number(root, NC_GLOBAL, RESULTS_SPIN_ATTRIBUTE, &file->spin);
    int groups[MOST_GROUPS] = {root}; /* each group adds those within it to the end */
    for (int k = 0, count = 1, more = 0; k < count; k++) {
        if (!list_group(file, groups[k]))
            return PLUNGE_NO_MEMORY(error);
        if (nc_inq_grps(groups[k], &more, NULL) == NC_NOERR && count + more <= MOST_GROUPS &&
            nc_inq_grps(groups[k], &more, groups + count) == NC_NOERR)
            count += more;
    }
    return PLUNGE_OK;
}
