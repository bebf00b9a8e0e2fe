#include <internal/amplitudes.h>

plunge_status give_mode_axis(plunge_task *task, const char *axis, plunge_mode_list list,
                             size_t count, plunge_error *error) {
    double l[PLUNGE_MAX_MODES], m[PLUNGE_MAX_MODES];
    for (size_t k = 0; k < count; k++) {
        l[k] = plunge_mode_at(list, k).l;
        m[k] = plunge_mode_at(list, k).m;
    }
    const plunge_name l_name = plunge_format_name("%s_l", axis),
                      m_name = plunge_format_name("%s_m", axis);
    const plunge_variable all_l = {
        .name = l_name.text, .units = "1", .description = "l", .axes = {axis}, .values = l};
    const plunge_variable all_m = {
        .name = m_name.text, .units = "1", .description = "m", .axes = {axis}, .values = m};
    const char *description = list == PLUNGE_WITH_M0 ? "mode, by rising l and falling m"
                                                     : "mode with m > 0, by rising l and falling m";
    PLUNGE_TRY(plunge_give_index(task, axis, description, 0, (int)count - 1, error));
    PLUNGE_TRY(plunge_give(task, &all_l, error));
    return plunge_give(task, &all_m, error);
}
