/* Opens a user's results, or else the table that ships with the library. */
#include "files.h"
#include "results_file.h"

#include <plunge/array.h>

#include <dlfcn.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The library's path may be relative to the working folder, which the program may change. So it is
 * resolved once, when the library is loaded. */
static char library_folder[PATH_MAX] = ".";

__attribute__((constructor)) static void find_library_folder(void) {
    Dl_info library;
    char path[PATH_MAX];
    if (dladdr(library_folder, &library) && realpath(library.dli_fname, path))
        snprintf(library_folder, sizeof library_folder, "%s", dirname(path));
}

/* A file lies beside this library, or at a fixed place relative to it. */
static plunge_status read_shipped(const char *name, plunge_results *results, plunge_error *error) {
    arena memory = {0};
    const char *path = arena_format(&memory, "%s/%s", library_folder, name);
    if (path && !file_exists(path))
        path = arena_format(&memory, "%s/%s/%s", library_folder, PLUNGE_DATA_FROM_LIBRARY, name);
    const plunge_status status =
        path ? read_results_file(path, results, error) : PLUNGE_NO_MEMORY(error);
    arena_free(&memory);
    return status;
}

static bool is_of_spins(const char *name) {
    return strncmp(name, "spins_", strlen("spins_")) == 0;
}

static plunge_status add_spins(const plunge_results *spins, plunge_results *results,
                               plunge_error *error) {
    const plunge_variable *variable = NULL;
    for (size_t k = 0; (variable = plunge_results_at(spins, k)); k++)
        if (is_of_spins(variable->name))
            PLUNGE_TRY(plunge_results_add(results, variable, error));
    const plunge_array *array = NULL;
    for (size_t k = 0; (array = plunge_results_array_at(spins, k)); k++)
        if (is_of_spins(array->name))
            PLUNGE_TRY(plunge_results_add_array(results, array, error));
    return PLUNGE_OK;
}

/* The shipped table is table.nc, with all that begins with "spins_" in spins.nc. */
static plunge_status read_shipped_table(plunge_results *results, plunge_error *error) {
    PLUNGE_TRY(read_shipped("table.nc", results, error));
    plunge_results *spins = plunge_results_new();
    plunge_status status = spins ? read_shipped("spins.nc", spins, error) : PLUNGE_NO_MEMORY(error);
    if (status == PLUNGE_OK)
        status = add_spins(spins, results, error);
    plunge_results_free(spins);
    return status;
}

plunge_status plunge_results_read(const char *path, plunge_results **results, plunge_error *error) {
    if (!(*results = plunge_results_new()))
        return PLUNGE_NO_MEMORY(error);
    const plunge_status status =
        path ? read_results_file(path, *results, error) : read_shipped_table(*results, error);
    if (status != PLUNGE_OK) {
        plunge_results_free(*results);
        *results = NULL;
    }
    return status;
}
