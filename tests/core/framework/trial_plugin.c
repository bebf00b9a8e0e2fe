/* A plugin for the tests. Macros spoil its declaration, and trial.fault its work. */
#include <plunge/field.h>

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#ifndef NAME
#define NAME "trial"
#endif
#ifndef NEEDS
#define NEEDS NULL
#endif
#ifndef GIVES
#define GIVES "trial"
#endif
#ifdef VERSION
#undef PLUNGE_INTERFACE_VERSION
#define PLUNGE_INTERFACE_VERSION VERSION
#endif

enum { ITEMS = 6, FAULTY_ITEM = 4 };
enum { NONE, NAN_SOURCE, NAN_RESULT, FAILURE, CRASH, UNDECLARED, DEAF };

static const plunge_option OPTIONS[] = {
    {.name = "rounds",
     .type = PLUNGE_INTEGER,
     .fallback = "10",
     .min = 1,
     .max = 1e6,
     .help = "milliseconds that an item takes"},
    {.name = "fault",
     .type = PLUNGE_CHOICE,
     .fallback = "none",
     .choices = "none nan_source nan_result failure crash undeclared deaf",
     .keeps_work = true,
     .help = "what goes wrong"},
    {.name = "label", .type = PLUNGE_TEXT, .fallback = "", .keeps_work = true, .help = "any text"},
    {0}};

static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (int k = 0; k < ITEMS; k++) {
        const plunge_name key = plunge_format_name("k=%d", k);
        const plunge_item_plan item = {.key = key.text,
                                       .result_size = 1,
                                       .cost = k == 5 ? 5 : 1,
                                       .data = &k,
                                       .data_size = sizeof k};
        PLUNGE_TRY(plunge_add_item(task, &item, error));
    }
    return PLUNGE_OK;
}

static plunge_source spoilt_source(const plunge_harmonic *mode, const plunge_particle *particle,
                                   const void *context) {
    (void)context;
    return (plunge_source){.G = mode->m == 3 && particle->r < 4 ? NAN : 1};
}

static void observe(const plunge_slice *slice, double *row, const void *context) {
    (void)context;
    *row = creal(plunge_slice_read(slice, 0).at_particle);
}

static plunge_status evolve_spoilt_field(plunge_item *item, plunge_error *error) {
    plunge_field field = plunge_scalar_field;
    field.source = spoilt_source;
    const double end = 0.9;
    const plunge_problem problem = {&field, 5, .resolution = {4, 2, 6, 200}, .row_size = 1,
                                    observe};
    const plunge_evolution evolution = {PLUNGE_MESH_CAUSAL, PLUNGE_STEPS_CROWDED, 0.01, &end, 1};
    return plunge_evolve(&problem, &evolution, item, plunge_item_result(item), NULL, error);
}

static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const int k = *(const int *)plunge_item_data(item),
              rounds = plunge_option_integer(task, "rounds");
    const char *rank = getenv("OMPI_COMM_WORLD_RANK");
    const double *saved = plunge_item_resume(item, NULL);
    double *result = plunge_item_result(item);
    printf("item %d rank %s from %d\n", k, rank ? rank : "0", saved ? (int)*saved : 0);
    if (k == FAULTY_ITEM && plunge_option_integer(task, "fault") == DEAF)
        sleep(1000);
    for (int round = saved ? (int)*saved : 0; round < rounds; round++) {
        PLUNGE_TRY(plunge_item_yield(item, (double)round / rounds, &(double){round}, 1, error));
        *result = sin(*result + k + round);
        usleep(1000);
    }
    switch (k == FAULTY_ITEM ? plunge_option_integer(task, "fault") : NONE) {
    case NAN_SOURCE:
        return evolve_spoilt_field(item, error);
    case NAN_RESULT:
        *result = NAN;
        break;
    case FAILURE:
        return PLUNGE_FAIL(error, "as asked");
    case CRASH:
        raise(SIGKILL);
        break;
    case UNDECLARED:
        *result = plunge_option_real(task, "ruonds");
    }
    return PLUNGE_OK;
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double sum = 0;
    for (size_t k = 0; k < ITEMS; k++)
        sum += *plunge_item_result(plunge_task_item(task, k));
    return plunge_give_value(task, "trial_sum", "1", "a sum over the items", sum, 0, error);
}

static const plunge_module trial = {.name = NAME,
                                    .summary = "A trial",
                                    .options = OPTIONS,
                                    .needs = NEEDS,
                                    .gives = GIVES,
                                    .plan = plan,
                                    .compute = compute,
                                    .finish = finish};

PLUNGE_PLUGIN(&trial);
