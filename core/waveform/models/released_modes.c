/* Two functions that were released before plunge_model_kind_modes, which serves every model. */
#include <plunge/waveform.h>

const plunge_lm *plunge_model_modes(const plunge_model *model, size_t *count) {
    return plunge_model_kind_modes(model, PLUNGE_MODEL_PLUNGE, count);
}

const plunge_lm *plunge_model_imr_modes(const plunge_model *model, size_t *count) {
    return plunge_model_kind_modes(model, PLUNGE_MODEL_IMR, count);
}
