/* The forces on the particle as functions of its depth, and their sum for one binary
 * (docs/inspiral.md). */
#ifndef CORE_PHYSICS_FORCED_ORBIT_FORCES_H
#define CORE_PHYSICS_FORCED_ORBIT_FORCES_H

#include "profile.h"

/* The profile holds the functions of gravity, and then those of each force term. */
enum {
    FORCE_G,
    FORCE_G_SECOND,
    FORCE_F_R_SECOND,
    FORCE_SPIN_EXPONENT,
    FORCE_F_R_THIRD,
    FORCE_EXPONENT_THIRD,
    GRAVITY_FUNCTIONS
};
enum { TERM_F_PHI, TERM_F_R, TERM_MASS, TERM_OMEGA_SHIFT, FUNCTIONS_PER_TERM };

typedef struct {
    plunge_term term;
    plunge_force_traits traits;
} force_term;

typedef struct {
    profile functions;
    int gr_order;
    bool has_own_second_order; /* results before release 1.4 have a fitted one */
    double start_radius;       /* of the orbit's panels outside the ISCO, but for the far ones */
    bool reaches_far;          /* beyond PLUNGE_FARTHEST_RADIUS */
    size_t fineness;           /* its samples on circular orbits, over PLUNGE_FORCE_RADII */
    /* The spin exponent at the ISCO, less its value when both bodies have the hole's spin. */
    double unequal_spins_exponent;
    /* A term that is gravity's self-force is not among the terms: it is gravity's own functions. */
    force_term *terms;
    size_t term_count;
    bool shifts_omega; /* some term's f^r changes the Omega to which the torques respond */
    bool has_self_force;
    double self_force_radial_falloff;
    bool may_be_rough; /* it has a term other than the scalar field's, which is smooth */
} force_model;

/* Reads what the results say of the terms and of the orbit's start. It sets all but the functions,
 * the fineness and `reaches_far`. */
plunge_status forces_read_terms(force_model *forces, const plunge_results *results, int gr_order,
                                arena *memory, plunge_error *error);

static inline size_t forces_function_count(const force_model *forces) {
    return GRAVITY_FUNCTIONS + FUNCTIONS_PER_TERM * forces->term_count;
}

/* The variable that holds a function, and its power of v. */
plunge_name forces_variable(const force_model *forces, size_t function, int *power);

/* Whether the orbit feels the function, at its order in GR. */
bool forces_use(const force_model *forces, size_t function);

/* Reads the variables of the module imr_forces, and the hole for which they were computed. Both
 * bodies then have the hole's spin. */
plunge_status forces_init(force_model *forces, const plunge_results *results, int gr_order,
                          bool adds_errors, arena *memory, plunge_error *error);

static inline const plunge_hole *forces_hole(const force_model *forces) {
    return &forces->functions.hole;
}

/* The fineness of forces that are sampled along this axis, and cells that hold all their detail. */
size_t forces_fineness(const plunge_results *results, const char *axis);
profile_cells forces_cells(const plunge_results *results, size_t fineness);

/* What the functions are multiplied by. */
typedef struct {
    double nu, charge;
    bool is_imaginary; /* the charge's square is negative */
    double guarded_nu; /* for the second order */
} force_strengths;

/* Sets the last of those. */
void forces_guard(const force_model *forces, force_strengths *strengths);

typedef struct {
    double f_phi; /* covariant: dL/dtau */
    double f_r;   /* contravariant: f^r */
} net_force;

net_force forces_at(const force_model *forces, const force_strengths *strengths, double depth,
                    double r);

/* The same at up to MOST_POINTS depths, which may not fall. */
void forces_at_points(const force_model *forces, const force_strengths *strengths, int count,
                      const double *depths, const double *radii, net_force *net);

/* An orbit may start where the terms leave at least this share of gravity's torque. */
#define LEAST_TORQUE 0.4

/* The net torque over gravity's, on a circular orbit. */
double forces_share_left(const force_model *forces, const force_strengths *strengths, double r);

/* Whether the terms leave that much there, and are yet too weak to spoil a circular orbit. */
bool forces_are_steady(const force_model *forces, const force_strengths *strengths, double r,
                       double least_share);

/* The mass over the bare mass. */
double forces_mass_at(const force_model *forces, const force_strengths *strengths, double depth,
                      double r);

/* -f_phi at the ISCO, as if both bodies had the hole's spin. It sets the orbit's clock, whose nodes
 * are then those of the fast model's table whatever the two spins are. */
double forces_kappa(const force_model *forces, force_strengths strengths);

/* The refusal of a binary that does not fall at a radius outside the ISCO. It names the force terms
 * that push outwards there. */
plunge_status forces_refuse(const force_model *forces, const force_strengths *strengths, double r,
                            plunge_error *error);

#endif
