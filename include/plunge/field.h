/* The master-equation solver that all field modules share (docs/numerics.md). It solves
 *
 *   (-d^2/dt^2 + d^2/dr*^2 - f U/r^2) psi = (G + dK/dt) delta(r* - r*_p)
 *                                           + (1 - beta^2) J0 delta'(r* - r*_p)
 *
 * for all the m of one l at once. psi, G, K and J0 each carry a factor exp(-i m phi_p), which is
 * left out everywhere below: psi = R exp(-i m phi_p). */
#ifndef PLUNGE_FIELD_H
#define PLUNGE_FIELD_H

#include <plunge/complex.h>
#include <plunge/extended.h>
#include <plunge/module.h>
#include <plunge/stepping.h>
#include <plunge/worldline.h>

PLUNGE_BEGIN_INTERFACE

typedef struct {
    double _Complex G, K, J0;
} plunge_source;

typedef enum { PLUNGE_EVEN, PLUNGE_ODD } plunge_parity; /* of l + m */

typedef struct {
    const char *name;
    plunge_parity parity;
    double (*potential)(int l, double sigma, const void *context); /* U at sigma = 2/r */
    plunge_source (*source)(const plunge_harmonic *mode, const plunge_particle *particle,
                            const void *context);
    const void *context;
} plunge_field;

/* A unit scalar charge, with phi the sum of psi Y_lm / r, and the gravity of a unit mass. */
extern const plunge_field plunge_scalar_field, plunge_zerilli_field, plunge_regge_wheeler_field;

/* Zerilli's for even modes, and Regge and Wheeler's for odd ones. */
const plunge_field *plunge_gravity_field(plunge_parity parity);

/* One mode on one slice. */
typedef struct {
    plunge_harmonic harmonic;
    double _Complex at_particle;              /* the mean of the two sides */
    double _Complex outer_slope, inner_slope; /* dR/dsigma beside the particle, along the slice */
    double _Complex at_infinity, at_horizon;  /* NaN on the causal mesh */
} plunge_reading;

/* The solution at one time. */
typedef struct plunge_slice plunge_slice;
const plunge_particle *plunge_slice_particle(const plunge_slice *slice);
size_t plunge_slice_mode_count(const plunge_slice *slice);
plunge_reading plunge_slice_read(const plunge_slice *slice, size_t mode);

/* The moduli of R's Chebyshev coefficients, cell by cell from the outer edge to the horizon. */
void plunge_slice_spectrum(const plunge_slice *slice, size_t mode, double *moduli);

/* What +m and -m add to the scalar field at the particle and to its gradient in ingoing
 * coordinates, averaged over the two sides. */
enum { PLUNGE_PHI, PLUNGE_GRAD_V, PLUNGE_GRAD_R, PLUNGE_GRAD_PHI, PLUNGE_SCALAR_QUANTITIES };
void plunge_add_scalar_mode(const plunge_reading *reading, const plunge_particle *particle,
                            double sums[PLUNGE_SCALAR_QUANTITIES]);

/* The waveform amplitude H_lm of a Zerilli or Regge-Wheeler mode. */
double _Complex plunge_strain_amplitude(const plunge_reading *reading);

typedef enum {
    PLUNGE_MESH_RADIATIVE, /* to null infinity, through the ringdown: for waves */
    PLUNGE_MESH_CAUSAL,    /* only what can reach the particle: for a self-force */
    PLUNGE_MESH_REFINED,   /* the paper's: to null infinity, refined analytically at the particle */
    PLUNGE_MESH_INSPIRAL,  /* to null infinity, for a particle that starts far out */
    PLUNGE_MESH_STATIC,    /* to null infinity, for a circular orbit */
    PLUNGE_MESH_CLOSE      /* radiative, but fine beside the particle at all times: for high l */
} plunge_mesh;

typedef enum {
    PLUNGE_STEPS_RINGDOWN,    /* in T: short during the plunge, nearly even after it */
    PLUNGE_STEPS_STEEP_START, /* in T: the same, for a source that diverges at the ISCO */
    PLUNGE_STEPS_CROWDED,     /* in x: even at first, and crowded towards the end */
    PLUNGE_STEPS_GEOMETRIC    /* in x: the paper's rule, each a fixed share of 1 - sigma_p */
} plunge_step_rule;

/* Fills `count` times from `first` to `last`, spaced by the rule. */
void plunge_spaced_times(plunge_step_rule rule, double first, double last, size_t count,
                         double *times);

typedef struct {
    int outer_cells, inner_cells, nodes, steps;
} plunge_resolution;

/* Entries for a module's options: the mesh, and then the steps too. */
/* clang-format off */
#define PLUNGE_MESH_OPTIONS(least_outer, least_inner, least_nodes, most_nodes)                     \
    {"outer_cells", PLUNGE_INTEGER, "auto", least_outer, 64, 0, 0, "cells outside the particle"},  \
    {"inner_cells", PLUNGE_INTEGER, "auto", least_inner, 64, 0, 0, "cells inside the particle"},   \
    {"nodes", PLUNGE_INTEGER, "auto", least_nodes, most_nodes, 0, 0,                               \
     "Chebyshev polynomials in each cell"}
