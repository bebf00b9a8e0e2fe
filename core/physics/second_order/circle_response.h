/* How one m of a circular orbit's field responds to a small change of the orbit.
 *
 * The changed equation is applied to the unchanged field. The defect that this leaves is the source
 * of the response, so one factorisation serves for all. The mesh follows the particle, and a
 * response is the change at each node. */
#ifndef CORE_PHYSICS_SECOND_ORDER_CIRCLE_RESPONSE_H
#define CORE_PHYSICS_SECOND_ORDER_CIRCLE_RESPONSE_H

#include "circle_field.h"

/* Per unit of a small number, in which central differences take the given step. */
typedef struct {
    double step;
    double along;  /* the radius moves by this along the geodesics, */
    double pushed; /* and then by this at a fixed frequency */
    /* If this is not NULL, the orbit drifts at dr/dtau = 1. It is what find_slopes_in_radius gives.
     */
    const double *slopes;
} orbit_change;

typedef struct {
    solver_of_m solver;
    double *psi;            /* the unchanged field */
    double *trial, *source; /* room */
} responder;

/* The caller first makes the solver, and afterwards fills psi. */
plunge_status responder_init(responder *self, plunge_error *error);

/* The load is a further source. Its rows may be NULL. The response must start as zero. */
plunge_status find_response(responder *self, orbit_change change, weak_source load,
                            double *response, plunge_error *error);

/* The derivatives along the geodesics: `slopes` takes those of psi and of its momenta, and `bend`
 * the second of psi. Both must start as zero. */
plunge_status find_slopes_in_radius(responder *self, double *slopes, double *bend,
                                    plunge_error *error);

/* Adds a factor times the change of r Z to a field of the gauge's rows. */
plunge_status add_violation_of(responder *self, orbit_change change, const double *response,
                               double factor, double *violation, plunge_error *error);

#endif
