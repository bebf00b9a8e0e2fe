#include "arena.h"

#include "plain_text.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

struct arena_block {
    struct arena_block *older;
    _Alignas(ALIGNMENT) char bytes[];
};

void *arena_alloc(arena *memory, size_t count, size_t size) {
    void *allocation = NULL;
    const bool fits = size == 0 || count <= SIZE_MAX / 2 / size;
    if (!fits ||
        posix_memalign(&allocation, ALIGNMENT, sizeof(struct arena_block) + count * size) != 0) {
        memory->failed = true;
        return NULL;
    }
    struct arena_block *block = allocation;
    block->older = memory->newest;
    memory->newest = block;
    return memset(block->bytes, 0, count * size);
}

void *arena_copy(arena *memory, const void *source, size_t size) {
    void *copy = arena_alloc(memory, 1, size);
    return copy && size ? memcpy(copy, source, size) : copy;
}

char *arena_format(arena *memory, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)plain_vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = arena_alloc(memory, size, 1);
    if (text) {
        va_start(arguments, format);
        plain_vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

void *arena_grow(arena *memory, void *array, size_t count, size_t size) {
    /* The capacity is the next power of two, so it need not be stored. */
    const bool is_full = (count & (count - 1)) == 0;
    if (!is_full)
        return array;
    void *larger = arena_alloc(memory, count ? 2 * count : 1, size);
    return larger && count ? memcpy(larger, array, count * size) : larger;
}

void arena_free(arena *memory) {
    struct arena_block *block = memory->newest;
    *memory = (arena){0};
    while (block) {
        struct arena_block *older = block->older;
        free(block);
        block = older;
    }
}
