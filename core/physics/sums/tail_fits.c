/* A fit of the tail gives the multipoles that were not solved for, but it magnifies the solver's
 * errors in those that were. A longer fit does more of both, and the best length changes along the
 * plunge. So many fits are tried, and blended by their estimated errors. Unlike a choice of the
 * best, that keeps the sum smooth in time. */
#include "tail_fits.h"

#include "core/common/arena.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The longest tail, and the number of neighbouring times over which a fit's error is smoothed. */
enum { MOST_TERMS = 9, SMOOTHING_REACH = 8 };

/* The relative rounding error of a sum of some hundred modes. */
static const double ROUNDING = 16 * DBL_EPSILON;

/* This keeps a fit's weight in the blend finite. */
static const double LEAST_ERROR = 1e-30;

/* The sum by one fit, at each time. It is linear in the multipoles, with one weight for each l. */
typedef struct {
    int l_last;
    double *weights;
    double *sums, *solver_errors;
} estimate;

typedef struct {
    const plunge_multipoles *series;
    estimate estimates[MOST_TERMS + 1]; /* by number of terms, for one range of l */
    double *fit_errors;
    finite_part blend;
    double *total_weights; /* of the fits in the blend */
} workspace;

double plunge_regularization_term(int order, int l) {
    double product = 1;
    for (int j = 2; j <= order; j += 2)
        product *= (2.0 * l + 1 - j) * (2.0 * l + 1 + j);
    return 1 / product;
}

/* The sum of a term over all l > l_last, which telescopes. For order 0 it is the finite part. */
static double tail_of_term(int order, int l_last) {
    const double n = l_last + 1;
    double product = order - 1;
    for (int j = 1; j < order; j += 2)
        product *= (2 * n - j) * (2 * n + j);
    return n / product;
}

plunge_status tail_fit_weights(tail_fit fit, int order, double *weights, plunge_error *error) {
    const size_t rows = fit.l_last - fit.l_first + 1, terms = fit.terms;
    for (int l = 0; l <= fit.l_last; l++)
        weights[l] = 1;
    if (terms == 0)
        return PLUNGE_OK;
    double *design = calloc(2 * rows * terms, sizeof *design);
    if (!design)
        return PLUNGE_NO_MEMORY(error);
    double *inverse = design + rows * terms;
    for (int i = 0; i < (int)rows; i++)
        for (int k = 0; k < fit.terms; k++)
            design[i * terms + k] = plunge_regularization_term(order + 2 * k, fit.l_first + i);
    const plunge_status status = plunge_pseudo_inverse(design, rows, terms, inverse, error);
    for (int k = 0; status == PLUNGE_OK && k < fit.terms; k++) {
        const double tail = tail_of_term(order + 2 * k, fit.l_last);
        for (size_t i = 0; i < rows; i++)
            weights[fit.l_first + i] += tail * inverse[k * rows + i];
    }
    free(design);
    return status;
}

/* The solver's errors count both as they add up and as if they were independent. */
static plunge_status estimate_sum(workspace *work, tail_fit fit, plunge_error *error) {
    const plunge_multipoles *series = work->series;
    estimate *result = &work->estimates[fit.terms];
    result->l_last = fit.l_last;
    PLUNGE_TRY(tail_fit_weights(fit, series->order, result->weights, error));
    for (size_t k = 0; k < series->time_count; k++) {
        double sum = 0, change = 0, squares = 0;
        for (int l = 0; l <= fit.l_last; l++) {
            const double part = result->weights[l] * series->changes[l * series->time_count + k];
            sum += result->weights[l] * series->modes[l * series->time_count + k];
            change += part;
            squares += part * part;
        }
        result->sums[k] = sum;
        result->solver_errors[k] = sqrt(change * change + squares) + ROUNDING * fabs(sum);
    }
    return PLUNGE_OK;
}

/* Spreads the errors over neighbouring times, and rounds off the steps that this makes. */
static void smooth_errors(double *errors, size_t count) {
    plunge_error_envelope(errors, count, SMOOTHING_REACH / 2);
    for (int pass = 0; pass < SMOOTHING_REACH; pass++) {
        double before = errors[0];
        for (size_t k = 0; k < count; k++) {
            const double here = errors[k];
            errors[k] = (before + 2 * here + errors[k + 1 < count ? k + 1 : k]) / 4;
            before = here;
        }
    }
}

static void add_to_blend(const workspace *work, const estimate *fit) {
    const size_t count = work->series->time_count;
    smooth_errors(work->fit_errors, count);
    for (size_t k = 0; k < count; k++) {
        const double error = work->fit_errors[k] + LEAST_ERROR,
                     weight = 1 / pow(error, BLEND_POWER);
        work->total_weights[k] += weight;
        work->blend.values[k] += weight * fit->sums[k];
        work->blend.errors[k] += weight * error;
        for (int l = 0; work->blend.weights && l <= fit->l_last; l++)
            work->blend.weights[l * count + k] += weight * fit->weights[l];
    }
}

