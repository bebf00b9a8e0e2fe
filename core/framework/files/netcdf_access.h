/* The NetCDF library is not thread-safe, so every use of it lies between these two calls. */
#ifndef CORE_FRAMEWORK_FILES_NETCDF_ACCESS_H
#define CORE_FRAMEWORK_FILES_NETCDF_ACCESS_H

#include "core/common/arena.h"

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

/* Opens a file to read, while the lock is held. NetCDF sees only a copy in `memory`, which must
 * outlive it: given a path, it would rewrite the name, need file locks, and pad a short file. */
plunge_status netcdf_open(arena *memory, const char *path, int *file, plunge_error *error);

/* An attribute of characters or strings. NULL if there is no such text. */
char *netcdf_get_text(arena *memory, int file, int variable, const char *name);

/* Puts commas between them, and frees them. */
char *netcdf_join_strings(arena *memory, char **strings, size_t count);

int netcdf_put_text(int file, int variable, const char *name, const char *text);
int netcdf_put_integer(int file, int variable, const char *name, int value);

#endif
