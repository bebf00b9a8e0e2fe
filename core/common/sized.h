/* Public structs that begin with their own size, so that a later release can add members. */
#ifndef CORE_COMMON_SIZED_H
#define CORE_COMMON_SIZED_H

#include <plunge/status.h>
#include <stddef.h>

/* The size of a struct up to the end of one of its members. */
#define SIZE_THROUGH(type, member) (offsetof(type, member) + sizeof(((type *)0)->member))

typedef struct {
    const char *name;  /* of the type, for messages */
    size_t first_size; /* in the release that first had it */
    size_t size;       /* in this release */
} sized_type;

/* Copies the caller's struct into ours. Members that an older caller lacks become zero. A newer
 * caller's struct is refused if it sets a member that this release does not know. */
plunge_status sized_copy(sized_type type, const void *given, void *own, plunge_error *error);

#endif
