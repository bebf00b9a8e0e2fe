/* The list of waveform models. Nothing else outside a model's folder knows it by name. */
#include "core/waveform/engine/model_kind.h"

extern const model_kind paper_model, imr_model;

/* A model's place is its number in a request, so new ones go last. */
static const model_kind *const MODELS[] = {
    [PLUNGE_MODEL_PLUNGE] = &paper_model,
    [PLUNGE_MODEL_IMR] = &imr_model,
};

const model_kind *builtin_model(size_t number) {
    return number < sizeof MODELS / sizeof(model_kind *) ? MODELS[number] : NULL;
}

/* These two were released before plunge_model_kind_modes, which serves every model. */
const plunge_lm *plunge_model_modes(const plunge_model *model, size_t *count) {
    return plunge_model_kind_modes(model, PLUNGE_MODEL_PLUNGE, count);
}

const plunge_lm *plunge_model_imr_modes(const plunge_model *model, size_t *count) {
    return plunge_model_kind_modes(model, PLUNGE_MODEL_IMR, count);
}
