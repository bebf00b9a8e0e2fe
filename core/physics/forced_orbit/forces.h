/* The forces on the particle as functions of its depth, and their sum for one binary. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_FORCES_H
#define CORE_PHYSICS_FORCED_ORBIT_FORCES_H

#include "profile.h"

typedef struct {
    profile functions;
    int gr_order;
    plunge_term *terms;
    size_t term_count;
} force_model;

/* Reads the variables of the module imr_forces, and the hole for which they were computed. */
plunge_status forces_init(force_model *forces, const plunge_results *results, int gr_order,
                          bool adds_errors, arena *memory, plunge_error *error);

static inline const plunge_hole *forces_hole(const force_model *forces) {
    return &forces->functions.hole;
}

typedef struct {
    double f_phi; /* covariant: dL/dtau */
    double f_r;   /* contravariant: f^r */
    double mu;    /* the mass over the bare mass */
} net_force;

net_force forces_at(const force_model *forces, double nu, double charge, double depth);

/* The refusal of a binary that does not fall at a depth outside the ISCO. It names the force terms
 * that push outwards there. */
plunge_status forces_refuse(const force_model *forces, double nu, double charge, double depth,
                            plunge_error *error);

#endif
