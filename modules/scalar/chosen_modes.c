/* Gives the modes that scalar.modes lists, without summing or regularizing them. */
#include "scalar.h"

#include <math.h>

/* Gives one column of a mode's rows as a curve. A complex curve takes the next column too. */
static plunge_status give_column(plunge_task *task, plunge_lm mode, const double *rows,
                                 plunge_variable variable, size_t column, plunge_error *error) {
    const size_t row_size = scalar_mode_row_size(mode);
    const size_t parts = variable.is_complex ? 2 : 1;
    const double *changes = rows + SCALAR_TIMES * row_size;
    double values[2 * SCALAR_TIMES], errors[SCALAR_TIMES] = {0};
    for (size_t k = 0; k < SCALAR_TIMES; k++)
        for (size_t part = 0; part < parts; part++) {
            values[k * parts + part] = rows[k * row_size + column + part];
            errors[k] = hypot(errors[k], changes[k * row_size + column + part]);
        }
    /* The paper's steps are long in x near the ISCO, where they converge only at first order. A run
     * with two thirds of the steps then differs by just half of the error. */
    for (size_t k = 0; scalar_step_rule(task) == PLUNGE_STEPS_GEOMETRIC && k < SCALAR_TIMES; k++)
        errors[k] *= 2;
    /* The coarser run has fewer steps and fewer nodes, whose effects on one mode can cancel for a
     * long time. So each error is raised to the largest over many samples. */
    plunge_error_envelope(errors, SCALAR_TIMES, SCALAR_TIMES / 8);
    variable.axes[0] = SCALAR_AXIS;
    variable.values = values;
    variable.errors = errors;
    return plunge_give(task, &variable, error);
}

static plunge_name label_of(plunge_lm mode) {
    return mode.m == PLUNGE_EVERY_M ? plunge_format_name("%d", mode.l)
                                    : plunge_format_name("%d_%d", mode.l, mode.m);
}

static plunge_status give_curves(plunge_task *task, plunge_lm mode, const double *rows,
                                 plunge_error *error) {
    for (size_t quantity = 0; quantity < PLUNGE_SCALAR_QUANTITIES; quantity++) {
        const plunge_name name =
            plunge_format_name("%s_%s", SCALAR_VARIABLES[quantity].name, label_of(mode).text);
        const plunge_variable part = {.name = name.text,
                                      .units = SCALAR_VARIABLES[quantity].units,
                                      .description = "what these modes add, before regularization"};
        PLUNGE_TRY(give_column(task, mode, rows, part, quantity, error));
    }
    if (mode.m == PLUNGE_EVERY_M)
        return PLUNGE_OK;
    const plunge_name name = plunge_format_name("R_%s", label_of(mode).text);
    const plunge_variable R = {.name = name.text,
                               .units = "q",
                               .description = "the mode at the particle",
                               .is_complex = true};
    return give_column(task, mode, rows, R, PLUNGE_SCALAR_QUANTITIES, error);
}

/* Only the master equation records spectra. */
static plunge_status give_spectrum(plunge_task *task, plunge_lm mode, plunge_error *error) {
    const plunge_item *item = scalar_master_item(task, mode, true);
    const plunge_name label = label_of(mode);
    const plunge_resolution *size = &((const scalar_item *)plunge_item_data(item))->resolution;
    const plunge_name name = plunge_format_name("spectrum_%s", label.text);
    const plunge_name cell = plunge_format_name("cell_%s", label.text);
    const plunge_name degree = plunge_format_name("degree_%s", label.text);
    PLUNGE_TRY(plunge_give_index(task, cell.text, "cell, from the outer edge to the horizon", 1,
                                 size->outer_cells + size->inner_cells, error));
    PLUNGE_TRY(plunge_give_index(task, degree.text, "degree of the polynomial", 0, size->nodes - 1,
                                 error));
    const plunge_variable spectrum = {.name = name.text,
                                      .units = "q",
                                      .description = "moduli of the Chebyshev coefficients of R",
                                      .axes = {cell.text, degree.text},
                                      .values = plunge_item_result(item)};
    return plunge_give(task, &spectrum, error);
}

plunge_status scalar_give_chosen_modes(plunge_task *task, plunge_error *error) {
    plunge_lm modes[PLUNGE_MAX_MODES];
    size_t count = 0;
    PLUNGE_TRY(plunge_parse_modes(plunge_option_text(task, "modes"), modes, &count, error));
    for (size_t k = 0; k < count; k++) {
        double rows[2 * SCALAR_TIMES * SINGLE_MODE_ROW];
        equation_of(task)->fill_rows(task, modes[k], rows);
        PLUNGE_TRY(give_curves(task, modes[k], rows, error));
        if (modes[k].m != PLUNGE_EVERY_M && plunge_option_integer(task, "spectra"))
            PLUNGE_TRY(give_spectrum(task, modes[k], error));
    }
    return PLUNGE_OK;
}
