/* From the items' modes to the regular field and the force, with their errors. */
#include "metric.h"

#include <math.h>

/* Two sums may agree by chance, so an error takes the largest of this many neighbouring times. */
enum { ENVELOPE_REACH = 6 };

/* A sum that is too short to be compared with a shorter one gets this margin instead. */
static const double SHORT_SUM_MARGIN = 4;

plunge_status start_sums(plunge_task *task, int l_max, size_t time_count, metric_sums *sums,
                         plunge_error *error) {
    *sums = (metric_sums){.l_max = l_max, .time_count = time_count};
    const size_t size = 2 * time_count * (l_max + 1);
    double *numbers = plunge_task_alloc(
        task, METRIC_QUANTITIES * size + 2 * time_count * METRIC_ROW_HEAD, sizeof *numbers);
    if (!numbers)
        return PLUNGE_NO_MEMORY(error);
    for (int k = 0; k < METRIC_QUANTITIES; k++, numbers += size)
        sums->multipoles[k] = numbers;
    for (int k = 0; k < METRIC_ROW_HEAD; k++, numbers += 2 * time_count)
        sums->heads[k] = numbers;
    return PLUNGE_OK;
}

void add_to_sums(const metric_sums *sums, const plunge_lm *modes, int count, const double *result) {
    const size_t times = sums->time_count, l_count = sums->l_max + 1;
    for (size_t half = 0; half < 2; half++)
        for (size_t time = 0; time < times; time++) {
            for (int k = 0; k < METRIC_ROW_HEAD; k++)
                sums->heads[k][half * times + time] += *result++;
            for (int n = 0; n < count; n++, result += METRIC_QUANTITIES)
                for (int k = 0; modes[n].l <= sums->l_max && k < METRIC_QUANTITIES; k++)
                    sums->multipoles[k][(half * l_count + modes[n].l) * times + time] += result[k];
        }
}

double gauge_violation(const metric_sums *sums, size_t time) {
    return sqrt(sums->heads[METRIC_VIOLATION_SQUARED][time] /
                sums->heads[METRIC_GRADIENT_SQUARED][time]);
}

plunge_status regular_part(const metric_sums *sums, int quantity, const finite_part *sum,
                           plunge_error *error) {
    const size_t times = sums->time_count, size = times * (sums->l_max + 1);
    const plunge_multipoles series = {.l_max = sums->l_max,
                                      .time_count = times,
                                      .modes = sums->multipoles[quantity],
                                      .changes = sums->multipoles[quantity] + size,
                                      .fits_tail = true};
    const bool has_shorter = sums->l_max * 3 / 4 >= PLUNGE_LOWEST_FITTED_L;
    finite_part asked = *sum;
    asked.shorter = has_shorter ? sum->shorter : NULL;
    PLUNGE_TRY(find_finite_part(&series, (known_parameters){0}, &asked, error));
    double from_shorter[times];
    for (size_t k = 0; k < times; k++) {
        if (!has_shorter)
            sum->shorter[k] = SHORT_SUM_MARGIN * sum->errors[k];
        from_shorter[k] = fabs(sum->shorter[k]);
    }
    plunge_error_envelope(from_shorter, times, ENVELOPE_REACH);
    /* Each multipole may be wrong by the share by which its field violates the gauge. */
    for (size_t k = 0; k < times; k++) {
        double squares = 0;
        for (size_t at = k; at < size; at += times)
            squares += series.modes[at] * series.modes[at];
        sum->errors[k] += from_shorter[k] + gauge_violation(sums, k) * sqrt(squares);
    }
    return PLUNGE_OK;
}

plunge_variable field_variable(int quantity) {
    static const char *const names[METRIC_TORQUE] = {"h_uu", "h_vv",   "h_vr",     "h_vphi",
                                                     "h_rr", "h_rphi", "h_phiphi", "h_thetatheta"};
    static const char *const units[METRIC_TORQUE] = {"1", "1",  "1",    "m1",
                                                     "1", "m1", "m1^2", "m1^2"};
    return (plunge_variable){
        .name = names[quantity],
        .units = units[quantity],
        .description =
            quantity == METRIC_H_UU
                ? "the regular metric at the particle along its velocity, per epsilon"
                : "the regular metric at the particle in ingoing coordinates, per epsilon"};
}
