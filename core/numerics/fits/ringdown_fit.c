#include "core/common/arena.h"

#include <plunge/complex.h>
#include <plunge/fits.h>

/* A mode and its mirror span the real columns Re z and Im z. A constant has the first alone. */
static plunge_status fit(arena *memory, const double complex *omega, size_t count,
                         const double *times, size_t rows, double complex *weights,
                         plunge_error *error) {
    size_t columns = 0;
    for (size_t n = 0; n < count; n++)
        columns += omega[n] == 0 ? 1 : 2;
    double *design = arena_alloc(memory, rows * columns, sizeof *design), *entry = design;
    double *inverse = arena_alloc(memory, rows * columns, sizeof *inverse);
    if (!design || !inverse)
        return PLUNGE_NO_MEMORY(error);
    for (size_t i = 0; i < rows; i++)
        for (size_t n = 0; n < count; n++) {
            const double complex z = cexp(-I * omega[n] * times[i]);
            *entry++ = creal(z);
            if (omega[n] != 0)
                *entry++ = cimag(z);
        }
    PLUNGE_TRY(plunge_pseudo_inverse(design, rows, columns, inverse, error));
    for (size_t n = 0; n < count; inverse += omega[n++] == 0 ? rows : 2 * rows)
        for (size_t i = 0; i < rows; i++)
            weights[n * rows + i] =
                omega[n] == 0 ? inverse[i] : CMPLX(inverse[i], -inverse[rows + i]) / 2;
    return PLUNGE_OK;
}

plunge_status plunge_ringdown_weights(const double complex *omega, size_t count,
                                      const double *times, size_t time_count,
                                      double complex *weights, plunge_error *error) {
    arena memory = {0};
    const plunge_status status = fit(&memory, omega, count, times, time_count, weights, error);
    arena_free(&memory);
    return status;
}
