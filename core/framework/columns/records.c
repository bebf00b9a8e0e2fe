/* An HDF5 table of records, as h5py, Astropy and pandas write it. NetCDF does not show these. */
#include "columns.h"

#ifdef PLUNGE_HAS_HDF5
#include "core/framework/files/netcdf_access.h"

#include <plunge/store.h>

#include <hdf5.h>
#include <stdlib.h>
#include <string.h>

/* The datasets that have a field for the second column, or for the only one. */
typedef struct {
    const column_file *target;
    hid_t first;
    int count;
} search;

/* The name of the field that holds a column; empty if there is none. */
static plunge_name field_for(const column_file *target, hid_t type, int column) {
    plunge_name found = {""};
    for (int k = H5Tget_nmembers(type) - 1; k >= 0; k--) {
        char *name = H5Tget_member_name(type, k);
        if (name && column_named(target, name) == column)
            found = plunge_format_name("%s", name);
        H5free_memory(name);
    }
    return found;
}

static herr_t visit(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    search *found = context;
    const hid_t data = link->type == H5L_TYPE_HARD ? H5Dopen2(group, name, H5P_DEFAULT) : -1;
    if (data < 0)
        return 0;
    const hid_t type = H5Dget_type(data);
    const bool fits = H5Tget_class(type) == H5T_COMPOUND &&
                      *field_for(found->target, type, found->target->column_count > 1).text;
    H5Tclose(type);
    if (fits && found->count++ == 0)
        found->first = data;
    else
        H5Dclose(data);
    return 0;
}

static plunge_status read_field(hid_t data, const char *name, size_t rows, plunge_column *column,
                                plunge_error *error) {
    if (!(column->values = calloc(rows, sizeof(double))))
        return PLUNGE_NO_MEMORY(error);
    const hid_t one_field = H5Tcreate(H5T_COMPOUND, sizeof(double));
    const bool is_read =
        H5Tinsert(one_field, name, 0, H5T_NATIVE_DOUBLE) >= 0 &&
        H5Dread(data, one_field, H5S_ALL, H5S_ALL, H5P_DEFAULT, column->values) >= 0;
    H5Tclose(one_field);
    return is_read ? PLUNGE_OK : PLUNGE_REFUSE(error, "%s does not hold plain numbers", name);
}

static plunge_status read_fields(column_file *target, hid_t data, hid_t type, plunge_error *error) {
    const hid_t space = H5Dget_space(data);
    const hssize_t rows = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    if (rows < 1 || rows > PLUNGE_MAX_ROWS)
        return PLUNGE_REFUSE(error, "it has %lld rows; the limits are 1 and %d", (long long)rows,
                             PLUNGE_MAX_ROWS);
    target->row_count = rows;
    int used = 0;
    for (size_t c = 0; c < target->column_count; c++) {
        const plunge_name name = field_for(target, type, (int)c);
        if (*name.text)
            PLUNGE_TRY(read_field(data, name.text, rows, &target->columns[c], error));
        else if (!target->columns[c].is_optional)
            return PLUNGE_REFUSE(error, "no field of its table is named any of: %s",
                                 target->columns[c].names);
        used += *name.text != '\0';
    }
    if (used < H5Tget_nmembers(type))
        add_note(target, "%d fields of its table are not used", H5Tget_nmembers(type) - used);
    return PLUNGE_OK;
}

static plunge_status read_open_file(column_file *target, hid_t file, plunge_error *error) {
    search found = {.target = target};
    H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, visit, &found);
    if (found.count == 0)
        return PLUNGE_OK;
    const hid_t type = H5Dget_type(found.first);
    const plunge_status status =
        found.count == 1 ? read_fields(target, found.first, type, error)
                         : PLUNGE_REFUSE(error, "it holds %d such tables; keep one", found.count);
    H5Tclose(type);
    H5Dclose(found.first);
    return status;
}

/* The file is read from memory, which needs no lock. NetCDF names the fault if it does not open. */
plunge_status columns_from_records(column_file *target, char *bytes, size_t size,
                                   plunge_error *error) {
    if (strncmp(bytes, "CDF", 3) == 0)
        return PLUNGE_OK;
    PLUNGE_TRY(netcdf_check_memory(size, error));
    netcdf_lock();
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(access, size, false);
    H5Pset_file_image(access, bytes, size);
    const hid_t file = H5Fopen("plunge-table-in-memory", H5F_ACC_RDONLY, access);
    const plunge_status status = file < 0 ? PLUNGE_OK : read_open_file(target, file, error);
    if (file >= 0)
        H5Fclose(file);
    H5Pclose(access);
    netcdf_unlock();
    return status;
}
#else
plunge_status columns_from_records(column_file *target, char *bytes, size_t size,
                                   plunge_error *error) {
    (void)target, (void)bytes, (void)size, (void)error;
    return PLUNGE_OK;
}
#endif
