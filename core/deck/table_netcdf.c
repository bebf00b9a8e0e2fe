#include "../files/netcdf_access.h"
#include "table.h"

#include <math.h>
#include <stdlib.h>

enum { ANY_DIMENSION = -1 };

/* The first variable that has one of the column's names and lies along the dimension, or -1. */
static int find_variable(int file, const plunge_column *column, int *dimension) {
    int count = 0;
    nc_inq_nvars(file, &count);
    for (int id = 0; id < count; id++) {
        char name[NC_MAX_NAME + 1];
        int rank = 0, own = 0;
        if (nc_inq_var(file, id, name, NULL, &rank, NULL, NULL) == NC_NOERR && rank == 1 &&
            table_names_column(column, name) && nc_inq_vardimid(file, id, &own) == NC_NOERR &&
            (*dimension == ANY_DIMENSION || *dimension == own)) {
            *dimension = own;
            return id;
        }
    }
    return -1;
}

static double attribute_or(int file, int id, const char *name, double fallback) {
    size_t length = 0;
    if (nc_inq_attlen(file, id, name, &length) == NC_NOERR && length == 1)
        nc_get_att_double(file, id, name, &fallback);
    return fallback;
}

/* With the missing values and the packing of the CF conventions. */
static int read_column(int file, int id, size_t rows, plunge_column *column) {
    if (!(column->values = malloc(rows * sizeof(double))))
        return NC_ENOMEM;
    NETCDF_TRY(nc_get_var_double(file, id, column->values));
    const double fill = attribute_or(file, id, "_FillValue", NC_FILL_DOUBLE);
    const double scale = attribute_or(file, id, "scale_factor", 1);
    const double offset = attribute_or(file, id, "add_offset", 0);
    for (size_t k = 0; k < rows; k++)
        column->values[k] = column->values[k] == fill ? NAN : column->values[k] * scale + offset;
    return NC_NOERR;
}

static plunge_status read_columns(int file, table *target, plunge_error *error) {
    /* The first column is a coordinate, of which a file may have several. */
    int dimension = ANY_DIMENSION;
    find_variable(file, &target->columns[target->column_count > 1], &dimension);
    for (size_t k = 0; k < target->column_count; k++) {
        plunge_column *column = &target->columns[k];
        const int id = find_variable(file, column, &dimension);
        if (id < 0 && column->is_optional)
            continue;
        if (id < 0)
            return PLUNGE_REFUSE(error, "no variable along the one dimension is named any of: %s",
                                 column->names);
        nc_inq_dimlen(file, dimension, &target->row_count);
        if (target->row_count == 0 || target->row_count > PLUNGE_MAX_ROWS)
            return PLUNGE_REFUSE(error, "it has %zu rows; the limits are 1 and %d",
                                 target->row_count, PLUNGE_MAX_ROWS);
        const int code = read_column(file, id, target->row_count, column);
        if (code != NC_NOERR)
            return PLUNGE_REFUSE(error, "%s", nc_strerror(code));
    }
    return PLUNGE_OK;
}

plunge_status table_from_netcdf(table *target, plunge_error *error) {
    int file = 0;
    netcdf_lock();
    plunge_status status = netcdf_open(target->path, &file, error);
    if (status == PLUNGE_OK) {
        status = plunge_in_context(read_columns(file, target, error), error, "%s", target->path);
        nc_close(file);
    }
    netcdf_unlock();
    return status;
}
