#include <plunge/waveform.h>

plunge_status plunge_model_load(const char *path, plunge_model **model, plunge_error *error) {
    plunge_results *results = NULL;
    *model = NULL;
    PLUNGE_TRY(plunge_results_read(path, &results, error));
    const plunge_status status = plunge_model_new(results, model, error);
    plunge_results_free(results);
    return plunge_in_context(status, error, "%s", path ? path : "the shipped table");
}
