/* The forced orbit, plunge_orbit: the whole trajectory under a force, from r = 200 through the
 * inspiral, the transition and the plunge to the horizon (docs/inspiral.md). Here the unit is the
 * total mass M, and the small parameter is nu. */
#ifndef PLUNGE_INSPIRAL_H
#define PLUNGE_INSPIRAL_H

#include <plunge/results.h>
#include <plunge/worldline.h>

PLUNGE_BEGIN_INTERFACE

#define PLUNGE_FARTHEST_RADIUS 200.0

/* The orbit's clock z passes one unit in each panel. Panels share their first and last nodes. */
enum { PLUNGE_ORBIT_PANELS = 30, PLUNGE_PANEL_NODES = 12, PLUNGE_MOST_REFINEMENT = 2 };

typedef struct {
    double nu, charge; /* m1 m2/M^2, and lambda */
    int gr_order;      /* 1 or 2; with 0 gravity has no radiation reaction */
    int refinement;    /* multiplies the number of panels */
    bool adds_errors;  /* adds its error to every force, to show the effect */
} plunge_orbit_settings;

typedef struct plunge_orbit plunge_orbit;

/* From results that hold the variables of the module imr_forces. Refuses a hole with spin. */
plunge_status plunge_orbit_new(const plunge_results *results, const plunge_orbit_settings *settings,
                               plunge_orbit **orbit, plunge_error *error);
void plunge_orbit_free(plunge_orbit *orbit);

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

PLUNGE_END_INTERFACE

#endif
