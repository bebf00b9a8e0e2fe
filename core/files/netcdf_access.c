#include "netcdf_access.h"

#include "files.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* The library's only mutable global, because the state that it guards is global. */
static pthread_mutex_t netcdf_mutex = PTHREAD_MUTEX_INITIALIZER;

/* NetCDF stops HDF5 from printing in the first thread that uses it, but not in the others. */
static void silence_hdf5(void) {
    int (*set_printer)(int64_t stack, void *printer, void *data) = NULL;
    *(void **)&set_printer = dlsym(RTLD_DEFAULT, "H5Eset_auto2");
    if (set_printer)
        set_printer(0, NULL, NULL);
}

void netcdf_lock(void) {
    pthread_mutex_lock(&netcdf_mutex);
    silence_hdf5();
}

void netcdf_unlock(void) {
    pthread_mutex_unlock(&netcdf_mutex);
}

plunge_status netcdf_open(const char *path, int *file, plunge_error *error) {
    size_t size = 0;
    PLUNGE_TRY(file_check_readable(path, &size, error));
    char *absolute = realpath(path, NULL); /* NetCDF would take some names for URLs */
    const int code = absolute ? nc_open(absolute, NC_NOWRITE, file) : errno;
    free(absolute);
    if (code != NC_NOERR)
        return PLUNGE_REFUSE(error, "%s is not a NetCDF file, or is truncated or damaged (%s)",
                             path, nc_strerror(code));
    return PLUNGE_OK;
}

int netcdf_put_text(int file, int variable, const char *name, const char *text) {
    return nc_put_att_text(file, variable, name, strlen(text), text);
}

int netcdf_put_integer(int file, int variable, const char *name, int value) {
    return nc_put_att_int(file, variable, name, NC_INT, 1, &value);
}
