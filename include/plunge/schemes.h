/* The scheme with which an item must carry on. A state that an earlier release saved half done
 * fits only that release's method and mesh. Each function takes what a fresh item would use, and
 * returns it unless the saved state needs otherwise. The item is NULL while it is being planned. */
#ifndef PLUNGE_SCHEMES_H
#define PLUNGE_SCHEMES_H

#include <plunge/field.h>

PLUNGE_BEGIN_INTERFACE

/* The method, where the deck leaves the choice to the module. */
plunge_method plunge_item_method(const plunge_item *item, plunge_method fresh);

/* Whether the item makes the coarser run that estimates its error. */
bool plunge_item_estimates_error(const plunge_item *item, bool fresh);

/* The automatic resolution of one l of gravity's waves on the geodesic plunge. */
plunge_resolution plunge_item_H1_resolution(const plunge_item *item, int l,
                                            plunge_resolution fresh);

PLUNGE_END_INTERFACE

#endif
