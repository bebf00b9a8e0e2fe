/* Stepping differential equations: the choices for a field solver, and small systems by IDA. */
#ifndef PLUNGE_STEPPING_H
#define PLUNGE_STEPPING_H

#include <plunge/status.h>
#include <stddef.h>

PLUNGE_BEGIN_INTERFACE

/* The deck's [solver] section. */
typedef enum { PLUNGE_BATCHED, PLUNGE_KLU } plunge_linear_solver;
typedef enum {
    /* ESDIRK3 on the causal and refined meshes, ESDIRK5 on the others, and STIFF5 for Teukolsky's
     * equation. */
    PLUNGE_METHOD_BEST,
    PLUNGE_ESDIRK5,
    PLUNGE_ESDIRK4,
    PLUNGE_ESDIRK3,
    PLUNGE_SDIRK3,
    PLUNGE_STIFF5 /* order 5, and made for the field at the particle */
} plunge_method;
typedef enum {
    PLUNGE_SIMD_BEST,
    PLUNGE_SIMD_AVX512,
    PLUNGE_SIMD_AVX2,
    PLUNGE_SIMD_PORTABLE
} plunge_simd;

typedef struct {
    plunge_linear_solver linear;
    plunge_method method;
    plunge_simd simd;
} plunge_solver;

/* How many doubles the solver's kernels take at once: 8, 4 or 2; 0 if this processor cannot. */
int plunge_simd_lanes(plunge_simd simd);

/* The implicit equations residual(x, y, dy/dx) = 0. */
typedef struct {
    size_t size;
    void (*residual)(double x, const double *y, const double *dy, double *residual,
                     const void *context);
    const void *context;
    double relative_tolerance, absolute_tolerance;
} plunge_implicit_ode;

/* Integrates by IDA from xs[0], where the first row of `ys` and `dy` hold a consistent start, and
 * fills a row of `ys` at each later x. */
plunge_status plunge_integrate(const plunge_implicit_ode *ode, const double *dy, const double *xs,
                               size_t count, double *ys, plunge_error *error);

PLUNGE_END_INTERFACE

#endif
