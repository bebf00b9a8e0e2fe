/* Memory that is freed all at once, so that an early return cannot leak. */
#ifndef CORE_COMMON_ARENA_H
#define CORE_COMMON_ARENA_H

#include <plunge/status.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    struct arena_block *newest;
    bool failed; /* stays set once an allocation fails, so one check can cover several */
} arena;

/* Zeroed, and aligned for any vector register. All give NULL when memory runs out. */
void *arena_alloc(arena *memory, size_t count, size_t size);
void *arena_copy(arena *memory, const void *source, size_t size);
char *arena_format(arena *memory, const char *format, ...) PLUNGE_PRINTF(2);

/* Makes room for one more element in an array that only this function has grown. */
void *arena_grow(arena *memory, void *array, size_t count, size_t size);

void arena_free(arena *memory);

#endif
