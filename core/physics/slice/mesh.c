#include "mesh.h"

#include "core/numerics/interpolation/lobatto.h"
#include "equation.h"

#include <math.h>

/* theta runs evenly over the cells, and sinh(kappa theta)/sinh(kappa) crowds it. */
static node_place crowded(double kappa, double theta, double theta_slope) {
    if (kappa == 0)
        return (node_place){.share = theta, .slope = theta_slope};
    return (node_place){.share = sinh(kappa * theta) / sinh(kappa),
                        .slope = kappa * cosh(kappa * theta) / sinh(kappa) * theta_slope};
}

static void place_nodes(slice_mesh *mesh) {
    const mesh_shape *shape = &mesh->shape;
    const int p = mesh->p, inner = shape->inner_cells;
    const int mapped = shape->outer_cells - shape->far_cells - 1;
    const double kappa = log1p(shape->far_radius / shape->near_scale);
    for (int node = mesh_far_nodes(mesh); node < mesh_nodes(mesh); node++) {
        const int cell = node / p - shape->outer_cells; /* negative outside the particle */
        const double from_particle = cell + (mesh->chi[node % p] + 1) / 2;
        if (cell >= 0) {
            mesh->places[node] = crowded(shape->inner_crowding, from_particle / inner, 0.5 / inner);
            continue;
        }
        const node_place theta =
            crowded(shape->outer_crowding, -from_particle / mapped, -0.5 / mapped);
        mesh->places[node] =
            (node_place){.share = expm1(kappa * theta.share) / expm1(kappa),
                         .slope = kappa * exp(kappa * theta.share) / expm1(kappa) * theta.slope};
    }
}

plunge_status slice_mesh_init(slice_mesh *mesh, const plunge_hole *hole, mesh_shape shape,
                              arena *memory, plunge_error *error) {
    const int p = shape.nodes;
    *mesh = (slice_mesh){
        .hole = hole, .shape = shape, .p = p, .cells = shape.outer_cells + shape.inner_cells};
    mesh->chi = arena_alloc(memory, p, sizeof(double));
    mesh->W = arena_alloc(memory, p, sizeof(double));
    mesh->derivative = arena_alloc(memory, (size_t)p * p, sizeof(double));
    mesh->places = arena_alloc(memory, mesh_nodes(mesh), sizeof *mesh->places);
    mesh->points = arena_alloc(memory, mesh_nodes(mesh), sizeof *mesh->points);
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    lobatto_rule(p, mesh->chi, mesh->W, mesh->derivative);
    place_nodes(mesh);
    return PLUNGE_OK;
}

static node_point at_height(const plunge_hole *hole, double height, double r_slope, double r_rate) {
    const double rho = 1 / (hole->horizon + height);
    return (node_point){.rho = rho,
                        .f = f_at_height(hole, height, rho),
                        .J = -rho * rho * r_slope,
                        .w = -rho * rho * r_rate};
}

/* The far cells are linear in rho. */
static node_point far_point(const slice_mesh *mesh, int node) {
    const double a = mesh->hole->a;
    const int cell = node / mesh->p;
    const double end = pow(FAR_CELL_RATIO, cell - mesh->shape.far_cells) / mesh->shape.far_radius;
    const double start = cell ? end / FAR_CELL_RATIO : 0, J = (end - start) / 2;
    const double rho = start + J * (mesh->chi[node % mesh->p] + 1);
    return (node_point){.rho = rho, .f = 1 - (2 - a * a * rho) * rho, .J = J};
}

/* The particle, as the mesh follows it. */
typedef struct {
    double height, r_rate;
    double span; /* of the inner cells, in ln(r - inner_horizon) */
} anchor;

/* r = (1 - share) r_p + share far_radius. */
static node_point outer_point(const slice_mesh *mesh, anchor body, node_place place) {
    const double span = mesh->shape.far_radius - mesh->hole->horizon - body.height;
    return at_height(mesh->hole, body.height + span * place.share, span * place.slope,
                     (1 - place.share) * body.r_rate);
}

