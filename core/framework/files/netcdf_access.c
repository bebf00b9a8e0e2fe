#include "netcdf_access.h"

#include "files.h"

#include <dlfcn.h>
#include <netcdf_mem.h>
#include <pthread.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

/* This must be a mutable global, because NetCDF's own state is global. */
static pthread_mutex_t netcdf_mutex = PTHREAD_MUTEX_INITIALIZER;

/* HDF5 prints its errors unless each thread tells it not to, and NetCDF tells it only in the first.
 * Our call may be the one that starts HDF5, which crashes if it is short of memory then. In that
 * case we skip the call, and netcdf_check_memory will refuse any HDF5 file. */
static void silence_hdf5(void) {
    int (*set_printer)(int64_t stack, void *printer, void *data) = NULL;
    *(void **)&set_printer = dlsym(RTLD_DEFAULT, "H5Eset_auto2");
    if (set_printer && netcdf_check_memory(0, NULL) == PLUNGE_OK)
        set_printer(0, NULL, NULL);
}

void netcdf_lock(void) {
    pthread_mutex_lock(&netcdf_mutex);
    silence_hdf5();
}

void netcdf_unlock(void) {
    pthread_mutex_unlock(&netcdf_mutex);
}

/* If a process forked while another thread held the lock, nobody could release it in the child. So
 * the thread that forks takes the lock first, and releases it on both sides. */
__attribute__((constructor)) static void guard_forks(void) {
    pthread_atfork(netcdf_lock, netcdf_unlock, netcdf_unlock);
}

/* What HDF5 may want for itself, and for each byte that it reads. */
static const size_t FIXED_MEMORY = 16 << 20, MEMORY_PER_BYTE = 8;

plunge_status netcdf_check_memory(size_t file_size, plunge_error *error) {
    const size_t size = FIXED_MEMORY + MEMORY_PER_BYTE * file_size;
    void *trial = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (trial == MAP_FAILED)
        return PLUNGE_NO_MEMORY(error);
    munmap(trial, size);
    return PLUNGE_OK;
}

/* The signature may follow a block of the user's, of 512 bytes times a power of two. */
bool is_hdf5(const char *bytes, size_t size) {
    for (size_t start = 0; start + 8 <= size; start = start ? 2 * start : 512)
        if (memcmp(bytes + start, "\211HDF\r\n\032\n", 8) == 0)
            return true;
    return false;
}

/* NetCDF leaves attributes of these names in its HDF5 files. Its oldest lack the first. */
bool is_safe_for_netcdf(const char *bytes, size_t size) {
    return !is_hdf5(bytes, size) || memmem(bytes, size, "_NCProperties", strlen("_NCProperties")) ||
           memmem(bytes, size, "_Netcdf4Dimid", strlen("_Netcdf4Dimid"));
}

/* NetCDF reads the header of a classic file in blocks, and the last may reach past the file's end.
 * So our copy of the file is followed by this many spare bytes. */
enum { PADDING = 1 << 16 };

/* NetCDF does not notice that a classic file is cut short, and reads on into the spare bytes. So we
 * read each variable's last value twice, with different spare bytes, and see whether it changes. */
static int check_length(int file, char *padding) {
    int rank = 0, dimensions[NC_MAX_VAR_DIMS];
    for (int id = 0; nc_inq_var(file, id, NULL, NULL, &rank, dimensions, NULL) == NC_NOERR; id++) {
        size_t last[NC_MAX_VAR_DIMS] = {0};
        bool is_empty = false;
        for (int k = 0; k < rank; k++) {
            NETCDF_TRY(nc_inq_dimlen(file, dimensions[k], &last[k]));
            is_empty |= last[k]-- == 0;
        }
        uint64_t values[2] = {0};
        for (int k = 0; k < 2 && !is_empty; k++) {
            memset(padding, k ? 0 : 0xff, PADDING);
            NETCDF_TRY(nc_get_var1(file, id, last, &values[k]));
        }
        if (values[0] != values[1])
            return NC_ETRUNC;
    }
    return NC_NOERR;
}

