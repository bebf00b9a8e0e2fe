/* What the readers and writers of a results file (docs/files.md) give each other. */
#ifndef CORE_FRAMEWORK_FILES_RESULTS_FILE_H
#define CORE_FRAMEWORK_FILES_RESULTS_FILE_H

#include "core/common/arena.h"

#include <plunge/array.h>

/* results_read.c: adds what the file holds to the results. */
plunge_status read_results_file(const char *path, plunge_results *results, plunge_error *error);

/* arrays_read.c and arrays_write.c. The caller holds the NetCDF lock, and has read or written the
 * variables already. The first skips an id that is no array's. The second gives NetCDF's code. */
plunge_status read_array(arena *memory, int file, int id, plunge_results *results,
                         plunge_error *error);
int write_arrays(int file, const plunge_results *results);

#endif
