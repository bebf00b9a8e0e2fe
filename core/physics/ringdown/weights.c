#include "weights.h"

#include <plunge/fits.h>
#include <plunge/ringdown.h>

/* The complex problem is solved as a real one of twice the size. Each time has two rows, for Re h
 * and Im h, and each frequency has two columns, for Re A and Im A. */
plunge_status exponential_weights(arena *memory, const double complex *omega, size_t count,
                                  const double *times, size_t time_count, double complex *weights,
                                  plunge_error *error) {
    if (count == 0 || time_count < count)
        return PLUNGE_FAIL(error, "cannot fit %zu terms to %zu values", count, time_count);
    const size_t rows = 2 * time_count, columns = 2 * count;
    double *design = arena_alloc(memory, rows * columns, sizeof *design);
    double *inverse = arena_alloc(memory, rows * columns, sizeof *inverse);
    if (!design || !inverse)
        return PLUNGE_NO_MEMORY(error);
    for (size_t i = 0; i < time_count; i++) {
        double *real_row = design + 2 * i * columns, *imaginary_row = real_row + columns;
        for (size_t n = 0; n < count; n++) {
            const double complex z = cexp(-I * omega[n] * times[i]);
            real_row[2 * n] = imaginary_row[2 * n + 1] = creal(z);
            imaginary_row[2 * n] = cimag(z);
            real_row[2 * n + 1] = -cimag(z);
        }
    }
    PLUNGE_TRY(plunge_pseudo_inverse(design, rows, columns, inverse, error));
    /* A weight is the A that results from h = 1 at its time, and 0 at the others. */
    for (size_t n = 0; n < count; n++)
        for (size_t i = 0; i < time_count; i++)
            weights[n * time_count + i] =
                CMPLX(inverse[2 * n * rows + 2 * i], inverse[(2 * n + 1) * rows + 2 * i]);
    return PLUNGE_OK;
}

size_t plunge_add_mirror_modes(double complex *omega, size_t count) {
    size_t total = count;
    for (size_t n = 0; n < count; n++)
        if (creal(omega[n]) != 0)
            omega[total++] = -conj(omega[n]);
    return total;
}

static plunge_status weights_with_mirrors(arena *memory, const double complex *omega, size_t count,
                                          const double *times, size_t time_count,
                                          double complex *weights, plunge_error *error) {
    double complex *all = arena_alloc(memory, 2 * count, sizeof *all);
    double complex *all_weights = arena_alloc(memory, 2 * count * time_count, sizeof *all_weights);
    if (!all || !all_weights)
        return PLUNGE_NO_MEMORY(error);
    for (size_t n = 0; n < count; n++)
        all[n] = omega[n];
    const size_t total = plunge_add_mirror_modes(all, count);
    PLUNGE_TRY(exponential_weights(memory, all, total, times, time_count, all_weights, error));
    for (size_t n = 0; n < count; n++) {
        /* A mode that only decays is its own mirror, so A and B take half each. */
        const double share = creal(omega[n]) == 0 && omega[n] != 0 ? 0.5 : 1;
        for (size_t i = 0; i < time_count; i++)
            weights[n * time_count + i] = share * all_weights[n * time_count + i];
    }
    return PLUNGE_OK;
}

plunge_status plunge_ringdown_weights(const double complex *omega, size_t count,
                                      const double *times, size_t time_count,
                                      double complex *weights, plunge_error *error) {
    arena memory = {0};
    const plunge_status status =
        weights_with_mirrors(&memory, omega, count, times, time_count, weights, error);
    arena_free(&memory);
    return status;
}
