#include "core/common/arena.h"
#include "tail_fits.h"

#include <math.h>

static void subtract_parameter(const plunge_multipoles *series, const double *parameter,
                               double *modes) {
    for (int l = 0; l <= series->l_max; l++)
        for (size_t k = 0; k < series->time_count; k++)
            *modes++ -= parameter[k] * plunge_regularization_term(series->order, l);
}

/* The series of parameters is only asymptotic, so near the horizon its higher orders spoil a short
 * sum. That is therefore done after each subtraction, and the results are blended. */
static plunge_status subtract_and_fit(arena *memory, plunge_multipoles series,
                                      known_parameters known, const finite_part *sum,
                                      plunge_error *error) {
    if (known.count == 0)
        return blend_tail_fits(&series, sum, error);
    const size_t count = series.time_count;
    double *modes = arena_copy(memory, series.modes, (series.l_max + 1) * count * sizeof *modes);
    double *scratch = arena_alloc(memory, 3 * count, sizeof *scratch);
    if (!modes || !scratch)
        return PLUNGE_NO_MEMORY(error);
    const finite_part one = {.values = scratch, .errors = scratch + count};
    double *total_weights = scratch + 2 * count;
    series.modes = modes;
    for (size_t k = 0; k < count; k++)
        sum->values[k] = sum->errors[k] = 0;
    for (int row = 0; row < known.count; row++) {
        subtract_parameter(&series, known.values + row * count, modes);
        series.order += 2;
        if (row + 1 < known.count && !(series.fits_tail && series.l_max < SHORT_SUM))
            continue;
        PLUNGE_TRY(blend_tail_fits(&series, &one, error));
        for (size_t k = 0; k < count; k++) {
            const double weight = pow(one.errors[k], -BLEND_POWER);
            total_weights[k] += weight;
            const double share = weight / total_weights[k];
            sum->values[k] += share * (one.values[k] - sum->values[k]);
            sum->errors[k] += share * (one.errors[k] - sum->errors[k]);
        }
    }
    return PLUNGE_OK;
}

/* Fills `differences`, unless it is NULL, with a rougher series' sum less the values. */
static plunge_status compare(arena *memory, plunge_multipoles rougher, known_parameters known,
                             const double *values, double *differences, plunge_error *error) {
    if (!differences)
        return PLUNGE_OK;
    const finite_part other = {.values = differences,
                               .errors = arena_alloc(memory, rougher.time_count, sizeof(double))};
    if (!other.errors)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(subtract_and_fit(memory, rougher, known, &other, error));
    for (size_t k = 0; k < rougher.time_count; k++)
        differences[k] -= values[k];
    return PLUNGE_OK;
}

static plunge_status find_all(arena *memory, const plunge_multipoles *series,
                              known_parameters known, const finite_part *sum, plunge_error *error) {
    PLUNGE_TRY(subtract_and_fit(memory, *series, known, sum, error));
    const size_t size = (series->l_max + 1) * series->time_count;
    double *coarse_modes = arena_alloc(memory, size, sizeof *coarse_modes);
    if (!coarse_modes)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < size; k++)
        coarse_modes[k] = series->modes[k] - series->changes[k];
    plunge_multipoles shorter = *series, coarser = *series;
    shorter.l_max = series->l_max * 3 / 4;
    coarser.modes = coarse_modes;
    PLUNGE_TRY(compare(memory, shorter, known, sum->values, sum->shorter, error));
    return compare(memory, coarser, known, sum->values, sum->coarser, error);
}

plunge_status find_finite_part(const plunge_multipoles *series, known_parameters known,
                               const finite_part *sum, plunge_error *error) {
    if (series->l_max < 0 || series->time_count == 0)
        return PLUNGE_FAIL(error, "a mode sum needs modes");
    arena memory = {0};
    const plunge_status status = find_all(&memory, series, known, sum, error);
    arena_free(&memory);
    return status;
}

plunge_status plunge_mode_sum(const plunge_multipoles *series, double *sums, double *errors,
                              plunge_error *error) {
    return find_finite_part(series, (known_parameters){0},
                            &(finite_part){.values = sums, .errors = errors}, error);
}
