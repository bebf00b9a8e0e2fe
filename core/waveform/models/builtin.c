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
