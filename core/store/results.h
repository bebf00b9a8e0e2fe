/* What the store knows of results beyond the public interface. */
#ifndef CORE_STORE_RESULTS_H
#define CORE_STORE_RESULTS_H

#include <plunge/results.h>

#define RESULTS_FORMAT "plunge results"
enum { RESULTS_VERSION = 1 };

/* False past the last attribute. */
bool results_text_at(const plunge_results *results, size_t index, const char **name,
                     const char **text);

uint64_t variable_checksum(const plunge_variable *variable, size_t size);

/* Of all variables. */
uint64_t results_hash(const plunge_results *results);

#endif
