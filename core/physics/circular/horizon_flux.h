/* The gravitational flux through the horizon of a spinning hole. */
#ifndef CORE_PHYSICS_CIRCULAR_HORIZON_FLUX_H
#define CORE_PHYSICS_CIRCULAR_HORIZON_FLUX_H

#include <plunge/teukolsky.h>

/* From psi at the horizon, for each l of the problem with its spare ones, fills the flux of +m and
 * -m in each spheroidal harmonic up to l_max. Both arrays begin at the lowest l. The field's
 * frequency is omega. */
plunge_status find_horizon_fluxes(const plunge_kerr_problem *problem, double omega,
                                  const double _Complex *psi, double *fluxes, plunge_error *error);

#endif
