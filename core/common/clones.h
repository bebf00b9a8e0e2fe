/* Compiles a function again for processors with FMA or AVX-512, where the loader can choose. */
#ifndef CORE_COMMON_CLONES_H
#define CORE_COMMON_CLONES_H

#include <stdlib.h> /* for __GLIBC__ */

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define ALSO_WITH_FMA __attribute__((target_clones("fma", "default")))
#define ALSO_WITH_WIDE_VECTORS __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define ALSO_WITH_WIDE_VECTORS
#define ALSO_WITH_FMA
#endif

#define INLINE static inline __attribute__((always_inline))

#endif
