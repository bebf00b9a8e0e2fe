/* The automatic resolution of one m on a circular orbit. It was tuned so that the coarse solve errs
 * by less than 1e-8 in each amplitude and flux, and the fit of the self-force's tail meets little
 * but rounding. */
#include "circle.h"
#include "core/physics/teukolsky/circular_mesh.h"

#include <math.h>

/* At equal accuracy, 16 or 24 nodes with other numbers of cells cost about the same. */
enum { NODES = 20 };

/* In the last cell a weak multipole is nearly a polynomial of degree l + 2. So high amplitudes take
 * this many nodes more than their l, up to a limit beyond which rounding undoes the gain. */
enum { NODES_BEYOND_L = 8, MOST_NODES = 48 };

/* The coarse solve has this many fewer nodes, and as many fewer spare l. */
enum { COARSENING = 2 };

/* Nearly all of an m's gravitational flux is in the l up to m plus this. */
enum { RADIATING_L = 2 };

/* The coupling between l grows with a omega. There are this many spare l, plus a multiple of the
 * root of that. */
static const double LEAST_SPARE_L = 4, SPARE_L_PER_ROOT = 2.5;

/* An even side needs a cell for each so many e-folds by which its highest l falls. */
static const double E_FOLDS_PER_CELL = 10;

/* A crowded side needs cells for the high l beside the particle. The inner side needs more, to
 * carry the low l through each e-fold of r to the horizon. */
static const double CELLS_PER_CROWDING = 1.3, INNER_CELLS_PER_SPAN = 1.0 / 3;

/* Two of the outer cells are for the wave zone. */
enum { WAVE_CELLS = 2 };

/* A flux is in the strong multipoles, so an m without amplitudes can stop its passes here. */
static const double FLUX_PASS_TOLERANCE = 1e-13;

/* The highest l that the mesh must resolve. A self-force needs them all. */
static int resolved_l(const plunge_circle *circle, int m) {
    if (circle->field == PLUNGE_CIRCULAR_SCALAR)
        return circle->l_max;
    return (int)fmax(circle->amplitude_l_max, fmin(circle->l_max, m + RADIATING_L));
}

static int spare_l(const plunge_circle *circle, int m) {
    const double a_omega =
        fabs(circle->hole->a) * m * plunge_circular_omega(circle->hole, circle->radius);
    return (int)ceil(LEAST_SPARE_L + SPARE_L_PER_ROOT * sqrt(a_omega));
}

static void choose_cells(plunge_kerr_problem *shaped, double radius) {
    plunge_resolution *size = &shaped->resolution;
    const double even_cells =
        (shaped->l_max + 0.5) * circular_outer_span(shaped) / E_FOLDS_PER_CELL;
    if (size->outer_cells == 0)
        size->outer_cells = WAVE_CELLS + (int)ceil(shaped->outer_crowding > 0
                                                       ? CELLS_PER_CROWDING * shaped->outer_crowding
                                                       : even_cells);
    if (size->inner_cells == 0)
        size->inner_cells =
            (int)ceil(CELLS_PER_CROWDING * shaped->inner_crowding +
                      INNER_CELLS_PER_SPAN * circular_inner_span(shaped->hole, radius));
}

plunge_kerr_problem circle_problem(const plunge_circle *circle, int m, int solve) {
    const bool is_gravity = circle->field == PLUNGE_CIRCULAR_GRAVITY;
    plunge_kerr_problem problem = {.size = sizeof problem,
                                   .hole = circle->hole,
                                   .field = is_gravity ? &plunge_kerr_gravity : &plunge_kerr_scalar,
                                   .m = m,
                                   .l_max = resolved_l(circle, m),
                                   .resolution = circle->resolution,
                                   .solver = circle->solver};
    if (is_gravity && m > circle->amplitude_l_max)
        problem.pass_tolerance = FLUX_PASS_TOLERANCE;
    shape_circular_mesh(&problem, circle->radius);
    choose_cells(&problem, circle->radius);
    if (problem.resolution.nodes == 0)
        problem.resolution.nodes =
            (int)fmin(fmax(NODES, circle->amplitude_l_max + NODES_BEYOND_L), MOST_NODES);
    const int fewer = solve == COARSE ? COARSENING : 0;
    problem.resolution.nodes -= fewer;
    problem.l_max = circle_highest_l(circle);
    problem.spare_l = circle->hole->a == 0 ? 0 : spare_l(circle, m) - fewer;
    return problem;
}
