/* The torque on circular orbits, dL/dtau, from the flux that the waves carry. */
#ifndef MODULES_IMR_FORCES_FLUX_H
#define MODULES_IMR_FORCES_FLUX_H

#include <plunge/module.h>

/* One field's energy flux, through infinity and the horizon. The far curves may be empty. */
typedef struct {
    const plunge_hole *hole;
    plunge_circular_curve near[2], far[2];
} circular_flux;

/* The name is "gw_flux", or "flux" for the scalar field's. */
plunge_status flux_load(const plunge_task *task, const char *name, circular_flux *flux,
                        plunge_error *error);

/* Whether the module inspiral has solved for this term, as the scalar field's, with its flux. */
bool is_solved_on_circles(const plunge_results *inputs, const plunge_term *term);

/* -u^t Edot/Omega. */
plunge_estimate flux_torque(const circular_flux *flux, double r);

#endif
