/* Beside an axis that has a clock, a file gives the radii, for whoever plots it. The framework
 * knows no physics, so core/physics/curves defines this function. */
#ifndef CORE_FRAMEWORK_FILES_RADII_H
#define CORE_FRAMEWORK_FILES_RADII_H

#include <plunge/store.h>

void radii_of_axis(const plunge_results *results, const plunge_variable *axis, double *radii);

#endif
