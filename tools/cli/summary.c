/* The headline results: as CSV for the command `summary`, and as a list at the end of a run. */
#include "cli.h"

#include <stdio.h>

typedef void printer(const char *name, double value, double error, const char *description);

static void print_each(const plunge_results *results, printer *print) {
    const plunge_variable *number = NULL;
    for (size_t k = 0; (number = plunge_results_at(results, k)); k++)
        for (int part = 0; number->is_headline && part <= number->is_complex; part++) {
            const char *suffix = !number->is_complex ? "" : part ? "_im" : "_re";
            print(plunge_format_name("%s%s", number->name, suffix).text, number->values[part],
                  number->errors ? number->errors[0] : 0, part ? "" : number->description);
        }
}

static void print_aligned_row(const char *name, double value, double error,
                              const char *description) {
    fprintf(stderr, "  %-24s %16.9g %-10s %s\n", name, value,
            error > 0 ? plunge_format_name("+- %.0e", error).text : "", description);
}

void show_headlines(const plunge_results *results) {
    print_each(results, print_aligned_row);
}

static void print_csv_row(const char *name, double value, double error, const char *description) {
    (void)description;
    printf("%s,%.17g,%.17g\n", name, value, error);
}

plunge_status command_summary(arguments *given, plunge_error *error) {
    PLUNGE_TRY(parse_flags(given, NULL, 0, error));
    if (given->count != 1)
        return PLUNGE_REFUSE(error,
                             "summary needs one results file, such as runs/merger/results.nc");
    plunge_results *results = NULL;
    PLUNGE_TRY(plunge_results_read(given->words[0], &results, error));
    puts("name,value,error");
    print_each(results, print_csv_row);
    plunge_results_free(results);
    return PLUNGE_OK;
}
