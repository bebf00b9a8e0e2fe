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

/* The shipped table is table.nc, and from each of these files what the models read, by the starts
 * of its names. tools/python/plunge/tables/files.py packs the same. */
typedef struct {
    const char *file, *starts[6];
} addition;

static const addition ADDITIONS[] = {
    {"spins.nc", {"spins_"}},
    {"fluxes.nc", {"orbits_"}},
    {"plunge_factors.nc", {"x_plunge_factor", "plunge_factor_"}},
    {"gravity.nc",
     {"T_second", "H_second_", "mode_second", "second_offset", "second_qnm_frequency_shift"}}};

static bool is_wanted(const addition *wanted, const char *name) {
    for (const char *const *start = wanted->starts; *start; start++)
        if (strncmp(name, *start, strlen(*start)) == 0)
            return true;
    return false;
}

static plunge_status copy_wanted(const addition *wanted, const plunge_results *from,
                                 plunge_results *results, plunge_error *error) {
    const plunge_variable *variable = NULL;
    for (size_t k = 0; (variable = plunge_results_at(from, k)); k++)
        if (is_wanted(wanted, variable->name))
            PLUNGE_TRY(plunge_results_add(results, variable, error));
    const plunge_array *array = NULL;
    for (size_t k = 0; (array = plunge_results_array_at(from, k)); k++)
        if (is_wanted(wanted, array->name))
            PLUNGE_TRY(plunge_results_add_array(results, array, error));
    return PLUNGE_OK;
}

static plunge_status add_from_file(const addition *wanted, plunge_results *results,
                                   plunge_error *error) {
    plunge_results *from = plunge_results_new();
    plunge_status status = from ? read_shipped(wanted->file, from, error) : PLUNGE_NO_MEMORY(error);
    if (status == PLUNGE_OK)
        status = copy_wanted(wanted, from, results, error);
    plunge_results_free(from);
    return status;
}

static plunge_status read_shipped_table(plunge_results *results, plunge_error *error) {
    PLUNGE_TRY(read_shipped("table.nc", results, error));
    for (size_t k = 0; k < sizeof ADDITIONS / sizeof *ADDITIONS; k++)
        PLUNGE_TRY(add_from_file(&ADDITIONS[k], results, error));
    return PLUNGE_OK;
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