/* ln(r - inner_horizon) is linear in the share. */
static node_point inner_point(const plunge_hole *hole, anchor body, node_place place) {
    const double gap = hole->horizon - hole->inner_horizon, rest = 1 - place.share;
    const double height = gap * expm1(rest * body.span);
    return at_height(hole, height, -(height + gap) * body.span * place.slope,
                     rest * body.r_rate * (height + gap) / (body.height + gap));
}

/* The depth 1/horizon - rho is interpolated too, since near the horizon it has more digits. */
static void straighten(const slice_mesh *mesh, node_point *cell) {
    const plunge_hole *hole = mesh->hole;
    const node_point ends[] = {cell[0], cell[mesh->p - 1]};
    double depths[2];
    for (int k = 0; k < 2; k++)
        depths[k] = ends[k].f / (hole->horizon * (1 - hole->inner_horizon * ends[k].rho));
    for (int i = 0; i < mesh->p; i++) {
        const double share = (mesh->chi[i] + 1) / 2, rest = 1 - share;
        const double rho = rest * ends[0].rho + share * ends[1].rho;
        const double depth = rest * depths[0] + share * depths[1];
        cell[i] = (node_point){.rho = rho,
                               .f = depth * hole->horizon * (1 - hole->inner_horizon * rho),
                               .J = (depths[0] - depths[1]) / 2,
                               .w = rest * ends[0].w + share * ends[1].w};
    }
}

/* Light is slowest on the axis, where M is larger by a^2. */
static plunge_status check_speeds(const slice_mesh *mesh, plunge_error *error) {
    const double a = mesh->hole->a;
    for (int node = 0; node < mesh_nodes(mesh); node++) {
        const node_point at = mesh->points[node];
        const coefficients c = principal_part_at(a, at.rho, at.f);
        if (!(Gamma_of(&c, at.w) >= a * a * at.w * at.w))
            return PLUNGE_FAIL(error, "the mesh outruns light at r = %.6g", 1 / at.rho);
    }
    return PLUNGE_OK;
}

plunge_status slice_mesh_follow(slice_mesh *mesh, const plunge_kerr_particle *particle,
                                plunge_error *error) {
    const plunge_hole *hole = mesh->hole;
    const mesh_shape *shape = &mesh->shape;
    anchor body = {0};
    if (particle)
        body = (anchor){.height = particle->height,
                        .r_rate = particle->u_r / particle->u_tau,
                        .span = log1p(particle->height / (hole->horizon - hole->inner_horizon))};
    if (!(hole->horizon + body.height < shape->far_radius))
        return PLUNGE_FAIL(error, "the particle lies beyond the mesh's far_radius of %g",
                           shape->far_radius);
    mesh->cells = shape->outer_cells + (particle ? shape->inner_cells : 0);
    for (int node = 0; node < mesh_nodes(mesh); node++)
        mesh->points[node] = node < mesh_far_nodes(mesh) ? far_point(mesh, node)
                             : node <= mesh_particle_node(mesh)
                                 ? outer_point(mesh, body, mesh->places[node])
                                 : inner_point(hole, body, mesh->places[node]);
    for (int cell = 1; shape->has_straight_cells && cell < mesh->cells; cell++)
        straighten(mesh, &mesh->points[cell * mesh->p]);
    return check_speeds(mesh, error);
}

void slice_mesh_stop_rates(const slice_mesh *mesh, size_t row, const double *psi, double *rates) {
    const size_t p = mesh->p, nodes = mesh->shape.outer_cells * p;
    for (size_t node = 0; node < nodes; node++)
        for (size_t j = 0; j < p; j++) {
            const node_point *at = &mesh->points[node];
            const double factor = at->w / at->J * mesh->derivative[node % p * p + j];
            for (size_t k = 0; k < row; k++)
                rates[node * row + k] -= factor * psi[(node - node % p + j) * row + k];
        }
    /* A vertex now has a rate from each cell. Their mean, weighted by the cells' widths, keeps the
     * sum of the two momenta. */
    for (size_t node = p; node < nodes; node += p) {
        const double share =
            mesh->points[node].J / (mesh->points[node].J + mesh->points[node - 1].J);
        double *inner = rates + node * row, *outer = inner - row;
        for (size_t k = 0; k < row; k++)
            inner[k] = outer[k] = share * inner[k] + (1 - share) * outer[k];
    }
}
