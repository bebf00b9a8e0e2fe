/* Carries on with the evolutions that earlier releases began. */
#ifndef CORE_PHYSICS_MASTER_RELEASE_1_0_H
#define CORE_PHYSICS_MASTER_RELEASE_1_0_H

#include "core/numerics/stepping/walk.h"
#include "mesh.h"

/* The saver of an item, which may be NULL, with its saved state in today's form. */
plunge_status master_saver(plunge_item *item, arena *memory, walk_saver *saver,
                           plunge_error *error);

/* The causal mesh on which that saver's solution lies. */
causal_layout causal_layout_of(const walk_saver *saver);

#endif
