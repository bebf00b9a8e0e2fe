/* Teukolsky's equation, as the stepper sees it. */
#ifndef CORE_PHYSICS_TEUKOLSKY_STAGES_H
#define CORE_PHYSICS_TEUKOLSKY_STAGES_H

#include "slice.h"

/* Completes the slice's `way`. */
plunge_status make_stepper(kerr_slice *slice, plunge_error *error);

#endif
