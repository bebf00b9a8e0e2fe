/* The strain of a forced orbit. The solver follows the orbit's own nodes to the light ring, then
 * even steps in x to the horizon, and then the ringdown. It gives the strain at null infinity
 * against tau, in the frame that turns with the particle. */
#include "core/framework/run/item_saver.h"
#include "core/physics/worldline/forced.h"
#include "follow.h"
#include "problem.h"

#include <math.h>

/* The particle is dropped at this x. */
static const double LAST_X = 1 - 1e-7;

/* At the ISCO dtau/dz vanishes, so the leg inside it begins this much later. */
static const double INTO_PLUNGE = 1e-9;

/* Steps from the light ring to LAST_X: a few, and more for each unit of x. */
enum { LEAST_FALL_STEPS = 14, FALL_STEPS_PER_X = 36 };

/* The ringdown's steps grow by this factor each until they have the usual length. That length
 * doubles over DOUBLING_TIME, since the errors fade with the signal. */
static const double STEP_GROWTH = 1.15, USUAL_STEP = 0.45, DOUBLING_TIME = 100;
enum { MOST_RINGDOWN_STEPS = 100000 };

/* Earlier than this phase before the ISCO, tau has too few digits to be searched. */
static const double DISTANT_PHASE = -1e5;

/* The rows are the start, and the end of each step. */
typedef struct {
    const forced_orbit *orbit;
    size_t substeps;                /* from node to node */
    size_t light_ring, drop, count; /* the rows at those two, and all rows */
    double *taus, *angles;          /* of each row: its tau, and the frame's angle */
    double last_omega;              /* at which the frame turns in the ringdown */
    plunge_kerr_path path;
} timetable;

/* In the last leg the clock is x. */
static double z_at_x(const forced_orbit *orbit, double x) {
    return clock_after_light_ring(&orbit->outline, atanh(x));
}

static size_t panel_of(const forced_orbit *orbit, double z) {
    return (size_t)fmax(floor(z), (double)orbit->outline.light_ring);
}

static void particle_at(double time, size_t leg, plunge_kerr_particle *particle,
                        const void *context) {
    const forced_orbit *orbit = context;
    if (leg < orbit->outline.light_ring) {
        *particle = forced_particle(orbit, leg, time);
        return;
    }
    const plunge_hole *hole = orbit->outline.hole;
    const double z = z_at_x(orbit, time);
    *particle = forced_particle(orbit, panel_of(orbit, z), z);
    const double r_rate = -2 * hole->c * time * particle->r * particle->r / hole->isco;
    particle->proper_rate = r_rate / particle->u_r;
}

/* tau less u, and phi_in less phi, at the particle. */
static double tau_less_u(const plunge_hole *hole, const plunge_kerr_particle *at) {
    return 2 * (plunge_hole_tortoise(hole, at->r, at->height) - at->r) - 4 * log(at->r / 2);
}

static double azimuth_shift(const plunge_hole *hole, const plunge_kerr_particle *at) {
    return plunge_kerr_azimuth_shift(hole, at->r, at->height);
}

static void time_row(timetable *table, size_t row, size_t panel, double z) {
    const forced_orbit *orbit = table->orbit;
    const orbit_place place = orbit_place_from_outline(orbit, panel, z - (double)panel);
    const plunge_kerr_particle at = orbit_particle(orbit, &place);
    table->taus[row] = orbit_value(&place, orbit->u) + tau_less_u(orbit->outline.hole, &at);
    table->angles[row] = orbit_value(&place, orbit->phi) + azimuth_shift(orbit->outline.hole, &at);
    table->last_omega = at.u_phi / at.u_tau;
}

static void time_legs(timetable *table, size_t *steps, double *times) {
    const forced_orbit *orbit = table->orbit;
    const double *shares = orbit->rule->dense.nodes, substeps = (double)table->substeps;
    const size_t last_leg = orbit->outline.light_ring;
    for (size_t leg = 0; leg < last_leg; leg++) {
        steps[leg] = STAGES * table->substeps;
        for (size_t k = 0; k <= steps[leg]; k++, times++) {
            const size_t node = k / table->substeps, part = k % table->substeps;
            *times = (double)leg + shares[node] +
                     (part ? (shares[node + 1] - shares[node]) * (double)part / substeps : 0);
            time_row(table, leg * steps[leg] + k, leg, *times);
            if (k == 0 && leg == orbit->outline.isco)
                *times += INTO_PLUNGE;
        }
    }
    const double first_x = tanh(orbit->outline.light_ring_time);
    steps[last_leg] = table->drop - table->light_ring;
    for (size_t k = 0; k <= steps[last_leg]; k++) {
        times[k] = first_x + (LAST_X - first_x) * (double)k / (double)steps[last_leg];
        const double z = z_at_x(orbit, times[k]);
        time_row(table, table->light_ring + k, panel_of(orbit, z), z);
    }
}

