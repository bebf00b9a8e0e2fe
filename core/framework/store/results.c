/* Results in memory: their variables, their attributes and their spin. */
#include "contents.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

plunge_results *plunge_results_new(void) {
    return calloc(1, sizeof(plunge_results));
}

void plunge_results_free(plunge_results *results) {
    if (results)
        arena_free(&results->memory);
    free(results);
}

plunge_results *results_view(const plunge_results *whole, results_watcher *watcher, void *context) {
    plunge_results *view = plunge_results_new();
    if (view)
        *view = (plunge_results){.whole = whole, .watcher = watcher, .context = context};
    return view;
}

const plunge_results *results_watched(const plunge_results *results, results_access how,
                                      const char *name, size_t index) {
    if (!results->whole)
        return results;
    results->watcher(results->context, how, name, index);
    return results->whole;
}

plunge_status plunge_results_set_spin(plunge_results *results, double spin, plunge_error *error) {
    if (!(fabs(spin) < 1))
        return PLUNGE_REFUSE(error, "a spin lies between -1 and 1, and is not %g", spin);
    results->spin = spin == 0 ? 0 : spin; /* never -0 */
    return PLUNGE_OK;
}

double plunge_results_spin(const plunge_results *results) {
    return results->whole ? results->whole->spin : results->spin;
}

bool plunge_results_are_gathered(const plunge_results *results) {
    return plunge_results_find(results->whole ? results->whole : results, PLUNGE_SWEEP_AXIS);
}

const plunge_variable *plunge_results_at(const plunge_results *results, size_t index) {
    results = results_watched(results, BY_INDEX, NULL, index);
    return index < results->variable_count ? results->variables[index].variable : NULL;
}

const plunge_variable *plunge_results_find(const plunge_results *results, const char *name) {
    results = results_watched(results, BY_NAME, name, 0);
    for (size_t k = 0; k < results->variable_count; k++)
        if (strcmp(results->variables[k].variable->name, name) == 0)
            return results->variables[k].variable;
    return NULL;
}

const plunge_array *plunge_results_array_at(const plunge_results *results, size_t index) {
    /* A watcher knows arrays by name, so a view tells it the name of the one that it gives. */
    const plunge_results *whole = results->whole ? results->whole : results;
    const plunge_array *array = index < whole->array_count ? whole->arrays[index].array : NULL;
    if (array)
        results_watched(results, BY_NAME, array->name, 0);
    return array;
}

const plunge_array *plunge_results_find_array(const plunge_results *results, const char *name) {
    results = results_watched(results, BY_NAME, name, 0);
    for (size_t k = 0; k < results->array_count; k++)
        if (strcmp(results->arrays[k].array->name, name) == 0)
            return results->arrays[k].array;
    return NULL;
}

static bool is_axis(const plunge_variable *variable) {
    return variable->axes[0] && strcmp(variable->axes[0], variable->name) == 0;
}

size_t length_of_axis(const plunge_results *results, const char *name) {
    const plunge_variable *axis = plunge_results_find(results, name);
    return axis && is_axis(axis) ? axis->length : 0;
}

size_t plunge_results_size(const plunge_results *results, const plunge_variable *variable) {
    if (is_axis(variable))
        return variable->length;
    size_t size = 1;
    for (int k = 0; k < 2 && variable->axes[k]; k++)
        size *= length_of_axis(results, variable->axes[k]);
    return size;
}

/* Files use the names complex, r_p_AXIS and NAME_error themselves: see docs/files.md. */
static bool is_usable_name(const char *name) {
    enum { LONGEST_NAME = 100 }; /* leaves room for a suffix in a plunge_name */
    static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const size_t length = strlen(name);
    for (size_t k = 0; k < length; k++)
        if (!strchr(LETTERS, name[k]) && (k == 0 || !strchr("0123456789_", name[k])))
            return false;
    return length > 0 && length <= LONGEST_NAME && strcmp(name, "complex") != 0 &&
           strncmp(name, "r_p_", 4) != 0 &&
           (length < 6 || strcmp(name + length - 6, "_error") != 0);
}

/* Errors are stored in single precision, which ends a little above this. */
static const double LARGEST_ERROR = 1e38;

