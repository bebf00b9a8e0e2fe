/* The master equation holds only without spin, and its coordinate sigma = 2/r is 1 at the horizon.
 * The numbers that shape each mesh were tuned for the least error at its default resolution. */
#include "mesh.h"

#include "core/common/clones.h"

#include <plunge/interpolation.h>

#include <math.h>

/* A side's coordinate theta runs from 0 at the particle to 1, evenly over `cells` cells. */
static double theta_of(const mesh *grid, int node, int cells) {
    const int cell = node / grid->system->p;
    return (cell + (grid->chi[node % grid->system->p] + 1) / 2) / cells;
}

static double crowded(double theta, double kappa) {
    return sinh(kappa * theta) / sinh(kappa);
}

static double crowded_slope(double theta, double kappa) {
    return kappa * cosh(kappa * theta) / sinh(kappa);
}

/* The cells beside the particle span about width/l of their side, and a bulge shrinks the last. */
typedef struct {
    double width, bulge;
} spacing;

typedef struct {
    spacing early, late; /* at the ISCO and at the horizon */
    double easing;       /* below CAUSAL_L the crowding fades as this further power of l */
    double smoothness;   /* 0 leaves each cell linear, and 1 crowds its nodes as the cells are */
} layout;

/* The causal mesh's values minimise the error of the self-force, for l up to CAUSAL_L. */
static const double CAUSAL_L = 45;
const causal_layout TUNED_CAUSAL_LAYOUT = {.is_tuned = true, .ray_delay = 2.2};
static const layout CAUSAL_LAYOUT[SIDES] = {
    [OUTER] = {.early = {.width = 2.45, .bulge = 0.05},
               .late = {.width = 5.2, .bulge = -0.25},
               .easing = 0.45,
               .smoothness = 0.55},
    [INNER] = {.early = {.width = 2.2, .bulge = 0.75},
               .late = {.width = 2.7, .bulge = 0.4},
               .easing = 0.1,
               .smoothness = 0.55},
};
static const layout PLAIN_LAYOUT[SIDES] = {
    [OUTER] = {.early = {.width = 1.5, .bulge = 0.7}, .late = {.width = 1.5, .bulge = 0.7}},
    [INNER] = {.early = {.width = 2}, .late = {.width = 2}},
};

static side_share smooth_share(spacing own, double sharpness, double theta) {
    const double kappa = asinh(sharpness / own.width);
    const double bulged = theta + own.bulge * theta * theta * (1 - theta);
    return (side_share){.value = crowded(bulged, kappa),
                        .slope = crowded_slope(bulged, kappa) *
                                 (1 + own.bulge * theta * (2 - 3 * theta))};
}

/* A multipole falls off within about 1/l of the particle. The close mesh is the same for every
 * system, so that their errors are alike. */
static side_share share_of_node(const mesh *grid, int side, bool is_late, int node) {
    const int cells = grid->system->cells[side], cell = node / grid->system->p;
    const double theta = theta_of(grid, node, cells);
    if (grid->kind == PLUNGE_MESH_REFINED)
        return (side_share){.value = theta, .slope = 0.5 / cells};
    const bool is_causal = grid->kind == PLUNGE_MESH_CAUSAL && grid->causal.is_tuned;
    const layout *plan = &(is_causal ? CAUSAL_LAYOUT : PLAIN_LAYOUT)[side];
    const spacing own = is_late ? plan->late : plan->early;
    const double L = (grid->kind == PLUNGE_MESH_CLOSE ? 30 : grid->l) + 0.5;
    const double sharpness = L * pow(fmin(L / (CAUSAL_L + 0.5), 1), plan->easing);
    const double near = smooth_share(own, sharpness, (double)cell / cells).value,
                 span = smooth_share(own, sharpness, (cell + 1.0) / cells).value - near;
    const side_share linear = {.value = near + span * (grid->chi[node % grid->system->p] + 1) / 2,
                               .slope = span / 2};
    const side_share smooth = smooth_share(own, sharpness, theta);
    return (side_share){.value = linear.value + plan->smoothness * (smooth.value - linear.value),
                        .slope = linear.slope +
                                 plan->smoothness * (smooth.slope * 0.5 / cells - linear.slope)};
}

