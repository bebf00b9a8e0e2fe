/* The public plunge_model: every built-in model, as loaded from one set of results. */
#ifndef CORE_WAVEFORM_ENGINE_MODEL_H
#define CORE_WAVEFORM_ENGINE_MODEL_H

#include "model_kind.h"

struct plunge_model {
    arena memory;
    panel_rule rule;
    loaded_model *loaded; /* by the model's number */
    size_t count;
    size_t largest_state_size;
};

/* Refuses a model that did not load. The number must be below `count`. */
plunge_status find_model(const plunge_model *model, size_t number, const loaded_model **found,
                         plunge_error *error);

/* The number of the first model that has an inspiral. */
size_t first_model_with_inspiral(void);

#endif
