/* Arrays in a results file (docs/files.md). The caller holds the NetCDF lock. */
#ifndef CORE_FRAMEWORK_FILES_ARRAYS_H
#define CORE_FRAMEWORK_FILES_ARRAYS_H

#include <plunge/array.h>

/* The variables must be in the file already. Gives NetCDF's error code. */
int write_arrays(int file, const plunge_results *results);

/* The variables must be in the results already. */
plunge_status read_arrays(int file, plunge_results *results, plunge_error *error);

#endif
