#include "model.h"

#include <plunge/numerics.h>

#include <stdlib.h>

static plunge_status fill(plunge_model *model, const plunge_results *results, plunge_error *error) {
    model->feels_charge = plunge_results_feel_charge(results);
    PLUNGE_TRY(fill_plunge_table(&model->plunge, results, &model->memory, error));
    for (int l = 2; l <= model->plunge.l_max; l++)
        PLUNGE_TRY(plunge_qnm_frequency(-2, l, 0, &model->ringing[l], error));
    PLUNGE_TRY(fill_stress_table(&model->stress, results, &model->plunge, &model->memory, error));
    return fill_imr_table(&model->imr, results, &model->memory, error);
}

plunge_status plunge_model_new(const plunge_results *results, plunge_model **model,
                               plunge_error *error) {
    *model = calloc(1, sizeof **model);
    const plunge_status status = *model ? fill(*model, results, error) : PLUNGE_NO_MEMORY(error);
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

const plunge_lm *plunge_model_modes(const plunge_model *model, size_t *count) {
    *count = model->plunge.mode_count;
    return model->plunge.modes;
}

const plunge_lm *plunge_model_imr_modes(const plunge_model *model, size_t *count) {
    *count = model->imr.mode_count;
    return model->imr.modes;
}

const plunge_lm *plunge_model_stress_modes(const plunge_model *model, size_t *count) {
    *count = model->stress.mode_count;
    return model->stress.modes;
}
