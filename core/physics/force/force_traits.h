#ifndef CORE_PHYSICS_FORCE_FORCE_TRAITS_H
#define CORE_PHYSICS_FORCE_FORCE_TRAITS_H

#include <internal/force_traits.h>

/* Finds a term that was given before. */
plunge_status find_term(const plunge_task *task, const char *name, plunge_term *term,
                        plunge_error *error);

/* A term whose circular orbits end early is known only that far, which becomes its largest_radius.
 * It is refused if its traits promise more. */
plunge_status note_last_radius(plunge_task *task, const plunge_term *term, double last,
                               plunge_error *error);

#endif
