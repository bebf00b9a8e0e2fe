/* What results hold. Only this folder looks inside. */
#ifndef CORE_FRAMEWORK_STORE_CONTENTS_H
#define CORE_FRAMEWORK_STORE_CONTENTS_H

#include "core/common/arena.h"
#include "results.h"

typedef struct {
    const char *name, *text;
} attribute;

/* Each variable and array is allocated alone, so that pointers to it stay valid as the lists grow.
 */
typedef struct {
    const plunge_variable *variable;
} variable_entry;

typedef struct {
    const plunge_array *array;
} array_entry;

struct plunge_results {
    arena memory;
    variable_entry *variables;
    array_entry *arrays;
    attribute *attributes;
    size_t variable_count, array_count, attribute_count;
    double spin;

    /* A view has only these three. */
    const plunge_results *whole;
    results_watcher *watcher;
    void *context;
};

/* Refuses a name that a file could not hold, or that a variable or an array has already. */
plunge_status check_new_name(const plunge_results *results, const char *name, plunge_error *error);

#endif
