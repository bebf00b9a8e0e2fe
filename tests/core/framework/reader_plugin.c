/* A plugin whose one item reads what `reader.what` says, and declares none of it. */
#include <plunge/module.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    OPTION,
    PLANNED_OPTION,
    VARIABLE,
    KEPT_INPUTS,
    ABSENT_VARIABLE,
    COUPLING,
    OWN_OPTION,
    TEXT_FILE
};

static const plunge_option OPTIONS[] = {
    {.name = "what",
     .type = PLUNGE_CHOICE,
     .choices =
         "option planned_option variable kept_inputs absent_variable coupling own_option file",
     .help = "what the item reads"},
    {.name = "number",
     .type = PLUNGE_REAL,
     .fallback = "1",
     .max = 9,
     .keeps_work = true,
     .help = "falsely said to keep work"},
    {.name = "file", .type = PLUNGE_FILE, .fallback = "", .help = "holds a number"},
    {0}};

typedef struct {
    double charge;
    const plunge_results *inputs;
} planned;

static plunge_status plan(plunge_task *task, plunge_error *error) {
    const bool reads = plunge_option_integer(task, "what") == PLANNED_OPTION;
    const planned data = {reads ? plunge_option_real(task, "waveform.charge") : 0,
                          plunge_inputs(task)};
    const plunge_item_plan item = {
        .key = "only", .result_size = 1, .reads = "", .data = &data, .data_size = sizeof data};
    return plunge_add_item(task, &item, error);
}

static double number_in(const char *path) {
    char text[32] = "";
    FILE *file = fopen(path, "r");
    if (file) {
        fgets(text, sizeof text, file);
        fclose(file);
    }
    return strtod(text, NULL);
}

static double read_number(const plunge_task *task, const planned *data) {
    plunge_term term;
    switch (plunge_option_integer(task, "what")) {
    case OPTION:
        return plunge_option_real(task, "waveform.charge");
    case PLANNED_OPTION:
        return data->charge;
    case VARIABLE:
        return plunge_results_find(plunge_inputs(task), "field")->values[0];
    case KEPT_INPUTS:
        return plunge_results_find(data->inputs, "field")->values[0];
    case ABSENT_VARIABLE:
        return plunge_results_find(plunge_inputs(task), "x_table") != NULL;
    case COUPLING:
        return plunge_results_term(plunge_inputs(task), 1, &term) ? term.coupling : 0;
    case OWN_OPTION:
        return plunge_option_real(task, "number");
    default:
        return number_in(plunge_option_text(task, "file"));
    }
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    (void)error;
    *plunge_item_result(item) = read_number(task, plunge_item_data(item));
    return PLUNGE_OK;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    const double seen = *plunge_item_result(plunge_task_item(task, 0));
    return plunge_give_value(task, "seen", "1", "what the item read", seen, 0, error);
}

static const plunge_module reader = {.name = "reader",
                                     .summary = "Reads things",
                                     .options = OPTIONS,
                                     .needs = "force",
                                     .plan = plan,
                                     .compute = compute,
                                     .finish = finish};

PLUNGE_PLUGIN(&reader);
