/* Prints the (2,2) mode of the paper's example. Build it with
 *   cc waveform.c $(pkg-config --cflags --libs plunge_waveform) */
#include <plunge/waveform.h>

#include <stdio.h>
#include <stdlib.h>

static plunge_status print_mode(const plunge_model *model, plunge_error *error) {
    plunge_request request = PLUNGE_REQUEST_INIT;
    request.mass_ratio = 0.2;
    request.charge = 0.125;
    request.modes = &(plunge_lm){2, 2};
    request.mode_count = 1;

    size_t count = 0;
    PLUNGE_TRY(plunge_sample_count(model, &request, PLUNGE_FOR_MODES, &count, error));
    double *times = calloc(3 * count, sizeof *times); /* and then h, in pairs */
    if (!times)
        return PLUNGE_NO_MEMORY(error);
    double *h = times + count;
    const plunge_status status = plunge_modes(model, &request, count, times, h, error);
    for (size_t k = 0; status == PLUNGE_OK && k < count; k++)
        printf("%g %.9f %.9f\n", times[k], h[2 * k], h[2 * k + 1]);
    free(times);
    return status;
}

int main(void) {
    plunge_error error;
    plunge_model *model = NULL;
    plunge_status status = plunge_model_load(NULL, &model, &error);
    if (status == PLUNGE_OK)
        status = print_mode(model, &error);
    if (status != PLUNGE_OK)
        fprintf(stderr, "%s\n", error.message);
    plunge_model_free(model);
    return (int)status;
}
