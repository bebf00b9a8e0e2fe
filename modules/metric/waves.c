/* The strain of the metric at infinity. It is H1 by a third method, and so checks the solver. */
#include "plunge.h"

#include <internal/amplitudes.h>

#include <math.h>

/* Two resolutions may agree by chance, so an error takes the largest of this many neighbours. */
enum { ENVELOPE_REACH = 30 };

plunge_status metric_give_waves(plunge_task *task, const plunge_item *item, const double *T,
                                plunge_error *error) {
    PLUNGE_TRY(plunge_give_times(task, "T_metric", PLUNGE_CLOCK_T, T, WAVE_TIMES, error));
    const item_modes *own = plunge_item_data(item);
    const size_t size = metric_row_size(&(metric_problem){.count = own->count});
    for (size_t n = 0; n < (size_t)own->count; n++) {
        double complex values[WAVE_TIMES];
        double errors[WAVE_TIMES];
        for (size_t k = 0; k < WAVE_TIMES; k++) {
            const double *H =
                plunge_item_result(item) + k * size + METRIC_ROW_HEAD + n * METRIC_QUANTITIES;
            const double *change = H + WAVE_TIMES * size;
            values[k] = CMPLX(H[0], H[1]);
            errors[k] = hypot(change[0], change[1]);
        }
        plunge_error_envelope(errors, WAVE_TIMES, ENVELOPE_REACH);
        PLUNGE_TRY(give_mode_amplitude(
            task, "metric_H1", "amplitude per epsilon, from the metric at infinity", "T_metric",
            own->modes[n].l, own->modes[n].m, values, errors, error));
    }
    return PLUNGE_OK;
}
