/* The command `eval`: stored curves at given radii, as CSV. */
#include "cli.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *name;
    bool is_complex;
    double *values, *errors;
} column;

typedef struct {
    plunge_results *results;
    double *radii;
    double *numbers; /* for each column: its values in pairs, and then its errors */
    column *columns;
    size_t row_count, column_count;
    bool with_errors;
} evaluation;

static void print_csv(const evaluation *all) {
    const column *end = all->columns + all->column_count;
    printf("r_p");
    for (const column *c = all->columns; c < end; c++) {
        if (c->is_complex)
            printf(",%s_re,%s_im", c->name, c->name);
        else
            printf(",%s", c->name);
        if (all->with_errors)
            printf(",%s_error", c->name);
    }
    for (size_t row = 0; row < all->row_count; row++) {
        printf("\n%.17g", all->radii[row]);
        for (const column *c = all->columns; c < end; c++) {
            for (int part = 0; part <= c->is_complex; part++)
                printf(",%.17g", c->values[2 * row + part]);
            if (all->with_errors)
                printf(",%.17g", c->errors[row]);
            if (isinf(c->values[2 * row]))
                fprintf(stderr, "%s diverges at r_p = %g\n", c->name, all->radii[row]);
        }
    }
    putchar('\n');
}

static plunge_status evaluate(const arguments *given, const flag *radii, evaluation *all,
                              plunge_error *error) {
    PLUNGE_TRY(flag_numbers(radii, &all->radii, &all->row_count, error));
    PLUNGE_TRY(plunge_results_read(given->words[0], &all->results, error));
    all->column_count = given->count - 1;
    all->columns = calloc(all->column_count, sizeof(column));
    all->numbers = calloc(3 * all->row_count * all->column_count, sizeof(double));
    if (!all->columns || !all->numbers)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < all->column_count; k++) {
        column *c = &all->columns[k];
        c->name = given->words[k + 1];
        c->values = all->numbers + 3 * k * all->row_count;
        c->errors = c->values + 2 * all->row_count;
        PLUNGE_TRY(plunge_results_evaluate(all->results, c->name, all->radii, all->row_count,
                                           c->values, c->errors, &c->is_complex, error));
    }
    print_csv(all);
    return PLUNGE_OK;
}

plunge_status command_eval(arguments *given, plunge_error *error) {
    enum { RADIUS, ERRORS, FLAGS };
    flag flags[FLAGS] = {[RADIUS] = {.name = "--radius", .short_name = "-r", .kind = VALUE},
                         [ERRORS] = {.name = "--errors", .kind = SWITCH}};
    PLUNGE_TRY(parse_flags(given, flags, FLAGS, error));
    if (given->count < 2 || !flags[RADIUS].value)
        return PLUNGE_REFUSE(error, "eval needs a results file, radii and names, as in: "
                                    "plunge eval results.nc --radius 5,4,3 field");
    evaluation all = {.with_errors = flags[ERRORS].value};
    const plunge_status status = evaluate(given, &flags[RADIUS], &all, error);
    plunge_results_free(all.results);
    free(all.radii);
    free(all.columns);
    free(all.numbers);
    return status;
}
