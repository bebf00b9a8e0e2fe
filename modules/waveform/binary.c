/* The one binary whose modes h_lm are stored: what the deck says of it, and its variables. */
#include "waveform.h"

#include <math.h>

static const double DEFAULT_START = -100; /* as in the waveform library */

double deck_start(const plunge_task *task) {
    return plunge_option_is_set(task, "start") ? plunge_option_real(task, "start") : DEFAULT_START;
}

static bool has_imr(const plunge_task *task) {
    return !isnan(plunge_announced(task, "has_imr"));
}

bool is_as_in_imr(const plunge_task *task, const char *key) {
    return has_imr(task) && plunge_option_real(task, key) ==
                                plunge_option_real(task, plunge_format_name("imr.%s", key).text);
}

bool has_binary_of_imr(const plunge_task *task) {
    return is_as_in_imr(task, "mass_ratio") && is_as_in_imr(task, "charge");
}

void warn_of_second_binary(const plunge_task *task) {
    if (has_imr(task) && !has_binary_of_imr(task))
        plunge_warn(
            task,
            "these results hold two binaries: h_l_m is for the mass ratio %g and the charge "
            "%g, and the imr_ variables for %g and %g",
            plunge_option_real(task, "mass_ratio"), plunge_option_real(task, "charge"),
            plunge_option_real(task, "imr.mass_ratio"), plunge_option_real(task, "imr.charge"));
}

plunge_status give_times(plunge_task *task, const char *origin, const double *times, size_t count,
                         plunge_error *error) {
    const double mass_ratio = plunge_option_real(task, "mass_ratio");
    PLUNGE_TRY(give_reals(task, "mass_ratio", "1", "epsilon = m2/m1 of the stored waveform", NULL,
                          &mass_ratio, NULL, error));
    const plunge_name description = plunge_format_name("retarded time %s", origin);
    const plunge_variable time = {.name = "time",
                                  .units = "m1",
                                  .description = description.text,
                                  .axes = {"time"},
                                  .length = count,
                                  .values = times};
    return plunge_give(task, &time, error);
}
