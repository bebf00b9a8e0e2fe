/* Compiles a function again for processors with FMA, AVX2 or AVX-512, where the loader can choose.
 * What such a function calls must be INLINE, or it keeps to the plain instructions. */
#ifndef CORE_COMMON_CLONES_H
#define CORE_COMMON_CLONES_H

#include <stdlib.h> /* for __GLIBC__ */

#if !defined(__x86_64__) || !defined(__GLIBC__) || defined(__clang__)
#define ALSO_WITH_FMA
#define ALSO_WITH_AVX2
#define ALSO_WITH_WIDE_VECTORS
#else
#define ALSO_WITH_FMA __attribute__((target_clones("fma", "default")))
#if __GNUC__ >= 12
#define ALSO_WITH_AVX2 __attribute__((target_clones("arch=x86-64-v3", "default")))
#define ALSO_WITH_WIDE_VECTORS                                                                     \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else /* it cannot ask for AVX2 and FMA at once */
#define ALSO_WITH_AVX2 ALSO_WITH_FMA
#define ALSO_WITH_WIDE_VECTORS __attribute__((target_clones("avx512f", "fma", "default")))
#endif
#endif

#define INLINE static inline __attribute__((always_inline))

#endif
