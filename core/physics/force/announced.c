/* What modules say of their forces in `check`, so that a deck is refused before any work. */
#include "core/framework/run/run.h"
#include "core/physics/curves/strength.h"

#include <internal/force_traits.h>

#include <math.h>
#include <string.h>

#define PLUNGE_ONLY "force_only_on_plunge:"
#define IN_GAUGE "force_in_gauge:"

plunge_status plunge_announce_plunge_only(plunge_task *task, const char *name,
                                          plunge_error *error) {
    return plunge_announce(task, plunge_format_name(PLUNGE_ONLY "%s", name ? name : "").text, 1,
                           error);
}

const char *announced_plunge_only(const plunge_task *task) {
    return announced_after(task, PLUNGE_ONLY);
}

plunge_status announce_gauge_force(plunge_task *task, const char *name, plunge_error *error) {
    return plunge_announce(task, plunge_format_name(IN_GAUGE "%s", name).text, 1, error);
}

plunge_status check_announced_gauge(const plunge_task *task, const char *use, plunge_error *error) {
    const char *name = announced_after(task, IN_GAUGE);
    return name ? refuse_gauge(name, use, error) : PLUNGE_OK;
}

/* Any other built-in module announces its force before [metric] does, and so is found first. */
plunge_status check_announced_wave_terms(const plunge_task *task, const char *use,
                                         plunge_error *error) {
    const char *name = announced_after(task, IN_GAUGE);
    if (name && strcmp(name, "metric") == 0 && !isnan(plunge_announced(task, "second_order_l_max")))
        return PLUNGE_OK;
    return check_announced_gauge(task, use, error);
}