/* `rate` is dtheta/dchi. */
static radiative_node radiative_node_at(plunge_mesh kind, double theta, double rate) {
    const double rest = 1 - theta, pull = rest * rest * rest, pull_slope = -3 * rest * rest * rate;
    if (kind == PLUNGE_MESH_CLOSE) /* its pull is 1 - I_theta(3, 6), the incomplete beta function */
        return (radiative_node){.value = {.reach = 8 + 300 * crowded(theta, 7),
                                          .hold = 0,
                                          .pull = pow(rest, 6) * (1 + theta * (6 + 21 * theta))},
                                .slope = {.reach = 300 * crowded_slope(theta, 7) * rate,
                                          .hold = 0,
                                          .pull = -168 * theta * theta * pow(rest, 5) * rate}};
    if (kind != PLUNGE_MESH_INSPIRAL)
        return (radiative_node){
            .value = {.reach = 8 + 40 * crowded(theta, 7.5), .hold = 0, .pull = pull},
            .slope = {
                .reach = 40 * crowded_slope(theta, 7.5) * rate, .hold = 0, .pull = pull_slope}};
    /* The last vertex must stand still, and beyond the wave zone of the widest orbit. */
    const double hold = 1 - pow(theta, 4), hold_slope = -4 * pow(theta, 3) * rate;
    return (radiative_node){
        .value = {.reach = 3e4 * crowded(theta, 11), .hold = hold, .pull = hold * pull},
        .slope = {.reach = 3e4 * crowded_slope(theta, 11) * rate,
                  .hold = hold_slope,
                  .pull = hold_slope * pull + hold * pull_slope}};
}

plunge_status mesh_init(mesh *grid, arena *memory, plunge_error *error) {
    const chain *system = grid->system;
    const int p = system->p, nodes = chain_junction(system), mapped = system->cells[OUTER] - 1;
    grid->chi = arena_alloc(memory, p, sizeof(double));
    grid->nodes = arena_alloc(memory, nodes, sizeof(mesh_point));
    grid->J = arena_alloc(memory, nodes, sizeof(double));
    grid->radiative = arena_alloc(memory, nodes, sizeof(radiative_node));
    grid->omega = arena_alloc(memory, 1, sizeof(omega_table));
    grid->early = arena_alloc(memory, nodes, sizeof(side_share));
    grid->late = arena_alloc(memory, nodes, sizeof(side_share));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);

    for (int j = 0; j < p; j++)
        grid->chi[j] = plunge_chebyshev_node(p, j);
    for (int side = 0; side < SIDES; side++)
        for (int node = 0; node < system->cells[side] * p; node++) {
            const int at = chain_first_cell(system, side) * p + node;
            grid->early[at] = share_of_node(grid, side, false, node);
            grid->late[at] = share_of_node(grid, side, true, node);
        }
    for (int node = 0; node < mapped * p; node++)
        grid->radiative[node] =
            radiative_node_at(grid->kind, theta_of(grid, node, mapped), 0.5 / mapped);
    if (grid->kind != PLUNGE_MESH_CAUSAL && grid->kind != PLUNGE_MESH_STATIC)
        omega_table_init(grid->omega);
    return PLUNGE_OK;
}

static const mesh_point NULL_INFINITY = {.z = 1}, HORIZON = {.sigma = 1};

/* dsigma/dr_star. */
static double tortoise_slope(mesh_point point) {
    return -point.sigma * point.sigma * point.z / 2;
}

static mesh_point moving(double sigma, double z, double r_star_rate) {
    mesh_point point = {.sigma = sigma, .z = z};
    point.velocity = tortoise_slope(point) * r_star_rate;
    return point;
}

/* At r = 2 (1 + excess). */
static mesh_point at_excess(double excess, double r_star_rate) {
    const double sigma = 1 / (1 + excess);
    return moving(sigma, excess * sigma, r_star_rate);
}

static mesh_point between(mesh_point near, mesh_point far, double share) {
    const double rest = 1 - share;
    return (mesh_point){.sigma = rest * near.sigma + share * far.sigma,
                        .z = rest * near.z + share * far.z,
                        .velocity = rest * near.velocity + share * far.velocity};
}

