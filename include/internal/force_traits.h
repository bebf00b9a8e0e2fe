/* For a module that knows its force's traits in `check`, before any work. */
#ifndef INTERNAL_FORCE_TRAITS_H
#define INTERNAL_FORCE_TRAITS_H

#include <plunge/force.h>

/* Refuses traits that are out of range, or that contradict each other or the term's order. */
plunge_status check_force_traits(const plunge_hole *hole, int order,
                                 const plunge_force_traits *traits, plunge_error *error);

/* The terms exist only after their modules' work, which may be long. So in `check` a module names a
 * force that depends on the gauge. The second is plunge_results_check_gauge, for a later `check`.
 */
plunge_status announce_gauge_force(plunge_task *task, const char *name, plunge_error *error);
plunge_status check_announced_gauge(const plunge_task *task, const char *use, plunge_error *error);

/* Likewise check_wave_terms, which lets the force of [metric] pass beside [second_order]. */
plunge_status check_announced_wave_terms(const plunge_task *task, const char *use,
                                         plunge_error *error);

/* The force that was named to plunge_announce_plunge_only, or NULL. */
const char *announced_plunge_only(const plunge_task *task);

#endif
