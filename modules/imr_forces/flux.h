/* The torque g of gravitational waves, dL/dtau per nu, from the flux that they carry. */
#ifndef MODULES_IMR_FORCES_FLUX_H
#define MODULES_IMR_FORCES_FLUX_H

#include <plunge/module.h>

/* The energy flux of circular orbits. */
typedef struct {
    const plunge_hole *hole;
    plunge_circular_curve infinity, horizon;
} circular_flux;

plunge_status flux_load(const plunge_task *task, circular_flux *flux, plunge_error *error);

/* The sum of both, and the torque that follows. */
plunge_estimate flux_at(const circular_flux *flux, double r);
plunge_estimate flux_torque(const circular_flux *flux, double r);

/* The stand-in inside the ISCO, from the waves of the geodesic plunge. It is scaled to meet the
 * circular value at T[0] = 0. `g` must start as zeros. */
plunge_status torque_on_plunge(const plunge_task *task, plunge_estimate at_isco, const double *T,
                               size_t count, plunge_estimate *g, plunge_error *error);

#endif
