#include <internal/amplitudes.h>

plunge_status give_reals(plunge_task *task, const char *name, const char *units,
                         const char *description, const char *axis, const double *values,
                         const double *errors, plunge_error *error) {
    const plunge_variable variable = {.name = name,
                                      .units = units,
                                      .description = description,
                                      .axes = {axis},
                                      .values = values,
                                      .errors = errors};
    return plunge_give(task, &variable, error);
}

plunge_status give_complexes(plunge_task *task, const char *name, const char *units,
                             const char *description, const char *axis,
                             const double complex *values, const double *errors,
                             plunge_error *error) {
    const plunge_variable variable = {.name = name,
                                      .units = units,
                                      .description = description,
                                      .axes = {axis},
                                      .is_complex = true,
                                      .values = (const double *)values,
                                      .errors = errors};
    return plunge_give(task, &variable, error);
}

plunge_status give_axis(plunge_task *task, const char *name, const char *description,
                        const double *values, size_t length, plunge_error *error) {
    const plunge_variable axis = {.name = name,
                                  .units = "1",
                                  .description = description,
                                  .axes = {name},
                                  .length = length,
                                  .values = values};
    return plunge_give(task, &axis, error);
}

plunge_status give_mode_amplitude(plunge_task *task, const char *stem, const char *description,
                                  const char *axis, int l, int m, const double complex *values,
                                  const double *errors, plunge_error *error) {
    const plunge_name name = plunge_format_name("%s_%d_%d", stem, l, m);
    const plunge_variable variable = {.name = name.text,
                                      .units = "m1",
                                      .description = description,
                                      .axes = {axis},
                                      .is_complex = true,
                                      .is_headline = !axis && l == 2,
                                      .values = (const double *)values,
                                      .errors = errors};
    return plunge_give(task, &variable, error);
}

plunge_status give_mode_axis(plunge_task *task, const char *axis, plunge_mode_list list,
                             size_t count, plunge_error *error) {
    double l[PLUNGE_MAX_MODES], m[PLUNGE_MAX_MODES];
    for (size_t k = 0; k < count; k++) {
        l[k] = plunge_mode_at(list, k).l;
        m[k] = plunge_mode_at(list, k).m;
    }
    const char *description = list == PLUNGE_WITH_M0 ? "mode, by rising l and falling m"
                                                     : "mode with m > 0, by rising l and falling m";
    PLUNGE_TRY(plunge_give_index(task, axis, description, 0, (int)count - 1, error));
    PLUNGE_TRY(
        give_reals(task, plunge_format_name("%s_l", axis).text, "1", "l", axis, l, NULL, error));
    return give_reals(task, plunge_format_name("%s_m", axis).text, "1", "m", axis, m, NULL, error);
}
