/* Teukolsky's equation, as the stepper sees it. */
#ifndef CORE_PHYSICS_TEUKOLSKY_STAGES_H
#define CORE_PHYSICS_TEUKOLSKY_STAGES_H

#include "slice.h"

/* Their equation is the slice. */
extern const dirk_operations TEUKOLSKY_STAGES;

/* Stops the mesh and drops its inner cells, once the particle is at the horizon. */
plunge_status begin_ringdown(kerr_slice *slice, plunge_error *error);

#endif
