#ifndef CORE_PHYSICS_FORCE_FORCE_SAMPLES_H
#define CORE_PHYSICS_FORCE_FORCE_SAMPLES_H

#include <plunge/force.h>

/* The errors of a real curve with clock x, plus its roughness. NULL without memory. */
double *errors_with_roughness(plunge_task *task, const plunge_curve *curve);

/* The same on circular orbits. */
double *circular_errors_with_roughness(plunge_task *task, const plunge_circular_curve *curve);

#endif
