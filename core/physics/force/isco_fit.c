/* The form g0 + x^2 h(x) of a force near the ISCO, with as many terms as the samples support. */
#include "isco_fit.h"

#include "core/common/arena.h"

#include <plunge/fits.h>

#include <math.h>

/* The fit takes the samples up to this x, which without spin is r_p = 4.27. */
static const double REACH = 0.45;

/* Three fits, of one to three terms, need the fewest. More than the most are thinned out. */
enum { FEWEST_SAMPLES = 6, MOST_SAMPLES = 1024 };

/* Margins, for errors that are bounds: on the noise's standard deviation, and on a fit's distance
 * from longer ones. */
static const double NOISE_MARGIN = 3, TRUNCATION_MARGIN = 2;

typedef struct {
    size_t count;
    double *x, *values, *design, *inverse;
} samples;

typedef struct {
    plunge_isco_fit fit;
    double finite_part; /* of the integral of the force over x^2, from 0 to the reach */
    double noise;       /* what the scatter may do to that */
} candidate;

double plunge_isco_fit_h(const plunge_isco_fit *fit, double x) {
    return plunge_chebyshev_sum(fit->terms, fit->h, 2 * x / fit->reach - 1);
}

double isco_fit_last_radius(const plunge_hole *hole) {
    return plunge_hole_radius(hole, plunge_point_at(PLUNGE_CLOCK_X, REACH));
}

/* Column 0 multiplies g0, and the others the Chebyshev coefficients of h. */
static double basis_function(int column, double x) {
    return column == 0 ? 1 : x * x * cos((column - 1) * acos(2 * x / REACH - 1));
}

static double finite_part_of_basis(int column) {
    const int degree = column - 1;
    if (column == 0)
        return -1 / REACH;
    return degree % 2 ? 0 : REACH / (1 - degree * degree);
}

static plunge_status fit_terms(const samples *data, int terms, candidate *result,
                               plunge_error *error) {
    const size_t rows = data->count, columns = terms + 1;
    for (size_t i = 0; i < rows; i++)
        for (int j = 0; j <= terms; j++)
            data->design[i * columns + j] = basis_function(j, data->x[i]);
    PLUNGE_TRY(plunge_pseudo_inverse(data->design, rows, columns, data->inverse, error));

    /* Taking out the first value keeps its rounding error out of h. */
    *result = (candidate){.fit = {.reach = REACH, .terms = terms, .g0 = data->values[0]},
                          .finite_part = data->values[0] * finite_part_of_basis(0)};
    plunge_isco_fit *fit = &result->fit;
    double gain = 0, squares = 0;
    for (size_t i = 0; i < rows; i++) {
        const double value = data->values[i] - data->values[0];
        double weight = 0;
        fit->g0 += data->inverse[i] * value;
        for (int j = 1; j <= terms; j++)
            fit->h[j - 1] += data->inverse[j * rows + i] * value;
        for (int j = 0; j <= terms; j++)
            weight += data->inverse[j * rows + i] * finite_part_of_basis(j);
        result->finite_part += weight * value;
        gain += weight * weight;
    }
    for (size_t i = 0; i < rows; i++) {
        const double x = data->x[i];
        squares += pow(fit->g0 + x * x * plunge_isco_fit_h(fit, x) - data->values[i], 2);
    }
    fit->scatter = sqrt(squares / (double)(rows - columns));
    result->noise = NOISE_MARGIN * fit->scatter * sqrt(gain);
    return PLUNGE_OK;
}

static plunge_status gather(arena *memory, const plunge_hole *hole, const plunge_curve *curve,
                            samples *data, plunge_error *error) {
    size_t near = 0;
    while (near < curve->count && curve->times[near] <= REACH)
        near++;
    if (near < FEWEST_SAMPLES)
        return PLUNGE_REFUSE(error,
                             "too coarse near the ISCO: %zu samples have r_p >= %.3g, and the "
                             "orbit's start needs at least %d",
                             near, isco_fit_last_radius(hole), FEWEST_SAMPLES);
    const size_t stride = (near + MOST_SAMPLES - 1) / MOST_SAMPLES, count = near / stride;
    const size_t matrix_size = count * (PLUNGE_ISCO_MAX_TERMS + 1);
    *data = (samples){.count = count,
                      .x = arena_alloc(memory, count, sizeof(double)),
                      .values = arena_alloc(memory, count, sizeof(double)),
                      .design = arena_alloc(memory, matrix_size, sizeof(double)),
                      .inverse = arena_alloc(memory, matrix_size, sizeof(double))};
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        data->x[i] = curve->times[i * stride];
        const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, data->x[i]);
        data->values[i] = curve->values[i * stride] / plunge_curve_prefactor(curve, point);
    }
    return PLUNGE_OK;
}

/* Takes the fit with the least error: its noise, plus how far it lies from the next two. */
static plunge_status choose_fit(arena *memory, const plunge_hole *hole, const plunge_curve *curve,
                                plunge_isco_fit *best, plunge_error *error) {
    samples data;
    PLUNGE_TRY(gather(memory, hole, curve, &data, error));
    const int most_terms = (int)fmin(PLUNGE_ISCO_MAX_TERMS, (double)data.count - 3);
    candidate fits[PLUNGE_ISCO_MAX_TERMS + 1];
    best->integral_error = INFINITY;
    for (int terms = 1; terms <= most_terms; terms++) {
        PLUNGE_TRY(fit_terms(&data, terms, &fits[terms], error));
        if (terms < 3)
            continue;
        candidate *tried = &fits[terms - 2];
        tried->fit.integral_error =
            tried->noise +
            TRUNCATION_MARGIN * fmax(fabs(tried->finite_part - fits[terms - 1].finite_part),
                                     fabs(tried->finite_part - fits[terms].finite_part));
        if (tried->fit.integral_error < best->integral_error)
            *best = tried->fit;
    }
    return isfinite(best->integral_error)
               ? PLUNGE_OK
               : PLUNGE_REFUSE(error, "the values are too large to fit near the ISCO");
}

plunge_status fit_near_isco(const plunge_hole *hole, const plunge_curve *curve,
                            plunge_isco_fit *fit, plunge_error *error) {
    arena memory = {0};
    const plunge_status status = choose_fit(&memory, hole, curve, fit, error);
    arena_free(&memory);
    return status;
}

plunge_status plunge_fit_near_isco(const plunge_curve *curve, plunge_isco_fit *fit,
                                   plunge_error *error) {
    return fit_near_isco(plunge_schwarzschild(), curve, fit, error);
}
