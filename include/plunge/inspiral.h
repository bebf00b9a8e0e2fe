/* The forced orbit, plunge_orbit: the whole trajectory under a force, from r = 200 through the
 * inspiral, the transition and the plunge to the horizon (docs/inspiral.md). Here the unit is the
 * total mass M, and the small parameter is nu. */
#ifndef PLUNGE_INSPIRAL_H
#define PLUNGE_INSPIRAL_H

#include <plunge/results.h>
#include <plunge/worldline.h>

PLUNGE_BEGIN_INTERFACE

/* Direct solves start at this radius, or further in if a force term does not hold out to it. */
#define PLUNGE_FARTHEST_RADIUS 200.0

/* Forces that reach far are also sampled at so many radii from there outwards. They are
 * Chebyshev's nodes in 1/sqrt(r), and one polynomial in that carries a function to any radius. */
enum { PLUNGE_FAR_RADII = 7 };
#define PLUNGE_FAR_AXIS PLUNGE_CIRCULAR_AXIS "_far"
void plunge_far_radii(double radii[PLUNGE_FAR_RADII]);

/* The module imr_forces samples the forces at so many radii from the ISCO to there, and a narrow
 * force at up to the second number of times as many. */
enum { PLUNGE_FORCE_RADII = 128, PLUNGE_MOST_FORCE_FINENESS = 64 };

/* The orbit's clock z passes one unit in each panel. Panels share their first and last nodes. */
enum { PLUNGE_ORBIT_PANELS = 30, PLUNGE_PANEL_NODES = 12, PLUNGE_MOST_REFINEMENT = 2 };

/* This panel begins at the light ring. */
enum { PLUNGE_LIGHT_RING_PANEL = 18 };

typedef struct {
    double nu, charge; /* m1 m2/M^2, and lambda */
    int gr_order;      /* 1 or 2; with 0 gravity has no radiation reaction */
    int refinement;    /* multiplies the number of panels */
    bool adds_errors;  /* adds its error to every force, to show the effect */
} plunge_orbit_settings;

typedef struct plunge_orbit plunge_orbit;

/* From results that hold the variables of the module imr_forces. With a spin, both bodies have the
 * hole's. */
plunge_status plunge_orbit_new(const plunge_results *results, const plunge_orbit_settings *settings,
                               plunge_orbit **orbit, plunge_error *error);
void plunge_orbit_free(plunge_orbit *orbit);

/* Into how many parts each panel outside the ISCO had to be cut, to resolve the forces. The clock
 * and its nodes are the same whatever that is. */
size_t plunge_orbit_cuts(const plunge_orbit *orbit);

/* The clock at each node. */
const double *plunge_orbit_nodes(const plunge_orbit *orbit, size_t *count);

/* Each panel is one stretch. */
plunge_worldline plunge_orbit_worldline(const plunge_orbit *orbit);

/* u = t - r_star and phi count from the ISCO. T is the plunge's time, and NaN outside the ISCO. */
typedef struct {
    double r, T, u, phi, omega;
} plunge_orbit_point;

plunge_orbit_point plunge_orbit_at(const plunge_orbit *orbit, double z);

/* The clock at a time or radius that the orbit passes. */
double plunge_orbit_at_time(const plunge_orbit *orbit, double u);
double plunge_orbit_at_radius(const plunge_orbit *orbit, double r);

/* These two take a complex value at each node, as real and imaginary parts in pairs. The second
 * finds the clock at which its modulus peaks near the light ring. */
void plunge_orbit_interpolate(const plunge_orbit *orbit, const double *values, double z,
                              double value[2]);
plunge_status plunge_orbit_peak(const plunge_orbit *orbit, const double *values, double *z,
                                plunge_error *error);

/* The IMR model interpolates between direct solves in nu^(1/5), and in this function of the charge,
 * charge^2/(charge^2 + largest^2). With `largest` = 2 it is about the charge's share of the
 * force. */
double plunge_charge_share(double charge, double largest);

/* Its square root, with the charge's sign: for forces of odd order. */
double plunge_signed_charge_share(double charge, double largest);

/* It has at most this many nodes along each of those two. */
enum { PLUNGE_MOST_TABLE_NODES = 16 };

/* m2/m1, which is at most 1. */
double plunge_mass_ratio_of(double nu);

/* What follows is for the table with spins, whose arrays docs/files.md describes. */

/* Far away H_lm falls as this power of 1/r_p. */
static inline double plunge_amplitude_falloff(int l, int m) {
    return (l + (l + m) % 2) / 2.0;
}

/* The table is a polynomial in atanh(a). If 0 is among the rising nodes, there is one polynomial on
 * each side of it. This fills a weight for each node, for a point among them. */
void plunge_spin_weights(const double *nodes, size_t count, double point, double *weights);

/* The origin of time has four variants: 1 is with the stress, 2 with the remnant, and 3 with both.
 * This describes the array of its delays from the light ring, by variant, nu and charge. */
enum { PLUNGE_DELAY_VARIANTS = 4 };
plunge_array plunge_delay_array(const double *delays);

PLUNGE_END_INTERFACE

#endif
