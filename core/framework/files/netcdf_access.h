/* What all our readers and writers of NetCDF share. Functions of type int give its error code. */
#ifndef CORE_FRAMEWORK_FILES_NETCDF_ACCESS_H
#define CORE_FRAMEWORK_FILES_NETCDF_ACCESS_H

#include "core/common/arena.h"

#include <netcdf.h>
#include <plunge/status.h>

enum { NETCDF_MOST_DIMENSIONS = 32 }; /* of one variable in NetCDF-4 */

/* The NetCDF library is not thread-safe, so every use of it lies between these two calls. */
void netcdf_lock(void);
void netcdf_unlock(void);

/* Passes a NetCDF error code up to the caller. */
#define NETCDF_TRY(call)                                                                           \
    do {                                                                                           \
        const int netcdf_tried = (call);                                                           \
        if (netcdf_tried != NC_NOERR)                                                              \
            return netcdf_tried;                                                                   \
    } while (0)

/* A NetCDF-4 file is an HDF5 file too. But NetCDF may crash on an HDF5 file that it did not
 * write, so it is not given one. */
bool is_hdf5(const char *bytes, size_t size);
bool is_safe_for_netcdf(const char *bytes, size_t size);

/* Opens a file to read, while the lock is held. Given a path, NetCDF would take some for URLs, need
 * file locks, and fill a truncated file with zeros. So it is given a copy of the file in `memory`,
 * which must be kept until nc_close. */
plunge_status netcdf_open(arena *memory, const char *path, int *file, plunge_error *error);

/* An attribute of characters or strings. NULL if there is no such text. */
char *netcdf_get_text(arena *memory, int file, int variable, const char *name);

/* Joins with commas the strings that NetCDF or HDF5 gave, and frees them. */
char *netcdf_join_strings(arena *memory, char **strings, size_t count);

/* An attribute of one number. */
int netcdf_get_number(int file, int variable, const char *name, double *number);

/* A variable's dimensions. A last one named "complex" is not counted among them. */
typedef struct {
    size_t count, lengths[NETCDF_MOST_DIMENSIONS];
    const char *names[NETCDF_MOST_DIMENSIONS];
    bool is_complex;
    size_t value_count; /* a complex value is counted once */
} netcdf_shape;

int netcdf_get_shape(arena *memory, int file, int variable, netcdf_shape *shape);
int netcdf_get_numbers(arena *memory, int file, int variable, const netcdf_shape *shape,
                       const double **numbers);

/* Finds the dimension, or else defines it. */
int netcdf_dimension(int file, const char *name, size_t length, int *id);

int netcdf_put_text(int file, int variable, const char *name, const char *text);
int netcdf_put_integer(int file, int variable, const char *name, int value);

/* HDF5 crashes when memory runs out, or calls a sound file damaged. So this fails beforehand unless
 * there is ample room for a file of that size. */
plunge_status netcdf_check_memory(size_t file_size, plunge_error *error);

#endif
