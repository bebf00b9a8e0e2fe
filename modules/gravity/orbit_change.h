/* How one force term moves the particle off the geodesic plunge. H2 is the change of H that
 * follows. */
#ifndef MODULES_GRAVITY_ORBIT_CHANGE_H
#define MODULES_GRAVITY_ORBIT_CHANGE_H

#include <plunge/field.h>

enum { OMEGA_1, RDOT_1, DELTA_E, DELTA_L, MASS_1, CORRECTIONS };

typedef struct {
    const plunge_hole *hole;
    plunge_curve curves[CORRECTIONS]; /* the mass has no samples if it does not change */
} orbit_correction;

plunge_status orbit_correction_load(const plunge_task *task, const plunge_term *term,
                                    orbit_correction *correction, plunge_error *error);

/* The context is an orbit_correction. */
plunge_orbit_change orbit_change_at(plunge_point point, const void *context);

/* The largest of the curves' relative errors. */
double orbit_correction_error(const orbit_correction *correction);

#endif
