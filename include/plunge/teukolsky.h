/* The solver for a spinning hole (docs/spin.md). It solves Teukolsky's equation
 *
 *   M psi_tt + 2 B psi_tr - (C psi_r)_r + (G + B') psi_t + 2 K psi_r + (V + K' + Lambda) psi =
 * source
 *
 * where t stands for tau and r for rho = 1/r, for one m with all its l at once. The field of spin
 * weight s is rho Delta^-s times the sum of psi_lm sY_lm(theta, phi_in), in spherical harmonics.
 * psi and its source each carry a factor exp(-i m phi_in) of the particle, which is left out.
 *
 * Each struct begins with its own size, so that it can grow. Zeros are good defaults. */
#ifndef PLUNGE_TEUKOLSKY_H
#define PLUNGE_TEUKOLSKY_H

#include <plunge/field.h>
#include <plunge/inspiral.h>
#include <plunge/kerr.h>

PLUNGE_BEGIN_INTERFACE

/* What a source may depend on. */
typedef struct {
    size_t size;
    const plunge_hole *hole;
    const plunge_kerr_particle *particle;
    int l, m;
    double Y[3]; /* the harmonics of spin weight 0, -1 and -2, at theta = pi/2 and phi = 0 */
} plunge_kerr_mode;

/* A source at the particle acts on a test function of tau and rho as the sum of c_jk times its
 * j-th derivative along tau and k-th along rho. */
enum {
    PLUNGE_C00,
    PLUNGE_C10,
    PLUNGE_C01,
    PLUNGE_C20,
    PLUNGE_C11,
    PLUNGE_C02,
    PLUNGE_SOURCE_TERMS
};

typedef struct {
    size_t size;
    const char *name;
    int spin_weight; /* 0, -1 or -2. With 0, the field is even about the equator */
    /* Sets those c that are not zero. With spin weight 0 that may only be PLUNGE_C00. */
    void (*source)(const plunge_kerr_mode *mode, double _Complex *c, const void *context);
    double (*potential)(double rho, const void *context); /* optional; it adds to V */
    const void *context;
} plunge_kerr_field;

/* A unit scalar charge, and (r - i a cos theta)^4 psi_4 of a unit mass. */
extern const plunge_kerr_field plunge_kerr_scalar, plunge_kerr_gravity;

/* The solution at one time. Each array holds `count` multipoles, up to the problem's l_max. */
typedef struct {
    size_t size;
    const plunge_kerr_particle *particle; /* NULL once it has crossed the horizon */
    int m;
    size_t count;
    const int *l;
    const double *Y; /* of the field's spin weight, at the particle */
    /* psi and its derivatives at the particle: the means of the two sides. */
    const double _Complex *at_particle, *along_tau, *along_rho;
    const double _Complex *at_infinity, *at_horizon;
    const double _Complex *strain; /* the h whose second derivative along u is 2 psi at infinity */
} plunge_kerr_slice;

/* What +m and -m of one multipole of the slice add to the scalar field at the particle, and to its
 * gradient in ingoing coordinates. */
void plunge_kerr_add_scalar_mode(const plunge_kerr_slice *slice, size_t index,
                                 double sums[PLUNGE_SCALAR_QUANTITIES]);

/* Which modes to solve, how, and what to note down of each slice. */
typedef struct {
    size_t size;
    const plunge_hole *hole;
    const plunge_kerr_field *field;
    int m, l_max;
    int spare_l;                  /* more l that are carried, since the spin couples them */
    plunge_resolution resolution; /* its outer cells include the one that reaches infinity */
    plunge_solver solver;
    /* Outer cells grow in proportion to r - r_p + near_scale, out to far_radius. The defaults suit
     * the plunge. A crowding kappa narrows a side's cells at the particle by kappa/sinh(kappa). */
    double near_scale, far_radius, outer_crowding, inner_crowding;
    /* A stage is solved in passes, until they leave this share of the field. The default is 1e-13,
     * since the strain is a double integral and gathers their errors. On a circular orbit the
     * default is rounding, and each wave then settles to its own digits. */
    double pass_tolerance;
    size_t row_size;
    void (*observe)(const plunge_kerr_slice *slice, double *row,
                    const void *context); /* row is 0 */
    const void *context;
} plunge_kerr_problem;

/* The relative cost of one step, for an item's plan. */
double plunge_kerr_step_cost(const plunge_kerr_problem *problem);

/* Solves for a circular orbit outside the light ring, and fills one row. */
plunge_status plunge_kerr_solve_circular(const plunge_kerr_problem *problem, double radius,
                                         double *row, plunge_error *error);

/* The way along any equatorial worldline, in legs that may each have a clock of their own. */
typedef struct {
    size_t size;
    /* Sets the particle's members from r to proper_rate. Within a leg they must be smooth. */
    void (*at)(double time, size_t leg, plunge_kerr_particle *particle, const void *context);
    const void *context;
    size_t leg_count;
    const size_t *steps; /* by leg */
    const double *times; /* leg after leg, steps + 1 rising times for each */
    /* If the last leg ends at the horizon, the ringdown may follow, to these times of tau since.
     * The frame keeps turning as the particle last did. */
    size_t ringdown_steps;
    const double *ringdown_times;
} plunge_kerr_path;

/* Starts from the stationary solution, and fills a row there and one after each step. With an item,
 * which may be NULL, it reports progress and is checkpointed. An item holds one evolution. */
plunge_status plunge_kerr_follow(const plunge_kerr_problem *problem, const plunge_kerr_path *path,
                                 plunge_item *item, double *rows, plunge_error *error);

/* Where rows are wanted on the geodesic plunge. */
typedef struct {
    size_t size;
    const double *times; /* rising */
    size_t time_count;
    const double *tolerances; /* optional, one for each time: refine until no change is larger */
} plunge_kerr_samples;

/* Fills a row of the problem's `observe` at each x of the samples. Unless `changes` is NULL, it
 * takes their difference from a run with one node and two spare l fewer and two thirds of the
 * steps, which bounds their error. The item is as above. */
plunge_status plunge_kerr_evolve(const plunge_kerr_problem *problem,
                                 const plunge_kerr_samples *samples, plunge_item *item,
                                 double *rows, double *changes, plunge_error *error);

/* The same for the waves, through the ringdown, at each T of the samples. It needs no `observe`. A
 * row holds the real and imaginary parts of H_lm = h_lm exp(i m phi_p) for each l, where h is the
 * strain at u = t - r_star(r_p), and t and phi_p are Boyer and Lindquist's. */
plunge_status plunge_kerr_radiate(const plunge_kerr_problem *problem,
                                  const plunge_kerr_samples *samples, plunge_item *item,
                                  double *rows, double *changes, plunge_error *error);

/* The waves of a forced orbit, with resolution.steps steps from node to node. It fills such a row
 * at each node up to the light ring's. Then comes a row for each of the rising times, which count u
 * from the light ring; there phi_p keeps its value at the light ring. */
plunge_status plunge_kerr_radiate_on_orbit(const plunge_kerr_problem *problem,
                                           const plunge_orbit *orbit, const double *times,
                                           size_t time_count, plunge_item *item, double *rows,
                                           plunge_error *error);

/* One item may call that for each m in rising order, and is saved as it goes. This is the m to
 * begin with: 1, or the one under way when it was saved. */
int plunge_kerr_resumed_m(plunge_item *item);

PLUNGE_END_INTERFACE

#endif
