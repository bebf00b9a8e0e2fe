/* The energy that a body on a circular, equatorial orbit of a spinning hole radiates, from a table
 * (docs/fluxes.md). These functions are in the library plunge_waveform. */
#ifndef PLUNGE_FLUXES_H
#define PLUNGE_FLUXES_H

#include <plunge/store.h>

PLUNGE_BEGIN_INTERFACE

typedef enum {
    /* Gravitational waves, per epsilon^2. A horizon that gives up energy has a negative flux. */
    PLUNGE_FLUX_GW_INFINITY,
    PLUNGE_FLUX_GW_HORIZON,
    /* Scalar waves, per (epsilon lambda)^2. */
    PLUNGE_FLUX_SCALAR_INFINITY,
    PLUNGE_FLUX_SCALAR_HORIZON,
    /* Phi. At a fixed M Omega and chi1, gravity's flux at infinity is nu^2 (1 + nu Phi) times the
     * first of these. */
    PLUNGE_FLUX_SECOND_ORDER
} plunge_flux_kind;

/* Threads may share one. */
typedef struct plunge_flux_table plunge_flux_table;

/* From the shipped results, which plunge_results_read gives for a NULL path, or from those of a
 * deck with [fluxes]. The results may then be freed. */
plunge_status plunge_flux_table_new(const plunge_results *results, plunge_flux_table **table,
                                    plunge_error *error);
void plunge_flux_table_free(plunge_flux_table *table);

/* One kind of flux on `count` orbits, and its absolute errors unless `errors` is NULL. A negative
 * spin is retrograde, and radii are Boyer and Lindquist's, in units of the mass. Refuses a spin
 * outside the table, and a radius inside the ISCO or beyond 1e6. */
plunge_status plunge_fluxes(const plunge_flux_table *table, plunge_flux_kind kind,
                            const double *spins, const double *radii, size_t count, double *values,
                            double *errors, plunge_error *error);

PLUNGE_END_INTERFACE

#endif
