#include "model.h"

#include <stdlib.h>

static const plunge_lm NO_MODES[1];

static plunge_status load_or_refuse(loaded_model *model, const plunge_results *results,
                                    arena *memory, plunge_error *error) {
    const model_kind *kind = model->kind;
    if (model->hole.a != 0 && !kind->understands_spin)
        return PLUNGE_REFUSE(error, "it holds only without spin, and their hole has the spin %g",
                             model->hole.a);
    if (plunge_results_are_gathered(results) && !kind->understands_spin)
        return PLUNGE_REFUSE(error, "it holds only without spin, and they are of a sweep of spins");
    PLUNGE_TRY(kind->load(model, results, memory, error));
    const plunge_lm last = model->modes[model->mode_count - 1];
    if (last.l > (kind->inspiral ? HIGHEST_INSPIRAL_L : HIGHEST_L) ||
        (kind->inspiral && last.m == 0))
        return PLUNGE_FAIL(error, "the engine has no room for the mode (%d,%d) of the model %s",
                           last.l, last.m, kind->name);
    return PLUNGE_OK;
}

/* A refusal is kept, to be shown to whoever asks for this model. */
static plunge_status load_one(loaded_model *model, const plunge_results *results, arena *memory,
                              plunge_error *error) {
    plunge_error cause = {""};
    const plunge_status status = load_or_refuse(model, results, memory, &cause);
    if (status == PLUNGE_OK)
        return PLUNGE_OK;
    if (status != PLUNGE_BAD_INPUT)
        return PLUNGE_FAIL(error, "%s", cause.message);
    *model = (loaded_model){
        .kind = model->kind,
        .refusal = arena_format(memory, "these results have no table for the model %s: %s",
                                model->kind->name, cause.message)};
    return model->refusal ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}

static plunge_status check_that_one_loaded(plunge_model *model, plunge_error *error) {
    for (size_t k = 0; k < model->count; k++)
        if (!model->loaded[k].refusal)
            return PLUNGE_OK;
    const char *causes = model->loaded[0].refusal;
    for (size_t k = 1; causes && k < model->count; k++)
        causes = arena_format(&model->memory, "%s\n%s", causes, model->loaded[k].refusal);
    return causes ? PLUNGE_REFUSE(error, "%s", causes) : PLUNGE_NO_MEMORY(error);
}

static plunge_status load_all(plunge_model *model, const plunge_results *results,
                              plunge_error *error) {
    for (int j = 0; j < NODES; j++)
        model->rule.chi[j] = plunge_chebyshev_node(NODES, j);
    plunge_chebyshev_derivative(NODES, model->rule.derivative);
    plunge_chebyshev_integral(NODES, model->rule.integral);
    loaded_model blank = {.rule = &model->rule,
                          .hole = *plunge_schwarzschild(),
                          .feels_charge = plunge_results_feel_charge(results),
                          .feels_sign_of_charge = plunge_results_feel_sign(results)};
    if (!plunge_results_are_gathered(results))
        PLUNGE_TRY(plunge_results_hole(results, &blank.hole, error));
    while (builtin_model(model->count))
        model->count++;
    if (!(model->loaded = arena_alloc(&model->memory, model->count, sizeof blank)))
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < model->count; k++) {
        blank.kind = builtin_model(k);
        model->loaded[k] = blank;
        PLUNGE_TRY(load_one(&model->loaded[k], results, &model->memory, error));
        const size_t state_size = blank.kind->state_size + model->loaded[k].extra_state_size;
        if (state_size > model->largest_state_size)
            model->largest_state_size = state_size;
    }
    return check_that_one_loaded(model, error);
}

plunge_status plunge_model_new(const plunge_results *results, plunge_model **model,
                               plunge_error *error) {
    *model = calloc(1, sizeof **model);
    const plunge_status status =
        *model ? load_all(*model, results, error) : PLUNGE_NO_MEMORY(error);
    if (status != PLUNGE_OK) {
        plunge_model_free(*model);
        *model = NULL;
    }
    return status;
}

void plunge_model_free(plunge_model *model) {
    if (!model)
        return;
    arena_free(&model->memory);
    free(model);
}

plunge_status find_model(const plunge_model *model, size_t number, const loaded_model **found,
                         plunge_error *error) {
    *found = &model->loaded[number];
    return (*found)->refusal ? PLUNGE_REFUSE(error, "%s", (*found)->refusal) : PLUNGE_OK;
}

size_t first_model_with_inspiral(void) {
    size_t number = 0;
    while (!builtin_model(number)->inspiral)
        number++;
    return number;
}

const char *plunge_model_kind_name(size_t number) {
    const model_kind *kind = builtin_model(number);
    return kind ? kind->name : NULL;
}

const plunge_lm *plunge_model_kind_modes(const plunge_model *model, size_t number, size_t *count) {
    *count = number < model->count ? model->loaded[number].mode_count : 0;
    return *count ? model->loaded[number].modes : NO_MODES;
}

const plunge_lm *plunge_model_stress_modes(const plunge_model *model, size_t *count) {
    const loaded_model *loaded = model->loaded;
    while (loaded->stress.mode_count == 0 && loaded + 1 < model->loaded + model->count)
        loaded++;
    *count = loaded->stress.mode_count;
    return loaded->stress.modes;
}

const plunge_lm *plunge_model_second_order_modes(const plunge_model *model, size_t *count) {
    const loaded_model *loaded = model->loaded;
    while (loaded->second_order_mode_count == 0 && loaded + 1 < model->loaded + model->count)
        loaded++;
    *count = loaded->second_order_mode_count;
    return *count ? loaded->second_order_modes : NO_MODES;
}
