#ifndef CORE_PHYSICS_FORCE_ISCO_FIT_H
#define CORE_PHYSICS_FORCE_ISCO_FIT_H

#include <plunge/force.h>

/* plunge_fit_near_isco, for any hole. The fit is in x, so only the messages need the hole. */
plunge_status fit_near_isco(const plunge_hole *hole, const plunge_curve *curve,
                            plunge_isco_fit *fit, plunge_error *error);

/* The smallest radius whose samples are fitted. */
double isco_fit_last_radius(const plunge_hole *hole);

#endif
