/* What the store knows of results beyond the public interface. */
#ifndef CORE_FRAMEWORK_STORE_RESULTS_H
#define CORE_FRAMEWORK_STORE_RESULTS_H

#include "core/numerics/interpolation/tensor.h"

#include <plunge/array.h>

#define RESULTS_FORMAT "plunge results"
#define RESULTS_SPIN_ATTRIBUTE "background_spin"

/* Version 2 adds the spin and arrays, version 3 the traits of forces and tables that start
 * late, and version 4 the IMR model's own second order. A file has the lowest version that can hold
 * it, so that older releases read all that they can read rightly, and refuse the rest. */
enum {
    RESULTS_VERSION_1 = 1,
    RESULTS_VERSION_2,
    RESULTS_VERSION_3,
    RESULTS_VERSION_4,
    RESULTS_NEWEST_VERSION = RESULTS_VERSION_4
};
int results_version(const plunge_results *results);

/* traits.c: each trait of a term in turn, as it is stored. False past the last. */
typedef struct {
    plunge_name name;
    const char *description;
    double value;
} stored_trait;

bool stored_trait_at(const plunge_force_traits *traits, const char *term_name, size_t index,
                     stored_trait *stored);

/* Whether a variable is a trait, and if so whether the term's name would have implied it. */
typedef enum { NO_TRAIT, IMPLIED_TRAIT, NEW_TRAIT } trait_news;
trait_news news_in(const plunge_variable *variable);

/* False past the last attribute. */
bool results_text_at(const plunge_results *results, size_t index, const char **name,
                     const char **text);

/* The ways in which results can be read. */
typedef enum { BY_NAME, BY_INDEX, AS_TERM, AS_TERM_NAME } results_access;

/* The name is NULL for all but BY_NAME. */
typedef void results_watcher(void *context, results_access how, const char *name, size_t index);

/* A view reads as `whole` does, and tells the watcher of each reading. That is how the scheduler
 * learns what an item depends on. Free it as any results. */
plunge_results *results_view(const plunge_results *whole, results_watcher *watcher, void *context);

/* Tells a view's watcher, and gives the results behind the view. */
const plunge_results *results_watched(const plunge_results *results, results_access how,
                                      const char *name, size_t index);

/* 0 if the results have no axis of that name. */
size_t length_of_axis(const plunge_results *results, const char *name);

/* An array's values, or its core if it is in the low-rank form. */
tensor stored_numbers(const plunge_results *results, const plunge_array *array);

/* How many numbers a low-rank array's basis holds. */
size_t basis_size(const plunge_results *results, const plunge_array *array, size_t axis);

/* The size is the number of values, a complex one counted once. */
uint64_t variable_checksum(const plunge_variable *variable, size_t size);

/* Of the spin, and of all variables and arrays. */
uint64_t results_hash(const plunge_results *results);

#endif
