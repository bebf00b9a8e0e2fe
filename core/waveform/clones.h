/* Compiles a function a second time for processors with FMA, where the loader can choose. */
#ifndef CORE_WAVEFORM_CLONES_H
#define CORE_WAVEFORM_CLONES_H

#include <stdlib.h> /* for __GLIBC__ */

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define ALSO_WITH_FMA __attribute__((target_clones("fma", "default")))
#else
#define ALSO_WITH_FMA
#endif

#define INLINE static inline __attribute__((always_inline))

#endif
