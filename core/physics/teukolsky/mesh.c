#include "mesh.h"

#include "core/numerics/interpolation/lobatto.h"
#include "equation.h"

#include <math.h>

/* On the plunge, waves from beyond this radius are smooth enough for one cell. */
static const double USUAL_FAR_RADIUS = 80;

/* Where a node lies, and how it moves. */
typedef struct {
    double rho, f; /* f = Delta rho^2 */
    double J, w;   /* drho/dchi and drho/dtau */
} node_point;

/* theta runs evenly over the cells, and sinh(kappa theta)/sinh(kappa) crowds it. */
static node_place crowded(double kappa, double theta, double theta_slope) {
    if (kappa == 0)
        return (node_place){.share = theta, .slope = theta_slope};
    return (node_place){.share = sinh(kappa * theta) / sinh(kappa),
                        .slope = kappa * cosh(kappa * theta) / sinh(kappa) * theta_slope};
}

static void place_nodes(kerr_mesh *mesh, const plunge_kerr_problem *problem) {
    const plunge_hole *hole = problem->hole;
    const int p = mesh->p, mapped = mesh->outer_cells - 1, inner = mesh->cells - mesh->outer_cells;
    const double scale =
        problem->near_scale ? problem->near_scale : hole->horizon - hole->inner_horizon;
    const double kappa = log1p(mesh->far_radius / scale);
    for (int node = p; node < kerr_mesh_nodes(mesh); node++) {
        const int cell = node / p - mesh->outer_cells; /* negative outside the particle */
        const double from_particle = cell + (mesh->chi[node % p] + 1) / 2;
        if (cell >= 0) {
            mesh->places[node] =
                crowded(problem->inner_crowding, from_particle / inner, 0.5 / inner);
            continue;
        }
        const node_place theta =
            crowded(problem->outer_crowding, -from_particle / mapped, -0.5 / mapped);
        mesh->places[node] =
            (node_place){.share = expm1(kappa * theta.share) / expm1(kappa),
                         .slope = kappa * exp(kappa * theta.share) / expm1(kappa) * theta.slope};
    }
}

plunge_status kerr_mesh_init(kerr_mesh *mesh, const plunge_kerr_problem *problem, arena *memory,
                             plunge_error *error) {
    const plunge_resolution *size = &problem->resolution;
    const int p = size->nodes;
    *mesh = (kerr_mesh){.p = p,
                        .outer_cells = size->outer_cells,
                        .cells = size->outer_cells + size->inner_cells,
                        .far_radius = problem->far_radius ? problem->far_radius : USUAL_FAR_RADIUS};
    mesh->chi = arena_alloc(memory, p, sizeof(double));
    mesh->W = arena_alloc(memory, p, sizeof(double));
    mesh->derivative = arena_alloc(memory, (size_t)p * p, sizeof(double));
    mesh->places = arena_alloc(memory, kerr_mesh_nodes(mesh), sizeof *mesh->places);
    mesh->terms = arena_alloc(memory, kerr_mesh_nodes(mesh), sizeof *mesh->terms);
    mesh->ripple = arena_alloc(memory, p, sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    lobatto_rule(p, mesh->chi, mesh->W, mesh->derivative);
    /* W times the highest Legendre polynomial, scaled so that its square integrates to 1. */
    for (int i = 0; i < p; i++)
        mesh->ripple[i] = (i % 2 ? -1 : 1) * sqrt(mesh->W[i] / p);
    place_nodes(mesh, problem);
    return PLUNGE_OK;
}

static node_point at_height(const plunge_hole *hole, double height, double r_slope, double r_rate) {
    const double rho = 1 / (hole->horizon + height);
    return (node_point){.rho = rho,
                        .f = f_at_height(hole, height, rho),
                        .J = -rho * rho * r_slope,
                        .w = -rho * rho * r_rate};
}

/* The first cell is linear in rho, and stands still. */
static node_point far_point(const kerr_mesh *mesh, double a, int node) {
    const double J = 0.5 / mesh->far_radius, rho = J * (mesh->chi[node] + 1);
    return (node_point){.rho = rho, .f = 1 - (2 - a * a * rho) * rho, .J = J};
}

/* The particle, as the mesh follows it. */
typedef struct {
    double height, r_rate;
    double span; /* of the inner cells, in ln(r - inner_horizon) */
} anchor;

/* r = (1 - share) r_p + share far_radius. */
static node_point outer_point(const kerr_mesh *mesh, const plunge_hole *hole, anchor body,
                              node_place place) {
    const double span = mesh->far_radius - hole->horizon - body.height;
    return at_height(hole, body.height + span * place.share, span * place.slope,
                     (1 - place.share) * body.r_rate);
}

/* ln(r - inner_horizon) is linear in the share. */
static node_point inner_point(const plunge_hole *hole, anchor body, node_place place) {
    const double gap = hole->horizon - hole->inner_horizon, rest = 1 - place.share;
    const double height = gap * expm1(rest * body.span);
    return at_height(hole, height, -(height + gap) * body.span * place.slope,
                     rest * body.r_rate * (height + gap) / (body.height + gap));
}

static node_terms terms_of(const coefficients *c, node_point at, double W) {
    const double per_J = 1 / at.J, weight = W * at.J;
    return (node_terms){.weight = weight,
                        .w_per_J = at.w * per_J,
                        .M = c->M,
                        .B_per_J = c->B * per_J,
                        .W_w = W * at.w,
                        .W_B = W * c->B,
                        .W_C_per_J = W * c->C * per_J,
                        .W_K = W * c->K,
                        .weight_G = weight * c->G,
                        .weight_V = weight * c->V};
}

plunge_status kerr_mesh_follow(kerr_mesh *mesh, const plunge_kerr_problem *problem,
                               const plunge_kerr_particle *particle, plunge_error *error) {
    const plunge_hole *hole = problem->hole;
    anchor body = {0};
    if (particle)
        body = (anchor){.height = particle->height,
                        .r_rate = particle->u_r / particle->u_tau,
                        .span = log1p(particle->height / (hole->horizon - hole->inner_horizon))};
    if (!(hole->horizon + body.height < mesh->far_radius))
        return PLUNGE_FAIL(error, "the particle lies beyond the mesh's far_radius of %g",
                           mesh->far_radius);
    mesh->cells = mesh->outer_cells + (particle ? problem->resolution.inner_cells : 0);
    coefficients c = {0};
    for (int cell = 0, node = 0; cell < mesh->cells; cell++)
        for (int i = 0; i < mesh->p; i++, node++) {
            const node_point at = cell == 0 ? far_point(mesh, hole->a, i)
                                  : cell < mesh->outer_cells
                                      ? outer_point(mesh, hole, body, mesh->places[node])
                                      : inner_point(hole, body, mesh->places[node]);
            c = coefficients_at(problem, at.rho, at.f);
            /* Light is slowest on the axis, where M is larger by a^2. */
            if (!(Gamma_of(&c, at.w) >= hole->a * hole->a * at.w * at.w))
                return PLUNGE_FAIL(error, "the mesh outruns light at r = %.6g", 1 / at.rho);
            if (!isfinite(c.V))
                return PLUNGE_FAIL(error, "the potential is not finite at rho = %.6g", at.rho);
            mesh->terms[node] = terms_of(&c, at, mesh->W[i]);
        }
    /* Waves leave through both ends, so neither needs a condition. */
    node_terms *at_horizon = &mesh->terms[kerr_mesh_nodes(mesh) - 1];
    mesh->terms[0].weight_G += 1;
    at_horizon->weight_G += c.B;
    at_horizon->weight_V += c.K;
    return PLUNGE_OK;
}
