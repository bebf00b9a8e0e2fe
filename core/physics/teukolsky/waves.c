/* The strain of the geodesic plunge, through the ringdown. The solver gives it at null infinity
 * against tau, in the frame that turns with the particle. An amplitude H is wanted at the later
 * tau = u that the particle's own signal takes to arrive. */
#include "plunge.h"

#include <plunge/complex.h>
#include <plunge/interpolation.h>

#include <math.h>

/* The particle starts by the first x, and is dropped at the second. No sample is later than T. */
static const double FIRST_X = 2e-4, LAST_X = 1 - 1e-10, LAST_T = 200;

/* Steps are even in x below this x, and then grow in proportion to it. That is about even in tau
 * to the power -1/2. */
static const double EVEN_X = 0.1;

/* The ringdown's steps double over this time, since its errors fade with it. */
static const double DOUBLING_TIME = 100;

typedef struct {
    plunge_infall infall;
    size_t steps, count; /* of the plunge, and the rows of the whole path */
    double *xs;          /* of the plunge's rows */
    double *taus, *phis; /* of every row: its tau, and the frame's angle */
    double *since_drop;  /* tau of the ringdown's rows */
    double last_omega;   /* at which the frame turns in the ringdown */
} timetable;

static void time_plunge(timetable *table, double first_x) {
    const double first = asinh(first_x / EVEN_X), span = asinh(LAST_X / EVEN_X) - first;
    for (size_t k = 0; k <= table->steps; k++)
        table->xs[k] = EVEN_X * sinh(first + span * (double)k / (double)table->steps);
    table->xs[table->steps] = LAST_X;
}

/* The ringdown's steps begin as long as the plunge's last, and run on for half a stencil. */
static plunge_status make_timetable(const plunge_kerr_problem *problem,
                                    const plunge_kerr_samples *samples, arena *memory,
                                    timetable *table, plunge_error *error) {
    *table = (timetable){.infall = PLUNGE_INFALL_INIT, .steps = problem->resolution.steps};
    const plunge_infall *infall = &table->infall;
    const size_t steps = table->steps;
    plunge_infall_into(problem->hole, &table->infall);
    if (!(table->xs = arena_alloc(memory, steps + 1, sizeof(double))))
        return PLUNGE_NO_MEMORY(error);
    time_plunge(table, fmin(tanh(samples->times[0]), FIRST_X));
    const double drop = plunge_infall_tau(infall, LAST_X);
    const double growth = (drop - plunge_infall_tau(infall, table->xs[steps - 1])) / DOUBLING_TIME;
    const double last_u = plunge_infall_u(
        infall, plunge_point_at(PLUNGE_CLOCK_T, samples->times[samples->time_count - 1]));
    const size_t ringdown_steps =
        (size_t)(log1p(fmax(last_u, 0) / DOUBLING_TIME) / growth) + PLUNGE_STENCIL_SIZE / 2;
    table->count = steps + 1 + ringdown_steps;
    table->taus = arena_alloc(memory, table->count, sizeof(double));
    table->phis = arena_alloc(memory, table->count, sizeof(double));
    table->since_drop = arena_alloc(memory, ringdown_steps, sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k <= steps; k++) {
        table->taus[k] = plunge_infall_tau(infall, table->xs[k]);
        table->phis[k] = plunge_infall_ingoing_phi(infall, table->xs[k]);
    }
    plunge_kerr_particle last = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_plunge(problem->hole, plunge_point_at(PLUNGE_CLOCK_X, LAST_X), &last);
    table->last_omega = last.u_phi / last.u_tau;
    for (size_t k = 0; k < ringdown_steps; k++) {
        table->since_drop[k] = DOUBLING_TIME * expm1(growth * ((double)k + 1));
        table->taus[steps + 1 + k] = drop + table->since_drop[k];
        table->phis[steps + 1 + k] = table->phis[steps] + table->last_omega * table->since_drop[k];
    }
    return PLUNGE_OK;
}

/* The rows whose sum, with the turns by these angles, is H at one point of the plunge. */
typedef struct {
    plunge_stencil stencil;
    double angles[PLUNGE_STENCIL_SIZE];
} arrival;

/* Early on, the strain is smooth in x and in the particle's frame. That frame's rate has a kink
 * where the particle is dropped, so from there on it is interpolated in tau and in an even frame.
 */
static arrival arrival_of(const timetable *table, plunge_point point) {
    const double u = plunge_infall_u(&table->infall, point),
                 phi = plunge_infall_phi(&table->infall, point);
    arrival found;
    if (u < table->taus[table->steps - PLUNGE_STENCIL_SIZE / 2]) {
        const double x = plunge_infall_x_at_tau(&table->infall, u);
        found.stencil = plunge_stencil_at(table->xs, table->steps + 1, x);
        for (size_t j = 0; j < found.stencil.count; j++)
            found.angles[j] = phi - plunge_infall_ingoing_phi(&table->infall, x);
        return found;
    }
    found.stencil = plunge_stencil_at(table->taus, table->count, u);
    for (size_t j = 0, k = found.stencil.first; j < found.stencil.count; j++, k++)
        found.angles[j] = phi - table->phis[k] - table->last_omega * (u - table->taus[k]);
    return found;
}

static plunge_status solve_level(const void *context, const walk_progress *progress, arena *memory,
                                 double *rows, plunge_error *error) {
    const geodesic_request *asked = context;
    const plunge_kerr_problem problem = problem_at_level(asked, progress->level);
    timetable table;
    PLUNGE_TRY(make_timetable(&problem, &asked->samples, memory, &table, error));
    plunge_kerr_path path = geodesic_path(problem.hole, &table.steps, table.xs);
    path.ringdown_steps = table.count - table.steps - 1;
    path.ringdown_times = table.since_drop;
    const double *step_rows = NULL;
    PLUNGE_TRY(follow_kerr_path(&problem, &path, progress, memory, &step_rows, error));

    const size_t count = problem.row_size / 2;
    double complex *H = (double complex *)rows;
    for (size_t k = 0; k < asked->samples.time_count; k++, H += count) {
        const arrival at =
            arrival_of(&table, plunge_point_at(PLUNGE_CLOCK_T, asked->samples.times[k]));
        for (size_t n = 0; n < count; n++)
            H[n] = 0;
        for (size_t j = 0; j < at.stencil.count; j++) {
            const double complex weight =
                at.stencil.weights[j] * cexp(I * problem.m * at.angles[j]);
            for (size_t n = 0; n < count; n++)
                H[n] += weight *
                        ((const double complex *)step_rows)[(at.stencil.first + j) * count + n];
        }
    }
    return PLUNGE_OK;
}

plunge_status plunge_kerr_radiate(const plunge_kerr_problem *problem,
                                  const plunge_kerr_samples *samples, plunge_item *item,
                                  double *rows, double *changes, plunge_error *error) {
    geodesic_request asked;
    PLUNGE_TRY(take_geodesic_request(problem, samples, LAST_T, &asked, error));
    ask_for_strain(&asked.own.problem);
    return refine_plunge(&asked, solve_level, item, rows, changes, error);
}