static double width(mesh_point near, mesh_point far) {
    return near.sigma < 0.5 ? far.sigma - near.sigma : near.z - far.z;
}

static void place_linear_cell(mesh *grid, int cell, mesh_point near, mesh_point far) {
    const int p = grid->system->p;
    for (int j = 0; j < p; j++) {
        grid->nodes[cell * p + j] = between(near, far, (grid->chi[j] + 1) / 2);
        grid->J[cell * p + j] = width(near, far) / 2;
    }
}

/* The spacing passes from early to late as x^2 = (3 sigma_p - 1)/2 rises from 0 to 1. */
ALSO_WITH_FMA static void place_side(mesh *grid, int side, mesh_point particle, mesh_point edge) {
    const int p = grid->system->p, first = chain_first_cell(grid->system, side) * p;
    const double span = width(particle, edge), lateness = 1.5 * particle.sigma - 0.5;
    for (int node = first; node < first + grid->system->cells[side] * p; node++) {
        const side_share early = grid->early[node], late = grid->late[node];
        const double drift = late.value - early.value;
        grid->nodes[node] = between(particle, edge, early.value + lateness * drift);
        grid->nodes[node].velocity += span * 1.5 * particle.velocity * drift;
        grid->J[node] = span * (early.slope + lateness * (late.slope - early.slope));
    }
}

static void close_at_null_infinity(mesh *grid) {
    const int last = grid->system->cells[OUTER] - 1;
    place_linear_cell(grid, last, grid->nodes[last * grid->system->p - 1], NULL_INFINITY);
}

/* The ingoing ray that enters the hole a little after the particle. */
static mesh_point last_ray(const mesh *grid, const plunge_event *anchor) {
    const double v_gap =
        plunge_advanced_time(1) + grid->causal.ray_delay - plunge_advanced_time(anchor->x);
    const double u_rate = anchor->t_rate * (1 - anchor->particle.beta);
    return at_excess(wright_omega((anchor->particle.r_star + v_gap / 2) / 2 - 1), -u_rate / 2);
}

/* The far nodes stay by the potential barrier while the near ones follow the particle in. On an
 * inspiral they gather just outside the orbit. */
ALSO_WITH_FMA static void place_radiative_side(mesh *grid, const plunge_event *anchor) {
    const plunge_particle *body = &anchor->particle;
    const int mapped = (grid->system->cells[OUTER] - 1) * grid->system->p;
    const bool inspirals = grid->kind == PLUNGE_MESH_INSPIRAL;
    const double rate = body->beta * anchor->t_rate;
    const double a = inspirals ? 1.25 * body->r + 5.5 : 8,
                 a_rate = inspirals ? 1.25 * body->f * rate : 0;
    const double lag = body->r_star - a, lag_rate = rate - a_rate;
    double *restrict J = grid->J; /* first holds the excess: the second pass then vectorises */
    for (int node = 0; node < mapped; node++) {
        const radiative_map *map = &grid->radiative[node].value;
        const double r_star = map->reach + a * map->hold + lag * map->pull;
        J[node] = omega_table_at(grid->omega, r_star / 2 - 1);
    }
    mesh_point *restrict nodes = grid->nodes;
    for (int node = 0; node < mapped; node++) {
        const radiative_map *map = &grid->radiative[node].value,
                            *slope = &grid->radiative[node].slope;
        const mesh_point point = at_excess(J[node], a_rate * map->hold + lag_rate * map->pull);
        nodes[node] = point;
        J[node] = tortoise_slope(point) * (slope->reach + a * slope->hold + lag * slope->pull);
    }
    close_at_null_infinity(grid);
}

/* The paper's analytic mesh refinement of a linear cell beside the particle. It crowds the nodes
 * ever more as the particle nears the horizon. */
