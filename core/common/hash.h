/* The 64-bit FNV-1a hash, for checksums and fingerprints. Stored files depend on it. */
#ifndef CORE_COMMON_HASH_H
#define CORE_COMMON_HASH_H

#include <stdint.h>
#include <string.h>

#define HASH_START UINT64_C(0xcbf29ce484222325)

static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size) {
    for (size_t k = 0; k < size; k++)
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): bytes of integers */
        hash = (hash ^ ((const unsigned char *)bytes)[k]) * UINT64_C(0x100000001b3);
    return hash;
}

/* The same as hash_bytes, and quicker where most numbers are 0: a zero byte only multiplies. */
static inline uint64_t hash_sparse(uint64_t hash, const double *numbers, size_t count) {
    const uint64_t zero = 0, over_zero = hash_bytes(1, &zero, sizeof zero);
    for (size_t k = 0; k < count; k++) {
        uint64_t bits = 0;
        memcpy(&bits, &numbers[k], sizeof bits);
        hash = bits == 0 ? hash * over_zero : hash_bytes(hash, &bits, sizeof bits);
    }
    return hash;
}

static inline uint64_t hash_number(uint64_t hash, uint64_t number) {
    return hash_bytes(hash, &number, sizeof number);
}

static inline uint64_t hash_text(uint64_t hash, const char *text) {
    return text ? hash_bytes(hash, text, strlen(text) + 1) : hash_bytes(hash, "", 1);
}

#endif
