/* The master equations of a slice, as the stepper sees them: y' = A y + b, where y holds one chain
 * after another. */
#ifndef CORE_PHYSICS_MASTER_STAGES_H
#define CORE_PHYSICS_MASTER_STAGES_H

#include "slice.h"

/* The `equation` that these operations take is the slice. */
extern const dirk_operations MASTER_STAGES;

#endif