plunge_status netcdf_open(arena *memory, const char *path, int *file, plunge_error *error) {
    size_t size = 0;
    char *bytes = NULL;
    PLUNGE_TRY(file_check_readable(path, &size, error));
    PLUNGE_TRY(file_read(memory, path, SIZE_MAX / 4, &bytes, &size, error));
    const bool is_classic = strncmp(bytes, "CDF", 3) == 0;
    if (is_classic) {
        char *padded = arena_alloc(memory, size + PADDING, 1);
        if (!padded)
            return PLUNGE_NO_MEMORY(error);
        bytes = memcpy(padded, bytes, size);
    }
    PLUNGE_TRY(netcdf_check_memory(is_classic ? 0 : size, error));
    const size_t padded_size = size + (is_classic ? PADDING : 0);
    const int code = is_safe_for_netcdf(bytes, size)
                         ? nc_open_mem("plunge", NC_NOWRITE, padded_size, bytes, file)
                         : NC_ENOTNC;
    if (code == NC_NOERR && is_classic && check_length(*file, bytes + size) != NC_NOERR) {
        nc_close(*file);
        return PLUNGE_REFUSE(error, "%s is truncated: it ends before its values do", path);
    }
    if (code == NC_ENOMEM)
        return PLUNGE_NO_MEMORY(error);
    if (code != NC_NOERR)
        return PLUNGE_REFUSE(error,
                             "%s is not a NetCDF file, or is truncated or damaged, or another "
                             "program has not finished writing it (%s)",
                             path, nc_strerror(code));
    return PLUNGE_OK;
}

char *netcdf_join_strings(arena *memory, char **strings, size_t count) {
    char *text = arena_alloc(memory, 1, 1);
    for (size_t k = 0; text && k < count; k++)
        text = arena_format(memory, "%s%s%s", text, k ? "," : "", strings[k] ? strings[k] : "");
    nc_free_string(count, strings);
    return text;
}

char *netcdf_get_text(arena *memory, int file, int variable, const char *name) {
    nc_type type = NC_NAT;
    size_t length = 0;
    if (nc_inq_att(file, variable, name, &type, &length) != NC_NOERR ||
        (type != NC_CHAR && type != NC_STRING))
        return NULL;
    void *text = arena_alloc(memory, length + 1, type == NC_CHAR ? 1 : sizeof(char *));
    if (!text || nc_get_att(file, variable, name, text) != NC_NOERR)
        return NULL;
    return type == NC_CHAR ? text : netcdf_join_strings(memory, text, length);
}

int netcdf_get_number(int file, int variable, const char *name, double *number) {
    size_t length = 0;
    NETCDF_TRY(nc_inq_attlen(file, variable, name, &length));
    return length == 1 ? nc_get_att_double(file, variable, name, number) : NC_EINVAL;
}

/* 2 GB of doubles. A damaged header must not make us ask for more. */
enum { MOST_NUMBERS = 1 << 28 };

int netcdf_get_shape(arena *memory, int file, int variable, netcdf_shape *shape) {
    *shape = (netcdf_shape){.value_count = 1};
    int count = 0, dimensions[NETCDF_MOST_DIMENSIONS];
    NETCDF_TRY(nc_inq_varndims(file, variable, &count));
    if (count > NETCDF_MOST_DIMENSIONS)
        return NC_EMAXDIMS;
    NETCDF_TRY(nc_inq_vardimid(file, variable, dimensions));
    for (int k = 0; k < count; k++) {
        char name[NC_MAX_NAME + 1];
        size_t length = 0;
        NETCDF_TRY(nc_inq_dim(file, dimensions[k], name, &length));
        if (length == 0 || length > MOST_NUMBERS / shape->value_count)
            return NC_EDIMSIZE;
        shape->is_complex = k == count - 1 && length == 2 && strcmp(name, "complex") == 0;
        if (shape->is_complex)
            break;
        if (!(shape->names[k] = arena_format(memory, "%s", name)))
            return NC_ENOMEM;
        shape->lengths[shape->count++] = length;
        shape->value_count *= length;
    }
    return NC_NOERR;
}

int netcdf_get_numbers(arena *memory, int file, int variable, const netcdf_shape *shape,
                       const double **numbers) {
    double *buffer =
        arena_alloc(memory, shape->value_count * (shape->is_complex ? 2 : 1), sizeof *buffer);
    *numbers = buffer;
    if (!buffer || netcdf_check_memory(shape->value_count, NULL) != PLUNGE_OK)
        return NC_ENOMEM;
    return nc_get_var_double(file, variable, buffer);
}

int netcdf_dimension(int file, const char *name, size_t length, int *id) {
    return nc_inq_dimid(file, name, id) == NC_NOERR ? NC_NOERR : nc_def_dim(file, name, length, id);
}

int netcdf_put_text(int file, int variable, const char *name, const char *text) {
    return nc_put_att_text(file, variable, name, strlen(text), text);
}

int netcdf_put_integer(int file, int variable, const char *name, int value) {
    return nc_put_att_int(file, variable, name, NC_INT, 1, &value);
}
