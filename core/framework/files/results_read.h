#ifndef CORE_FRAMEWORK_FILES_RESULTS_READ_H
#define CORE_FRAMEWORK_FILES_RESULTS_READ_H

#include <plunge/store.h>

/* Adds what the file holds to the results. */
plunge_status read_results_file(const char *path, plunge_results *results, plunge_error *error);

#endif
