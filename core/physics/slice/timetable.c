#include "timetable.h"

#include <math.h>

/* The particle is dropped this far short of x = 1. */
static const double USUAL_GAP = 1e-10;

/* Steps are even in x below this x, and then grow in proportion to it. That is about even in tau
 * to the power -1/2. */
static const double EVEN_X = 0.1;

/* The ringdown's steps double over this time, since its errors fade with it. */
static const double DOUBLING_TIME = 100;

/* How many full steps lie between the drop and a row that is `count` steps from it. */
static double eased(timetable_request asked, double count) {
    const double crowding = asked.drop_crowding, scale = asked.easing_steps;
    return crowding == 0
               ? count
               : count + scale * log((1 + crowding * exp(-count / scale)) / (1 + crowding));
}

static void time_plunge(timetable *table, timetable_request asked) {
    const double last_x = 1 - (asked.drop_gap ? asked.drop_gap : USUAL_GAP);
    const double first = asinh(asked.first_x / EVEN_X), span = asinh(last_x / EVEN_X) - first;
    const double all = eased(asked, (double)table->steps);
    for (size_t k = 0; k <= table->steps; k++)
        table->xs[k] =
            EVEN_X * sinh(first + span * (all - eased(asked, (double)(table->steps - k))) / all);
    table->xs[table->steps] = last_x;
}

/* The ringdown runs on for half a stencil. */
plunge_status make_timetable(const plunge_hole *hole, timetable_request asked, arena *memory,
                             timetable *table, plunge_error *error) {
    const size_t steps = asked.steps;
    *table = (timetable){.infall = PLUNGE_INFALL_INIT, .steps = steps};
    const plunge_infall *infall = &table->infall;
    plunge_infall_into(hole, &table->infall);
    if (!(table->xs = arena_alloc(memory, steps + 1, sizeof(double))))
        return PLUNGE_NO_MEMORY(error);
    time_plunge(table, asked);
    const double drop = plunge_infall_tau(infall, table->xs[steps]);
    const double growth = asked.ringdown_stride *
                          (drop - plunge_infall_tau(infall, table->xs[steps - 1])) / DOUBLING_TIME /
                          eased(asked, 1);
    const double last_u = plunge_infall_u(infall, plunge_point_at(PLUNGE_CLOCK_T, asked.last_T));
    const double easing = asked.easing_steps * log1p(asked.drop_crowding); /* the steps it adds */
    const size_t ringdown_steps =
        (size_t)(log1p(fmax(last_u, 0) / DOUBLING_TIME) / growth + easing) +
        PLUNGE_STENCIL_SIZE / 2;
    table->count = steps + 1 + ringdown_steps;
    table->taus = arena_alloc(memory, table->count, sizeof(double));
    table->phis = arena_alloc(memory, table->count, sizeof(double));
    double *since_drop = arena_alloc(memory, ringdown_steps, sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k <= steps; k++) {
        table->taus[k] = plunge_infall_tau(infall, table->xs[k]);
        table->phis[k] = plunge_infall_ingoing_phi(infall, table->xs[k]);
    }
    plunge_kerr_particle last = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_plunge(hole, plunge_point_at(PLUNGE_CLOCK_X, table->xs[steps]), &last);
    table->last_omega = last.u_phi / last.u_tau;
    for (size_t k = 0; k < ringdown_steps; k++) {
        since_drop[k] = DOUBLING_TIME * expm1(growth * eased(asked, (double)k + 1));
        table->taus[steps + 1 + k] = drop + since_drop[k];
        table->phis[steps + 1 + k] = table->phis[steps] + table->last_omega * since_drop[k];
    }
    table->path = geodesic_path(hole, &table->steps, table->xs);
    table->path.ringdown_steps = ringdown_steps;
    table->path.ringdown_times = since_drop;
    return PLUNGE_OK;
}

/* Early on, the strain is smooth in x and in the particle's frame. That frame's rate has a kink
 * where the particle is dropped, so from there on it is interpolated in tau and in an even frame.
 */
arrival arrival_at(const timetable *table, double T) {
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_T, T);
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

double complex amplitude_on_arrival(const arrival *at, int m, const double *strains,
                                    size_t stride) {
    double complex H = 0;
    for (size_t j = 0; j < at->stencil.count; j++) {
        const double *strain = strains + (at->stencil.first + j) * stride;
        H += at->stencil.weights[j] * cexp(I * m * at->angles[j]) * CMPLX(strain[0], strain[1]);
    }
    return H;
}
