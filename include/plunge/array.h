/* Stored arrays along many axes, whole or in a compact form (docs/files.md). They are what a large
 * table is made of. An array shares its names with the variables of store.h, but is not one of
 * them: plunge_results_find and plunge_results_at do not see it. */
#ifndef PLUNGE_ARRAY_H
#define PLUNGE_ARRAY_H

#include <plunge/store.h>

PLUNGE_BEGIN_INTERFACE

/* NetCDF-4 allows 32 dimensions, and complex numbers take one. */
enum { PLUNGE_MOST_AXES = 31 };

/* Numbers lie in C's order: the last axis runs fastest, and a complex number is a pair. */
typedef struct {
    size_t size; /* of this struct, so that it can grow */
    const char *name, *units, *description;
    size_t axis_count;
    const char *const *axes; /* the names of axes that are among the results */
    bool is_complex;
    double error; /* one absolute error for all values */

    /* Either the values themselves, */
    const double *values;

    /* or Tucker's low-rank form, in which
     *     values[i][j]... = sum over p, q, ... of core[p][q]... bases[0][i][p] bases[1][j][q] ...
     * The bases are real. Basis k has a row for each node of axis k, and ranks[k] columns. */
    const double *core;
    const size_t *ranks;
    const double *const *bases;

    /* The caller keeps the values, or the core and the bases, for as long as the results last, and
     * vouches that they are finite. They are then neither copied nor checked. */
    bool is_borrowed;
} plunge_array;

#define PLUNGE_ARRAY_INIT                                                                          \
    { sizeof(plunge_array) }

/* Copies the array in, in the form that it has. Refuses a name that is taken and a number that is
 * not finite. */
plunge_status plunge_results_add_array(plunge_results *results, const plunge_array *array,
                                       plunge_error *error);

/* Stores an array of `values` in little room, and changes none by more than `tolerance`. It takes
 * the low-rank form if that has fewer numbers, and drops the digits that are not needed, so that
 * the file compresses. The largest change is added to the stored array's error. */
plunge_status plunge_results_add_compact(plunge_results *results, const plunge_array *array,
                                         double tolerance, plunge_error *error);

/* Both give NULL where there is no such array. */
const plunge_array *plunge_results_array_at(const plunge_results *results, size_t index);
const plunge_array *plunge_results_find_array(const plunge_results *results, const char *name);

/* Reads an array of either form, and interpolates along any of its axes. weights[k] holds a weight
 * for each node of axis k, as from plunge_polynomial_weights, or is NULL to keep that axis whole.
 * If `weights` itself is NULL, all are kept. `count` must be the number of values that are left, a
 * complex one counted once. Threads may share the results. */
plunge_status plunge_results_interpolate(const plunge_results *results, const char *name,
                                         const double *const *weights, double *values, size_t count,
                                         plunge_error *error);

/* What a file stores as the array's `array_checksum`. The array must be among the results. */
uint64_t plunge_results_array_checksum(const plunge_results *results, const plunge_array *array);

PLUNGE_END_INTERFACE

#endif
