/* The NetCDF library is not thread-safe, so every use of it lies between these two calls. */
#ifndef CORE_STORE_NETCDF_ACCESS_H
#define CORE_STORE_NETCDF_ACCESS_H

#include <netcdf.h>
#include <plunge/status.h>

void netcdf_lock(void);
void netcdf_unlock(void);

/* Passes a NetCDF error code up to the caller. */
#define NETCDF_TRY(call)                                                                           \
    do {                                                                                           \
        const int netcdf_tried = (call);                                                           \
        if (netcdf_tried != NC_NOERR)                                                              \
            return netcdf_tried;                                                                   \
    } while (0)

/* Opens a local file to read, while the lock is held. */
plunge_status netcdf_open(const char *path, int *file, plunge_error *error);

int netcdf_put_text(int file, int variable, const char *name, const char *text);
int netcdf_put_integer(int file, int variable, const char *name, int value);

#endif
