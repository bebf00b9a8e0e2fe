/* Whole files: read up to a limit, and written so that a crash leaves the old file or the new. */
#ifndef CORE_FRAMEWORK_FILES_FILES_H
#define CORE_FRAMEWORK_FILES_FILES_H

#include "core/common/arena.h"

#include <stdint.h>

/* Refuses all but a regular file that may be read. */
plunge_status file_check_readable(const char *path, size_t *size, plunge_error *error);

/* Adds a NUL after the bytes. The file may be a pipe. */
plunge_status file_read(arena *memory, const char *path, size_t limit, char **bytes, size_t *size,
                        plunge_error *error);

/* The hash of the file's bytes. */
plunge_status file_hash(const char *path, uint64_t *hash, plunge_error *error);

bool file_exists(const char *path);

/* A file is first written as a draft beside it. This gives the draft's name, or NULL if memory runs
 * out. */
char *file_draft_name(arena *memory, const char *path);

/* Writes and syncs a draft, and removes it on failure. If `bytes` is NULL it writes zeros, to find
 * out whether the disk has room. */
plunge_status file_write_draft(const char *draft, const char *path, const void *bytes, size_t size,
                               plunge_error *error);

/* Syncs the draft, renames it and syncs the folder. */
plunge_status file_commit(const char *draft, const char *path, plunge_error *error);

/* Renames "name.nc" to the first free "name.LABEL-N.nc". */
plunge_status file_set_aside(arena *memory, const char *path, const char *label,
                             const char **new_path, plunge_error *error);

#endif