/* Fills the times since the drop, and returns how many steps reach half a
 * stencil past `duration`. */
static size_t time_ringdown(double first_step, double fineness, double duration, double *since) {
    size_t count = 0, beyond = 0;
    for (double time = 0, step = first_step;
         beyond < PLUNGE_STENCIL_SIZE / 2 && count < MOST_RINGDOWN_STEPS; count++) {
        step = fmin(step * STEP_GROWTH, USUAL_STEP / fineness * (1 + time / DOUBLING_TIME));
        time += step;
        beyond += time > duration;
        since[count] = time;
    }
    return count;
}

static plunge_status make_timetable(const forced_orbit *orbit, size_t substeps, double last_u,
                                    arena *memory, timetable *table, plunge_error *error) {
    const size_t legs = orbit->outline.light_ring + 1;
    const size_t fineness = substeps * orbit->outline.panel_count / PLUNGE_ORBIT_PANELS;
    const double x_left = 1 - tanh(orbit->outline.light_ring_time);
    *table = (timetable){.orbit = orbit, .substeps = substeps};
    table->light_ring = (legs - 1) * STAGES * substeps;
    table->drop =
        table->light_ring + fineness * (LEAST_FALL_STEPS + (size_t)(FALL_STEPS_PER_X * x_left));
    size_t *steps = arena_alloc(memory, legs, sizeof *steps);
    double *times = arena_alloc(memory, table->drop + legs, sizeof *times);
    double *since = arena_alloc(memory, MOST_RINGDOWN_STEPS, sizeof *since);
    table->taus = arena_alloc(memory, table->drop + 1 + MOST_RINGDOWN_STEPS, sizeof(double));
    table->angles = arena_alloc(memory, table->drop + 1 + MOST_RINGDOWN_STEPS, sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    time_legs(table, steps, times);
    const double drop = table->taus[table->drop];
    const size_t ringdown_steps =
        time_ringdown(drop - table->taus[table->drop - 1], (double)fineness, last_u - drop, since);
    for (size_t k = 0; k < ringdown_steps; k++) {
        table->taus[table->drop + 1 + k] = drop + since[k];
        table->angles[table->drop + 1 + k] =
            table->angles[table->drop] + table->last_omega * since[k];
    }
    table->count = table->drop + 1 + ringdown_steps;
    table->path = (plunge_kerr_path){.size = sizeof(plunge_kerr_path),
                                     .at = particle_at,
                                     .context = orbit,
                                     .leg_count = legs,
                                     .steps = steps,
                                     .times = times,
                                     .ringdown_steps = ringdown_steps,
                                     .ringdown_times = since};
    return PLUNGE_OK;
}

/* The rows whose weighted sum, each turned by m times its angle, is h exp(i m phi). */
typedef struct {
    size_t count, rows[PANEL_POINTS];
    double weights[PANEL_POINTS], angles[PANEL_POINTS];
} arrival;

/* The frame's rate has a kink where the particle is dropped, so here the strain is interpolated in
 * an even frame. */
static arrival arrival_after_light_ring(const timetable *table, double u, double phi) {
    const plunge_stencil stencil =
        plunge_stencil_at(table->taus + table->light_ring, table->count - table->light_ring, u);
    arrival found = {.count = stencil.count};
    for (size_t j = 0; j < found.count; j++) {
        const size_t row = found.rows[j] = table->light_ring + stencil.first + j;
        found.weights[j] = stencil.weights[j];
        found.angles[j] = phi - table->angles[row] - table->last_omega * (u - table->taus[row]);
    }
    return found;
}

/* The signal that leaves the particle at a node arrives at the later tau = u. Before the light ring
 * the strain is smooth in z, and in the particle's frame. */
static arrival arrival_from_node(const timetable *table, const double *node_taus, size_t node) {
    const forced_orbit *orbit = table->orbit;
    const plunge_hole *hole = orbit->outline.hole;
    const orbit_place source = orbit_place_of_outline_node(orbit, node);
    const double u = orbit_value(&source, orbit->u), phi = orbit_value(&source, orbit->phi);
    if (u >= table->taus[table->light_ring])
        return arrival_after_light_ring(table, u, phi);
    if (phi < DISTANT_PHASE) {
        const plunge_kerr_particle at = orbit_particle(orbit, &source);
        const double turn = -tau_less_u(hole, &at) * at.u_phi / at.u_tau;
        return (arrival){.count = 1,
                         .rows = {node * table->substeps},
                         .weights = {1},
                         .angles = {-azimuth_shift(hole, &at) - turn}};
    }
    const orbit_place place = orbit_find(orbit, node_taus, orbit->clock.light_ring * STAGES + 1, u);
    const orbit_place among_rows = outline_place(orbit, &place);
    const plunge_kerr_particle at = orbit_particle(orbit, &place);
    arrival found = {.count = PANEL_POINTS};
    for (size_t j = 0; j < PANEL_POINTS; j++) {
        found.rows[j] = (among_rows.panel * STAGES + j) * table->substeps;
        found.weights[j] = among_rows.weights[j];
        found.angles[j] = phi - orbit_value(&place, orbit->phi) - azimuth_shift(hole, &at);
    }
    return found;
}

/* tau at each of the orbit's own nodes up to the light ring; NULL if there is no memory. */
static const double *find_node_taus(const forced_orbit *orbit, arena *memory) {
    const size_t count = orbit->clock.light_ring * STAGES + 1;
    double *taus = arena_alloc(memory, count, sizeof *taus);
    for (size_t node = 0; taus && node < count; node++) {
        const orbit_place place =
            orbit_place_at(orbit, node / STAGES, orbit->rule->dense.nodes[node % STAGES]);
        const plunge_kerr_particle at = orbit_particle(orbit, &place);
        taus[node] = orbit->u[node] + tau_less_u(orbit->clock.hole, &at);
    }
    return taus;
}

static void add_arrival(const arrival *at, int m, const double complex *strains, size_t count,
                        double complex *row) {
    for (size_t n = 0; n < count; n++)
        row[n] = 0;
    for (size_t j = 0; j < at->count; j++) {
        const double complex weight = at->weights[j] * cexp(I * m * at->angles[j]);
        for (size_t n = 0; n < count; n++)
            row[n] += weight * strains[at->rows[j] * count + n];
    }
}

int plunge_kerr_resumed_m(plunge_item *item) {
    const walk_saver saver = item_saver(item, TEUKOLSKY_LAYOUT);
    return saver.resumed ? (int)saver.resumed[SAVED_LEVEL] : 1;
}

/* An item solves for one m after another. Its saved state has the m in place of a level. */
static walk_progress progress_of(const plunge_kerr_problem *problem, plunge_item *item) {
    walk_progress progress = {
        .saver = item_saver(item, TEUKOLSKY_LAYOUT),
        .shares = {(problem->m - 1.0) / problem->l_max, (double)problem->m / problem->l_max},
        .level = problem->m};
    if (plunge_kerr_resumed_m(item) != problem->m)
        progress.saver.resumed = NULL;
    return progress;
}

static plunge_status radiate(const plunge_kerr_problem *problem, const forced_orbit *orbit,
                             const plunge_kerr_samples *samples, plunge_item *item, arena *memory,
                             double complex *rows, plunge_error *error) {
    const size_t last_node = orbit->outline.light_ring * STAGES, count = problem->row_size / 2;
    const double u_light_ring = orbit->u[orbit->clock.light_ring * STAGES],
                 phi_light_ring = orbit->phi[orbit->clock.light_ring * STAGES];
    timetable table;
    PLUNGE_TRY(make_timetable(orbit, problem->resolution.steps,
                              u_light_ring + samples->times[samples->time_count - 1], memory,
                              &table, error));
    const walk_progress progress = progress_of(problem, item);
    const double *strains = NULL;
    PLUNGE_TRY(follow_kerr_path(problem, &table.path, &progress, memory, &strains, error));
    const double *node_taus = find_node_taus(orbit, memory);
    if (!node_taus)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k <= last_node + samples->time_count; k++, rows += count) {
        const arrival at =
            k <= last_node
                ? arrival_from_node(&table, node_taus, k)
                : arrival_after_light_ring(&table, u_light_ring + samples->times[k - last_node - 1],
                                           phi_light_ring);
        add_arrival(&at, problem->m, (const double complex *)strains, count, rows);
    }
    return PLUNGE_OK;
}

plunge_status plunge_kerr_radiate_on_orbit(const plunge_kerr_problem *problem,
                                           const plunge_orbit *orbit, const double *times,
                                           size_t time_count, plunge_item *item, double *rows,
                                           plunge_error *error) {
    own_problem own;
    PLUNGE_TRY(take_kerr_problem(problem, &own, error));
    if (own.problem.hole->a != orbit->solution.clock.hole->a || own.problem.resolution.steps < 1 ||
        time_count == 0 || !(times[0] >= 0 && times[time_count - 1] < 1000))
        return PLUNGE_FAIL(error, "the waves of a forced orbit need its own hole, a step from node "
                                  "to node, and times from 0 to 1000");
    ask_for_strain(&own.problem);
    const plunge_kerr_samples samples = {.times = times, .time_count = time_count};
    arena memory = {0};
    const plunge_status status = radiate(&own.problem, &orbit->solution, &samples, item, &memory,
                                         (double complex *)rows, error);
    arena_free(&memory);
    return status;
}
