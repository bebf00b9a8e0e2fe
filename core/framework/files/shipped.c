/* Finds the files that ship with the library, and joins them. */
#include "shipped.h"

#include "files.h"

#include <plunge/array.h>

#include <dlfcn.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Set once, on loading: the library's path may be relative to a working folder that changes. */
static char library_folder[PATH_MAX] = ".";

__attribute__((constructor)) static void find_library_folder(void) {
    Dl_info library;
    char path[PATH_MAX];
    if (dladdr(library_folder, &library) && realpath(library.dli_fname, path))
        snprintf(library_folder, sizeof library_folder, "%s", dirname(path));
}

/* A file lies beside this library, or at a fixed place relative to it. */
static plunge_status read_one(const char *name, plunge_results **results, plunge_error *error) {
    arena memory = {0};
    const char *path = arena_format(&memory, "%s/%s", library_folder, name);
    if (path && !file_exists(path))
        path = arena_format(&memory, "%s/%s/%s", library_folder, PLUNGE_DATA_FROM_LIBRARY, name);
    const plunge_status status =
        path ? plunge_results_read(path, results, error) : PLUNGE_NO_MEMORY(error);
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

plunge_status read_shipped_table(plunge_results **results, plunge_error *error) {
    plunge_results *spins = NULL;
    *results = NULL;
    PLUNGE_TRY(read_one("table.nc", results, error));
    plunge_status status = read_one("spins.nc", &spins, error);
    if (status == PLUNGE_OK)
        status = add_spins(spins, *results, error);
    plunge_results_free(spins);
    if (status != PLUNGE_OK) {
        plunge_results_free(*results);
        *results = NULL;
    }
    return status;
}
