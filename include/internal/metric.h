/* The metric perturbation of a unit mass in Lorenz gauge, and its self-force (docs/metric.md). */
#ifndef INTERNAL_METRIC_H
#define INTERNAL_METRIC_H

#include <plunge/teukolsky.h>
#include <plunge/text.h>

enum { METRIC_MOST_NODES = 32 };

/* No result is given if the gauge condition is violated by this share of the field's gradient. That
 * is far above a sound run's violation, and a growing mode soon reaches it. */
static const double METRIC_MOST_VIOLATION = 1e-2;

/* Some modes with m >= 0, and how to solve for them. With a spin they are the l of one m. */
typedef struct {
    const plunge_hole *hole;
    const plunge_lm *modes;
    int count;
    int spare_count; /* of these, the last are carried only because the spin couples them */
    double gauge;    /* the k of the monopole's gauge; 0 is Lorenz's, and a spin needs that */
    plunge_resolution resolution; /* the charges need two cells or more on each side */
    double near_scale, far_radius, outer_crowding, inner_crowding; /* as in plunge_kerr_problem */
    int far_cells; /* of the outer cells, those that cut up the one beyond far_radius */
    plunge_solver solver;
    double tolerance; /* of a stationary solve, as a share of the field; 0 is to rounding */
} metric_problem;

/* Without spin each mode stands alone. A *group* is as many of each parity as fill the widest SIMD
 * lanes, and they are the next in the order of l and then m. Returns how many there are. */
enum { METRIC_GROUP_SIZE = 16 };
int metric_mode_group(int index, int l_max, plunge_lm modes[METRIC_GROUP_SIZE]);

/* What +m and -m of one mode add at the particle. After h_uu come the other components of h that
 * the equator allows, in ingoing coordinates: vv, vr, v phi, rr, r phi, phi phi and theta theta.
 * The last two are the acceleration's f_phi and f^r. */
enum { METRIC_H_UU, METRIC_TORQUE = 8, METRIC_RADIAL, METRIC_QUANTITIES };

/* A row of results begins with these. The gauge condition is violated by the root of the ratio of
 * the first two, which are integrals over the slice. The rest are zero unless the modes have l <= 1
 * and m = 0: what is added to the hole's mass and angular momentum, and their jumps at the
 * particle.
 */
enum {
    METRIC_VIOLATION_SQUARED,
    METRIC_GRADIENT_SQUARED,
    METRIC_HOLE_MASS,
    METRIC_HOLE_SPIN,
    METRIC_MASS_JUMP,
    METRIC_SPIN_JUMP,
    METRIC_ROW_HEAD
};

/* After them come the quantities of each mode but the spare ones. */
static inline size_t metric_row_size(const metric_problem *problem) {
    return METRIC_ROW_HEAD + (size_t)METRIC_QUANTITIES * (problem->count - problem->spare_count);
}

/* Fills one row on a circular orbit. It shapes the mesh itself, and chooses the numbers of cells
 * that are zero. The item, which may be NULL, only says when to stop. */
plunge_status metric_on_circle(const metric_problem *problem, double radius, plunge_item *item,
                               double *row, plunge_error *error);

/* Fills a row at each x of the samples, on the plunge without spin. `changes` takes their
 * difference from a run with two nodes fewer and two thirds of the steps. */
plunge_status metric_on_plunge(const metric_problem *problem, const plunge_kerr_samples *samples,
                               plunge_item *item, double *rows, double *changes,
                               plunge_error *error);

/* The same at each T, through the ringdown. In place of a mode's first two quantities are the real
 * and imaginary parts of its H, as plunge_kerr_radiate defines that. */
plunge_status metric_waves(const metric_problem *problem, const plunge_kerr_samples *samples,
                           plunge_item *item, double *rows, double *changes, plunge_error *error);

#endif
