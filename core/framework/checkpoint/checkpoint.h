/* A deck and its records as one NetCDF file (docs/files.md). It is made and checked in memory, so
 * that a full disk or a damaged file never reaches the NetCDF library. */
#ifndef CORE_FRAMEWORK_CHECKPOINT_CHECKPOINT_H
#define CORE_FRAMEWORK_CHECKPOINT_CHECKPOINT_H

#include "core/common/arena.h"
#include "records.h"

typedef struct {
    const char *deck;
    bool deck_has_spin;
    const records *saved;
} checkpoint;

/* The caller frees the bytes. */
plunge_status checkpoint_encode(const checkpoint *contents, void **bytes, size_t *size,
                                plunge_error *error);

/* Adds the file's records to `saved`, unless that is NULL. `is_newer` tells whether the
 * file was refused because it has a later format version. */
plunge_status checkpoint_read(arena *memory, const char *path, const char **deck, records *saved,
                              bool *is_newer, plunge_error *error);

#endif
