/* The datasets of an HDF5 file, as h5py, Astropy and pandas write them. NetCDF would open such a
 * file too, but it hides records, and crashes on strings of fixed length and on circles of links.
 */
#include "datasets.h"

#ifdef PLUNGE_HAS_HDF5
#include "core/framework/files/netcdf_access.h"
#include "core/framework/store/results.h"

#include <hdf5.h>
#include <string.h>

static const char *read_values(const dataset *of, double *values) {
    const hid_t data = H5Dopen2(of->owner, of->path, H5P_DEFAULT);
    const hid_t storage = H5Dget_create_plist(data);
    const hid_t one_field = H5Tcreate(H5T_COMPOUND, sizeof(double));
    H5Tinsert(one_field, of->name, 0, H5T_NATIVE_DOUBLE);
    const hid_t wanted = of->is_field ? one_field : H5T_NATIVE_DOUBLE;
    const char *fault = NULL;
    if (H5Pget_layout(storage) == H5D_VIRTUAL) /* a source that is not found would read as zeros */
        fault = "it is a virtual dataset; store its values in the file";
    else if (H5Dread(data, wanted, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0)
        fault = H5Pall_filters_avail(storage) > 0
                    ? "it does not hold plain numbers, or is damaged"
                    : "HDF5 lacks its compression filter, such as LZF or Blosc; use gzip";
    H5Tclose(one_field);
    H5Pclose(storage);
    H5Dclose(data);
    return fault;
}

static size_t count_in(hid_t space) {
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    return count > 0 ? count : 0;
}

static size_t get_numbers(const dataset *of, const char *name, double *numbers, size_t room) {
    if (of->is_field) /* the attributes belong to whole records */
        return 0;
    const hid_t attribute = H5Aopen_by_name(of->owner, of->path, name, H5P_DEFAULT, H5P_DEFAULT);
    const size_t count = count_in(H5Aget_space(attribute));
    const bool is_read = count <= room && H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers) >= 0;
    H5Aclose(attribute);
    return is_read ? count : 0;
}

/* The strings of a dataset or an attribute, between commas. NULL if it has none, or too many. */
static char *join_strings(arena *memory, hid_t object, hid_t type, size_t count) {
    if (H5Tget_class(type) != H5T_STRING || count == 0 || count > MOST_FIELDS)
        return NULL;
    const size_t size = H5Tget_size(type);
    char *all = arena_alloc(memory, count, size), *text = "";
    if (!all || (H5Iget_type(object) == H5I_ATTR
                     ? H5Aread(object, type, all)
                     : H5Dread(object, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, all)) < 0)
        return NULL;
    if (H5Tis_variable_str(type) > 0)
        return netcdf_join_strings(memory, (char **)all, count);
    for (size_t k = 0; text && k < count; k++)
        text = arena_format(memory, "%s%s%.*s", text, k ? "," : "", (int)size, all + k * size);
    return text;
}

static char *get_text(arena *memory, const dataset *of, bool of_group, int index) {
    const hid_t attribute =
        H5Aopen_by_idx(of->owner, of_group ? of->group : of->path, H5_INDEX_NAME, H5_ITER_INC,
                       index, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t type = H5Aget_type(attribute);
    char *text = join_strings(memory, attribute, type, count_in(H5Aget_space(attribute)));
    H5Tclose(type);
    H5Aclose(attribute);
    return text;
}

static const dataset_operations HDF5 = {read_values, get_numbers, get_text};

static void list_dataset(contents *file, hid_t data, const char *path) {
    arena *memory = file->target->memory;
    const hid_t type = H5Dget_type(data), space = H5Dget_space(data);
    hsize_t lengths[H5S_MAX_RANK] = {0};
    hobj_ref_t address = 0;
    H5Rcreate(&address, data, ".", H5R_OBJECT, -1);
    const int rank = H5Sget_simple_extent_dims(space, lengths, NULL);
    const size_t count = count_in(space);
    const char *name = strrchr(path, '/') + 1;
    const int group_length = name == path + 1 ? 1 : (int)(name - path) - 1; /* "/" or "/a/b" */
    dataset found = {.operations = &HDF5,
                     .owner = file->hdf5_file,
                     .id = address,
                     .group = arena_format(memory, "%.*s", group_length, path),
                     .name = name,
                     .path = path,
                     .rank = rank,
                     .lengths = {lengths[0], lengths[1]},
                     .dimension = count,
                     .is_text = H5Tget_class(type) == H5T_STRING,
                     .labels = join_strings(memory, data, type, count)};
    if (H5Tget_class(type) == H5T_COMPOUND) {
        found.is_field = true;
        found.group = path;
        found.rank = 1;
        found.lengths[0] = count;
        for (int k = 0; k < H5Tget_nmembers(type); k++) {
            char *field = H5Tget_member_name(type, k);
            found.name = arena_format(memory, "%s", field ? field : "");
            H5free_memory(field);
            add_dataset(file, found);
        }
    } else if (!file->is_netcdf || found.labels)
        add_dataset(file, found);
    H5Tclose(type);
}

/* A negative answer stops the walk through the file. */
static herr_t visit(hid_t root, const char *name, const H5L_info_t *link, void *context) {
    contents *file = context;
    const char *path = arena_format(file->target->memory, "/%s", name);
    const hid_t object = link->type == H5L_TYPE_EXTERNAL ? -1 : H5Oopen(root, name, H5P_DEFAULT);
    if (object < 0 && link->type == H5L_TYPE_HARD)
        return -1;
    if (object < 0)
        add_note(file->target, "the link %.200s leads to nothing in this file", name);
    else if (path && H5Iget_type(object) == H5I_DATASET)
        list_dataset(file, object, path);
    H5Oclose(object);
    return file->target->memory->failed ? -1 : 0;
}

/* The file is read from memory, since some file systems lack the locks that HDF5 would ask for. */
plunge_status list_hdf5(contents *file, char *bytes, size_t size, plunge_error *error) {
    PLUNGE_TRY(netcdf_check_memory(size, error));
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(access, size, false);
    H5Pset_file_image(access, bytes, size);
    const hid_t root = H5Fopen("plunge-columns-in-memory", H5F_ACC_RDONLY, access);
    H5Pclose(access);
    if (root < 0)
        return PLUNGE_REFUSE(
            error, "%s is truncated or damaged, or another program has not finished writing it",
            file->target->path);
    file->hdf5_file = root;
    get_numbers(&(dataset){.owner = root, .path = "/"}, RESULTS_SPIN_ATTRIBUTE, &file->spin, 1);
    if (H5Lvisit(root, H5_INDEX_NAME, H5_ITER_INC, visit, file) >= 0)
        return PLUNGE_OK;
    if (file->target->memory->failed)
        return PLUNGE_NO_MEMORY(error);
    return PLUNGE_REFUSE(error,
                         "%s is in a newer format than HDF5 %d.%d reads, or is damaged. In h5py, "
                         "write it without libver",
                         file->target->path, H5_VERS_MAJOR, H5_VERS_MINOR);
}

void close_hdf5(const contents *file) {
    if (file->hdf5_file)
        H5Fclose(file->hdf5_file);
}
#else
plunge_status list_hdf5(contents *file, char *bytes, size_t size, plunge_error *error) {
    (void)bytes, (void)size;
    return file->is_netcdf ? PLUNGE_OK
                           : PLUNGE_REFUSE(error, "%s needs a plunge that was built with HDF5",
                                           file->target->path);
}

void close_hdf5(const contents *file) {
    (void)file;
}
#endif
