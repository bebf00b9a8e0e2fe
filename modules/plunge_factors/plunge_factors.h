/* What the two modules of this folder share. */
#ifndef MODULES_PLUNGE_FACTORS_PLUNGE_FACTORS_H
#define MODULES_PLUNGE_FACTORS_PLUNGE_FACTORS_H

#include <internal/binary.h>
#include <plunge/module.h>

/* The IMR model's forces on the plunge at order nu: those that circular orbits fix, and the shapes
 * of two more, whose sizes are sought. */
enum { KNOWN_FORCES, QUARTIC_F_R, TORQUE_SLOPE, TRIALS };

static const char *const TRIAL_NAMES[TRIALS] = {
    [KNOWN_FORCES] = "known", [QUARTIC_F_R] = "quartic", [TORQUE_SLOPE] = "slope"};

#endif