#define PLUNGE_RESOLUTION_OPTIONS(least_outer)                                                     \
    PLUNGE_MESH_OPTIONS(least_outer, 1, 6, 112),                                                   \
    {"steps", PLUNGE_INTEGER, "auto", 24, 200000, 0, 0, "time steps"}
/* clang-format on */

/* `automatic`, but for those of the options that are set. */
plunge_resolution plunge_deck_resolution(const plunge_task *task, plunge_resolution automatic);

/* Whether the deck sets any of those options, or the method. */
bool plunge_deck_sets_scheme(const plunge_task *task);

/* The relative cost of evolving that many m, for an item's plan. */
double plunge_evolution_cost(plunge_resolution resolution, size_t m_count);

plunge_solver plunge_deck_solver(const plunge_task *task);

/* Whether the task is to use the solver of teukolsky.h and not this one, as it must with a spin. */
bool plunge_deck_solves_teukolsky(const plunge_task *task);

/* The same for the whole signal. In a sweep it takes Teukolsky's at a = 0 too, so that its table is
 * smooth in the spin. */
bool plunge_imr_solves_teukolsky(const plunge_task *task);

/* Which modes to solve, how, and what to note down of each slice. Zeros are good defaults. */
typedef struct {
    const plunge_field *field;
    int l;
    const int *m; /* NULL: every m >= 0 of the field's parity, rising */
    size_t m_count;
    plunge_resolution resolution;
    plunge_solver solver;
    size_t row_size;
    void (*observe)(const plunge_slice *slice, double *row, const void *context); /* row is zero */
    const void *context;
} plunge_problem;

/* Solves for a circular orbit of radius r > 3, and fills one row. */
plunge_status plunge_solve_circular(const plunge_problem *problem, double radius, double *row,
                                    plunge_error *error);

/* How to follow the plunge. It starts from the stationary solution just before `start`. */
typedef struct {
    plunge_mesh mesh;
    plunge_step_rule step_rule;
    double start;        /* in the rule's clock, no later than times[0] */
    const double *times; /* where rows are wanted */
    size_t time_count;
    /* Optional: moves the particle off the geodesic. Not on the causal mesh. */
    void (*correct)(plunge_point point, plunge_particle *particle, const void *context);
    /* Optional, one for each time: refine until no entry of `changes` is larger. */
    const double *tolerances;
} plunge_evolution;

/* Fills a row for each time. Unless `changes` is NULL, it takes their difference from a run with
 * one node fewer and two thirds of the steps, which bounds their error.
 *
 * With an item, which may be NULL, the evolution reports progress and is checkpointed. An item
 * holds one evolution. */
plunge_status plunge_evolve(const plunge_problem *problem, const plunge_evolution *evolution,
                            plunge_item *item, double *rows, double *changes, plunge_error *error);

/* The rate at which the particle at a fixed r_p changes with the strength delta of a force. */
typedef struct {
    double beta, omega, E, L, mu;
} plunge_orbit_change;

/* As plunge_evolve, with the equation linearised in delta beside the field. A slice holds the
 * modes, and then their derivatives with respect to delta. `change` takes the problem's context. */
plunge_status plunge_evolve_linearized(const plunge_problem *problem,
                                       const plunge_evolution *evolution,
                                       plunge_orbit_change (*change)(plunge_point, const void *),
                                       plunge_item *item, double *rows, double *changes,
                                       plunge_error *error);

/* Whether the item carries on from a state that plunge 1.0 saved. It then needs that release's
 * resolution and method. */
bool plunge_resumes_release_1_0(const plunge_item *item);

/* One l of one field. */
typedef struct {
    const plunge_field *field;
    int l;
    const int *m; /* NULL: every m >= 0 of the field's parity, rising */
    size_t m_count;
} plunge_component;

/* Fills two for each l from 2 to l_max <= 8: gravity's modes with m > 0. Returns how many. */
size_t plunge_gravity_components(int l_max, plunge_component *components);

/* Several of those on one mesh, with the same stages. A slice numbers their modes in this order. */
typedef struct {
    const plunge_component *components;
    size_t component_count;
    plunge_resolution resolution; /* its steps are those from each time of the path to the next */
    plunge_solver solver;
    size_t row_size;
    void (*observe)(const plunge_slice *slice, double *row, const void *context); /* row is zero */
    const void *context;
    plunge_extended_source extended; /* none, unless it has `fill` */
} plunge_system;

/* The way along any worldline. */
typedef struct {
    plunge_worldline worldline;
    plunge_mesh mesh;
    double run_up[2];    /* the stationary solution at the first is stepped through the second */
    const double *times; /* after those */
    size_t time_count;   /* with one time, the stationary solution there is the answer */
    size_t stretch;      /* a new stretch of the worldline begins after this many times */
} plunge_path;

/* Fills a row for each time of the path. The item is as for plunge_evolve. */
plunge_status plunge_follow(const plunge_system *system, const plunge_path *path, plunge_item *item,
                            double *rows, plunge_error *error);

PLUNGE_END_INTERFACE

#endif
