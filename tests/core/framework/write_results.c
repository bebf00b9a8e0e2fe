/* Writes small results for test_files.py: write_results PATH SPIN [arrays]. They hold the curve
 * `clock_squared` = x^2, and the arrays `whole` and `compact` = exp(i (p + q) s)/(2 + s). */
#include <plunge/complex.h>
#include <plunge/results.h>
#include <stdio.h>
#include <stdlib.h>

enum { NODES = 20 };

static plunge_status add_axis(plunge_results *results, const char *name, plunge_clock clock,
                              const double *nodes, plunge_error *error) {
    const plunge_variable axis = {
        .name = name, .axes = {name}, .length = NODES, .clock = clock, .values = nodes};
    return plunge_results_add(results, &axis, error);
}

static plunge_status add_arrays(plunge_results *results, const double *nodes, plunge_error *error) {
    const char *const axes[] = {"p", "q", "s"};
    for (int k = 0; k < 3; k++)
        PLUNGE_TRY(add_axis(results, axes[k], PLUNGE_CLOCK_NONE, nodes, error));
    double complex values[NODES][NODES][NODES];
    for (int i = 0; i < NODES; i++)
        for (int j = 0; j < NODES; j++)
            for (int k = 0; k < NODES; k++)
                values[i][j][k] = cexp(I * (nodes[i] + nodes[j]) * nodes[k]) / (2 + nodes[k]);
    plunge_array array = {.size = sizeof array,
                          .name = "whole",
                          .axis_count = 3,
                          .axes = axes,
                          .is_complex = true,
                          .values = (const double *)values};
    PLUNGE_TRY(plunge_results_add_array(results, &array, error));
    array.name = "compact";
    return plunge_results_add_compact(results, &array, 1e-7, error);
}

static plunge_status fill(plunge_results *results, double spin, bool with_arrays,
                          plunge_error *error) {
    double nodes[NODES], squares[NODES];
    for (int k = 0; k < NODES; k++) {
        nodes[k] = k / (NODES - 1.0);
        squares[k] = nodes[k] * nodes[k];
    }
    const plunge_variable curve = {.name = "clock_squared", .axes = {"x"}, .values = squares};
    PLUNGE_TRY(plunge_results_set_spin(results, spin, error));
    PLUNGE_TRY(add_axis(results, "x", PLUNGE_CLOCK_X, nodes, error));
    PLUNGE_TRY(plunge_results_add(results, &curve, error));
    return with_arrays ? add_arrays(results, nodes, error) : PLUNGE_OK;
}

int main(int count, char **words) {
    plunge_error error;
    plunge_results *results = plunge_results_new();
    plunge_status status = fill(results, strtod(words[2], NULL), count > 3, &error);
    if (status == PLUNGE_OK)
        status = plunge_results_write(results, words[1], &error);
    if (status != PLUNGE_OK)
        fprintf(stderr, "%s\n", error.message);
    plunge_results_free(results);
    return status;
}