/* A fit's error is how far its last term moved the sum, or the next would. */
static plunge_status try_range(workspace *work, int l_first, int l_last, plunge_error *error) {
    const int most_terms = (int)fmin(MOST_TERMS, (l_last - l_first + 1) / 2.0);
    for (int terms = 0; terms <= most_terms; terms++)
        PLUNGE_TRY(estimate_sum(
            work, (tail_fit){.l_first = l_first, .l_last = l_last, .terms = terms}, error));
    /* An error in the constant of a finite part counts once for every l. */
    const double margin = work->series->order ? 1 : 2;
    for (int terms = work->series->order ? 1 : 2; terms < most_terms; terms++) {
        const estimate *fit = &work->estimates[terms];
        const double *shorter = work->estimates[terms - 1].sums;
        const double *longer = work->estimates[terms + 1].sums;
        for (size_t k = 0; k < work->series->time_count; k++)
            work->fit_errors[k] =
                fit->solver_errors[k] +
                margin * fmax(fabs(fit->sums[k] - shorter[k]), 2 * fabs(fit->sums[k] - longer[k]));
        add_to_blend(work, fit);
    }
    return PLUNGE_OK;
}

/* With no fit, the tail may be as large as l_max times the largest of the last eighth of the
 * modes. */
static plunge_status try_plain_sum(workspace *work, plunge_error *error) {
    const plunge_multipoles *series = work->series;
    const int l_max = series->l_max;
    PLUNGE_TRY(estimate_sum(work, (tail_fit){.l_last = l_max}, error));
    for (size_t k = 0; k < series->time_count; k++) {
        double largest = 0;
        for (int l = l_max - l_max / 8 - (l_max > 0); l <= l_max; l++)
            largest = fmax(largest, fabs(series->modes[l * series->time_count + k]));
        work->fit_errors[k] = work->estimates[0].solver_errors[k] + (l_max + 2) * largest;
    }
    add_to_blend(work, &work->estimates[0]);
    return PLUNGE_OK;
}

static plunge_status blend(arena *memory, workspace *work, plunge_error *error) {
    const plunge_multipoles *series = work->series;
    const size_t count = series->time_count, l_count = series->l_max + 1;
    work->fit_errors = arena_alloc(memory, count, sizeof(double));
    work->total_weights = arena_alloc(memory, count, sizeof(double));
    for (int terms = 0; terms <= MOST_TERMS; terms++)
        work->estimates[terms] =
            (estimate){.weights = arena_alloc(memory, l_count, sizeof(double)),
                       .sums = arena_alloc(memory, count, sizeof(double)),
                       .solver_errors = arena_alloc(memory, count, sizeof(double))};
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);

    for (size_t k = 0; k < count; k++)
        work->blend.values[k] = work->blend.errors[k] = 0;
    for (size_t k = 0; work->blend.weights && k < l_count * count; k++)
        work->blend.weights[k] = 0;
    if (series->order > 0)
        PLUNGE_TRY(try_plain_sum(work, error));
    /* The highest l may be the solver's worst, so end at lower ones too. Each end has a short range
     * of l and a long one. */
    for (int l_last = series->l_max; series->fits_tail && l_last >= PLUNGE_LOWEST_FITTED_L;
         l_last = l_last * 3 / 4) {
        PLUNGE_TRY(try_range(work, l_last * 2 / 3, l_last, error));
        PLUNGE_TRY(try_range(work, l_last * 2 / 5, l_last, error));
    }
    for (size_t k = 0; k < count; k++) {
        work->blend.values[k] /= work->total_weights[k];
        work->blend.errors[k] /= work->total_weights[k];
    }
    for (size_t k = 0; work->blend.weights && k < l_count * count; k++)
        work->blend.weights[k] /= work->total_weights[k % count];
    return PLUNGE_OK;
}

plunge_status blend_tail_fits(const plunge_multipoles *series, const finite_part *sum,
                              plunge_error *error) {
    const bool fits = series->fits_tail && series->l_max >= PLUNGE_LOWEST_FITTED_L;
    if (series->order < (fits ? 0 : 2))
        return PLUNGE_FAIL(error,
                           "a mode sum needs either its order 0 subtracted or a fit "
                           "to l = %d or more",
                           PLUNGE_LOWEST_FITTED_L);
    arena memory = {0};
    workspace work = {.series = series, .blend = *sum};
    const plunge_status status = blend(&memory, &work, error);
    arena_free(&memory);
    return status;
}
