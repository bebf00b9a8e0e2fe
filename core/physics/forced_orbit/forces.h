/* The forces on the particle as functions of its depth, summed for one binary. */
#ifndef CORE_PHYSICS_FORCED_ORBIT_FORCES_H
#define CORE_PHYSICS_FORCED_ORBIT_FORCES_H

#include "profile.h"

typedef struct {
    profile functions;
    int gr_order;
    plunge_term *terms;
    size_t term_count;
} force_model;

plunge_status forces_init(force_model *forces, const plunge_results *results, int gr_order,
                          bool adds_errors, arena *memory, plunge_error *error);

/* The covariant f_phi = dL/dtau, the contravariant f^r, and the mass over the bare mass. */
typedef struct {
    double f_phi, f_r, mu;
} net_force;

net_force forces_at(const force_model *forces, double nu, double charge, double depth);

/* Names the terms that hold the orbit up at a depth outside the ISCO. */
plunge_status forces_refuse(const force_model *forces, double nu, double charge, double depth,
                            plunge_error *error);

#endif
