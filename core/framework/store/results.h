/* What the store knows of results beyond the public interface. */
#ifndef CORE_FRAMEWORK_STORE_RESULTS_H
#define CORE_FRAMEWORK_STORE_RESULTS_H

#include <plunge/store.h>

#define RESULTS_FORMAT "plunge results"
#define RESULTS_SPIN_ATTRIBUTE "background_spin"

/* A file has the lowest version that can hold it, so that older releases read all that they can. */
enum { RESULTS_FIRST_VERSION = 1, RESULTS_SPIN_VERSION = 2, RESULTS_NEWEST_VERSION = 2 };
int results_version(const plunge_results *results);

/* False past the last attribute. */
bool results_text_at(const plunge_results *results, size_t index, const char **name,
                     const char **text);

/* The ways in which results can be read. */
typedef enum { BY_NAME, BY_INDEX, AS_TERM, AS_TERM_NAME } results_access;

/* The name is NULL for all but BY_NAME. */
typedef void results_watcher(void *context, results_access how, const char *name, size_t index);

/* Reads as `whole` does, and tells the watcher of each reading. Free it as any results. */
plunge_results *results_view(const plunge_results *whole, results_watcher *watcher, void *context);

/* Tells a view's watcher, and gives the results behind the view. */
const plunge_results *results_watched(const plunge_results *results, results_access how,
                                      const char *name, size_t index);

uint64_t variable_checksum(const plunge_variable *variable, size_t size);

/* Of the spin and all variables. */
uint64_t results_hash(const plunge_results *results);

#endif