static plunge_status check_values(const plunge_variable *variable, size_t size,
                                  plunge_error *error) {
    const size_t parts = variable->is_complex ? 2 : 1;
    for (size_t k = 0; k < size * parts; k++)
        if (!isfinite(variable->values[k]) ||
            (variable->errors && !(fabs(variable->errors[k / parts]) < LARGEST_ERROR)))
            return PLUNGE_FAIL(error, "entry %zu of %s, or its error, is not finite", k / parts,
                               variable->name);
    for (size_t k = 1; variable->clock != PLUNGE_CLOCK_NONE && k < size; k++)
        if (variable->values[k] <= variable->values[k - 1])
            return PLUNGE_FAIL(error, "the times of %s do not increase", variable->name);
    return PLUNGE_OK;
}

plunge_status check_new_name(const plunge_results *results, const char *name, plunge_error *error) {
    if (!name || !is_usable_name(name))
        return PLUNGE_FAIL(error,
                           "'%s' cannot name a variable: use letters, digits and _, and neither "
                           "begin with r_p_ nor end with _error",
                           name ? name : "");
    if (plunge_results_find(results, name) || plunge_results_find_array(results, name))
        return PLUNGE_FAIL(error, "the variable %s exists already; give it another name", name);
    return PLUNGE_OK;
}

static plunge_status check_variable(const plunge_results *results, const plunge_variable *variable,
                                    plunge_error *error) {
    PLUNGE_TRY(check_new_name(results, variable->name, error));
    const size_t size = plunge_results_size(results, variable);
    if (size == 0 || !variable->values)
        return PLUNGE_FAIL(error, "%s has no values, or its axis was not given before it",
                           variable->name);
    if (variable->clock != PLUNGE_CLOCK_NONE && (!is_axis(variable) || size < 2))
        return PLUNGE_FAIL(error, "%s has a clock, so it must be an axis of two or more times",
                           variable->name);
    return check_values(variable, size, error);
}

static const char *copy_text(arena *memory, const char *text) {
    return text ? arena_format(memory, "%s", text) : NULL;
}

/* The file holds errors in single precision, so they are rounded here, upwards. */
static const double *copy_errors(arena *memory, const double *errors, size_t size) {
    double *copy = errors ? arena_alloc(memory, size, sizeof *copy) : NULL;
    for (size_t k = 0; copy && k < size; k++) {
        const float nearest = (float)fabs(errors[k]);
        copy[k] = nearest < fabs(errors[k]) ? nextafterf(nearest, INFINITY) : nearest;
    }
    return copy;
}

plunge_status plunge_results_add(plunge_results *results, const plunge_variable *variable,
                                 plunge_error *error) {
    PLUNGE_TRY(check_variable(results, variable, error));
    const size_t size = plunge_results_size(results, variable);
    arena *memory = &results->memory;
    plunge_variable own = *variable;
    own.name = copy_text(memory, variable->name);
    own.units = copy_text(memory, variable->units ? variable->units : "1");
    own.description = copy_text(memory, variable->description ? variable->description : own.name);
    for (int k = 0; k < 2; k++)
        own.axes[k] = copy_text(memory, variable->axes[k]);
    own.values = arena_copy(memory, own.values, size * (own.is_complex ? 2 : 1) * sizeof(double));
    own.errors = copy_errors(memory, own.errors, size);
    plunge_variable *stored = arena_copy(memory, &own, sizeof own);
    variable_entry *entries =
        arena_grow(memory, results->variables, results->variable_count, sizeof *entries);
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    entries[results->variable_count++].variable = stored;
    results->variables = entries;
    return PLUNGE_OK;
}

static attribute *find_attribute(const plunge_results *results, const char *name) {
    for (size_t k = 0; k < results->attribute_count; k++)
        if (strcmp(results->attributes[k].name, name) == 0)
            return &results->attributes[k];
    return NULL;
}

plunge_status plunge_results_set_text(plunge_results *results, const char *name, const char *text,
                                      plunge_error *error) {
    arena *memory = &results->memory;
    const attribute own = {.name = copy_text(memory, name), .text = copy_text(memory, text)};
    attribute *all = arena_grow(memory, results->attributes, results->attribute_count, sizeof *all);
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    results->attributes = all;
    attribute *old = find_attribute(results, name);
    if (old)
        *old = own;
    else
        all[results->attribute_count++] = own;
    return PLUNGE_OK;
}

const char *plunge_results_text(const plunge_results *results, const char *name) {
    const attribute *found = find_attribute(results, name);
    return found ? found->text : NULL;
}

bool results_text_at(const plunge_results *results, size_t index, const char **name,
                     const char **text) {
    if (index >= results->attribute_count)
        return false;
    *name = results->attributes[index].name;
    *text = results->attributes[index].text;
    return true;
}
