/* For a module that knows its force's traits in `check`, before any work. */
#ifndef INTERNAL_FORCE_TRAITS_H
#define INTERNAL_FORCE_TRAITS_H

#include <plunge/force.h>

/* Refuses traits that are out of range, or that contradict each other or the term's order. */
plunge_status check_force_traits(const plunge_hole *hole, int order,
                                 const plunge_force_traits *traits, plunge_error *error);

/* plunge_announce_plunge_only announces this. */
#define PLUNGE_ONLY_ANNOUNCEMENT "has_force_only_on_plunge"

#endif