static void refine_cell(mesh *grid, int cell) {
    const int p = grid->system->p, first = cell * p;
    const mesh_point near = grid->nodes[first], far = grid->nodes[first + p - 1];
    const double kappa = -0.8 * log(near.z), kappa_rate = 0.8 * near.velocity / near.z;
    for (int j = 0; j < p; j++) {
        const double theta = (grid->chi[j] + 1) / 2, share = crowded(theta, kappa);
        const double slope = crowded_slope(theta, kappa);
        const double share_rate = (theta * slope / kappa - share / tanh(kappa)) * kappa_rate;
        grid->nodes[first + j] = between(near, far, share);
        grid->nodes[first + j].velocity += width(near, far) * share_rate;
        grid->J[first + j] = width(near, far) * slope / 2;
    }
}

/* The last vertex stands still: far out, even a slow drift in sigma would outrun light. */
static void place_even_side(mesh *grid, mesh_point particle) {
    const mesh_point last_vertex = {.sigma = 0.08, .z = 0.92};
    const int cells = grid->system->cells[OUTER] - 1;
    for (int k = 0; k < cells; k++)
        place_linear_cell(grid, k, between(particle, last_vertex, (double)k / cells),
                          between(particle, last_vertex, (k + 1.0) / cells));
    close_at_null_infinity(grid);
}

/* Cells that cover `span` in ln r, from the particle's radius. */
static void place_logarithmic_cells(mesh *grid, int side, int cells, double r, double span) {
    const int first = chain_first_cell(grid->system, side) * grid->system->p;
    const double kappa = asinh((grid->l + 0.5) * fabs(span) / 4);
    for (int node = 0; node < cells * grid->system->p; node++) {
        const double theta = theta_of(grid, node, cells);
        const double log_sigma = -log(r / 2) - span * crowded(theta, kappa), sigma = exp(log_sigma);
        grid->nodes[first + node] =
            (mesh_point){.sigma = sigma, .z = -expm1(log_sigma), .velocity = 0};
        grid->J[first + node] = -sigma * span * crowded_slope(theta, kappa) / (2 * cells);
    }
}

static void place_static(mesh *grid, const plunge_particle *particle) {
    const double r = particle->r, wave_zone = 8 * (grid->l + 1) / particle->omega;
    const int *cells = grid->system->cells;
    place_logarithmic_cells(grid, OUTER, cells[OUTER] - 1, r, log(wave_zone / r));
    close_at_null_infinity(grid);
    place_logarithmic_cells(grid, INNER, cells[INNER], r, -log(r / 2));
}

/* sigma = sigma_p^(1 - theta). */
static void place_power_side(mesh *grid, mesh_point particle) {
    const int cells = grid->system->cells[INNER], p = grid->system->p;
    const int first = chain_first_cell(grid->system, INNER) * p;
    const double log_sigma = particle.z < 0.5 ? log1p(-particle.z) : log(particle.sigma);
    for (int node = 0; node < cells * p; node++) {
        const double rest = 1 - theta_of(grid, node, cells), z = -expm1(rest * log_sigma),
                     sigma = 1 - z;
        grid->nodes[first + node] = (mesh_point){
            .sigma = sigma, .z = z, .velocity = rest * sigma * particle.velocity / particle.sigma};
        grid->J[first + node] = -sigma * log_sigma / (2 * cells);
    }
}

void mesh_follow(mesh *grid, const plunge_event *anchor) {
    const plunge_particle *body = &anchor->particle;
    if (grid->kind == PLUNGE_MESH_STATIC) {
        place_static(grid, body);
        return;
    }
    const mesh_point particle = moving(2 / body->r, body->f, body->beta * anchor->t_rate);
    if (grid->kind == PLUNGE_MESH_INSPIRAL)
        place_power_side(grid, particle);
    else
        place_side(grid, INNER, particle, HORIZON);
    switch (grid->kind) {
    case PLUNGE_MESH_RADIATIVE:
    case PLUNGE_MESH_INSPIRAL:
    case PLUNGE_MESH_CLOSE:
        place_radiative_side(grid, anchor);
        break;
    case PLUNGE_MESH_CAUSAL:
        place_side(grid, OUTER, particle, last_ray(grid, anchor));
        break;
    default: /* refined */
        place_even_side(grid, particle);
        for (int side = 0; side < SIDES; side++)
            refine_cell(grid, chain_first_cell(grid->system, side));
    }
}
