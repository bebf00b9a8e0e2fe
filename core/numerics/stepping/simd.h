/* Each kernels/ folder is compiled once for every instruction set, and one copy is chosen at run
 * time. */
#ifndef CORE_NUMERICS_STEPPING_SIMD_H
#define CORE_NUMERICS_STEPPING_SIMD_H

#include <plunge/stepping.h>

/* The address of name_avx512, name_avx2 or name_portable. NULL if this processor cannot run it. */
#ifdef __x86_64__
#define SIMD_VARIANT(name, simd)                                                                   \
    (plunge_simd_lanes(simd) == 8   ? &name##_avx512                                               \
     : plunge_simd_lanes(simd) == 4 ? &name##_avx2                                                 \
     : plunge_simd_lanes(simd) == 2 ? &name##_portable                                             \
                                    : NULL)
#else
#define SIMD_VARIANT(name, simd) (plunge_simd_lanes(simd) ? &name##_portable : NULL)
#endif

enum { MOST_TERMS = 9 }; /* a state, and the rates of the longest method */

/* result = the sum of factors[k] vectors[k], for up to MOST_TERMS; it may be one of them. The
 * vectors are aligned as by arena_alloc, and their length is a multiple of twice the lanes. */
typedef void combine_kernel(size_t length, int count, const double *factors,
                            const double *const *vectors, double *result);

/* The portable kernel stands in for one that this processor cannot run. */
combine_kernel *combine_kernel_for(plunge_simd simd);

#endif
