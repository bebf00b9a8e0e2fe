#include "sources.h"

#include "core/numerics/stepping/simd.h"

#include <plunge/interpolation.h>

#include <math.h>
#include <string.h>

plunge_status source_maker_init(source_maker *self, const first_order *first,
                                const mode_set *targets, const slice_mesh *mesh, arena *memory,
                                plunge_error *error) {
    const size_t row = targets->row, nodes = mesh_nodes(mesh), p = mesh->p;
    *self =
        (source_maker){.sample_size = (1 + SOURCE_PARTS * (size_t)mesh_nodes(&first->mesh)) * row,
                       .far_weights = arena_alloc(memory, mesh_far_nodes(mesh) * p, sizeof(double)),
                       .far_parts = arena_alloc(memory, SOURCE_PARTS * row, sizeof(double)),
                       .load = arena_alloc(memory, nodes * row, sizeof(double)),
                       .momenta = arena_alloc(memory, nodes * row, sizeof(double))};
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (int node = 0; node < mesh_far_nodes(mesh); node++) {
        const double chi = fmin(2 * mesh->points[node].rho * mesh->shape.far_radius - 1, 1);
        plunge_polynomial_weights(mesh->chi, p, chi, self->far_weights + node * p);
    }
    return sphere_product_init(&self->product, first, targets, memory, error);
}

/* h^R at the particle. The mode -m is the conjugate of m, with the legs m and m_bar swapped. */
static void find_regular_field(const first_order *first, double complex h[LEGS][LEGS]) {
    const mode_set *set = &first->set;
    const double *row = first->fields[BY_VALUE] + mesh_particle_node(&first->mesh) * set->row;
    double complex sums[LEGS][LEGS] = {0};
    for (const metric_mode *mode = set->modes; mode < set->modes + set->count; mode++)
        for (int k = 0; k < COMPONENTS; k++)
            if (stored_as(k) < mode->components)
                sums[LEGS_OF[k][1]][LEGS_OF[k][0]] = sums[LEGS_OF[k][0]][LEGS_OF[k][1]] +=
                    (mode->m ? 1 : 0.5) * first->weights[mode->l] * mode->on_equator[k].value *
                    mode_get(set, mode, row, stored_as(k));
    static const int CONJUGATE[LEGS] = {LEG_L, LEG_N, LEG_M_BAR, LEG_M};
    for (int A = 0; A < LEGS; A++)
        for (int B = 0; B < LEGS; B++)
            h[A][B] = (sums[A][B] + conj(sums[CONJUGATE[A]][CONJUGATE[B]])) / first->particle.r;
}

/* The first order's source, with u_A u_B + g_AB/2 replaced by
 * u_A u_B (h_uu - h)/2 + 2 u_(A h_B)u + h_AB/2 - g_AB (h_uu + h)/4. */
static void find_particle_source(const first_order *first, const mode_set *targets, double *row) {
    const second_order_problem *problem = first->problem;
    const plunge_kerr_particle *particle = &first->particle;
    frame at;
    frame_at(problem->hole->a, particle->r, PLUNGE_PI / 2, &at);
    double complex u[LEGS], h[LEGS][LEGS], h_u[LEGS] = {0}, h_uu = 0, trace = 0;
    velocity_in_frame(particle, &at, u);
    find_regular_field(first, h);
    for (int A = 0; A < LEGS; A++) {
        for (int B = 0; B < LEGS; B++)
            h_u[A] += h[A][B] * leg_sign(B) * u[partner(B)];
        h_uu += h_u[A] * leg_sign(A) * u[partner(A)];
        trace += leg_sign(A) * h[A][partner(A)];
    }
    for (int k = 0; k < EVEN_COMPONENTS; k++) {
        const int A = LEGS_OF[k][0], B = LEGS_OF[k][1];
        const double complex source =
            16 * PLUNGE_PI / (particle->r * particle->u_tau) *
            (u[A] * u[B] * (h_uu - trace) / 2 + u[A] * h_u[B] + u[B] * h_u[A] + h[A][B] / 2 -
             frame_metric(A, B) * (h_uu + trace) / 4);
        for (const metric_mode *mode = targets->modes; mode < targets->modes + targets->count;
             mode++)
            if (k < mode->components)
                mode_put(targets, mode, row, k, mode->on_equator[k].value * source);
    }
}

void sample_source(const source_maker *self, bool has_particle, double *sample) {
    const first_order *first = self->product.first;
    const mode_set *targets = self->product.targets;
    product_kernel *multiply = SIMD_VARIANT(multiply_on_sphere, first->problem->solver.simd);
    memset(sample, 0, self->sample_size * sizeof *sample);
    if (has_particle)
        find_particle_source(first, targets, sample);
#pragma omp taskloop grainsize(1)
    for (int piece = 0; piece < PRODUCT_PIECES; piece++) {
        sphere_product own = self->product;
        own.factors += piece * own.factors_size;
        for (int group = 0; multiply && group < first->grid.groups; group++)
            for (int node = piece; node < mesh_nodes(&first->mesh); node += PRODUCT_PIECES)
                multiply(&own, group, node, sample + sample_place(self, node));
    }
}

/* The parts at a node of the second order's mesh. They are smooth at infinity, so the first order's
 * one far cell serves for all of those. */
static const double *parts_at(const source_maker *self, const double *sample,
                              const slice_mesh *mesh, int node) {
    if (node >= mesh_far_nodes(mesh))
        return sample + sample_place(self, node - mesh_far_nodes(mesh) + mesh->p);
    const size_t size = SOURCE_PARTS * self->product.targets->row;
    memset(self->far_parts, 0, size * sizeof *self->far_parts);
    for (int j = 0; j < mesh->p; j++) {
        const double weight = self->far_weights[node * mesh->p + j];
        const double *parts = sample + sample_place(self, j);
        for (size_t k = 0; k < size; k++)
            self->far_parts[k] += weight * parts[k];
    }
    return self->far_parts;
}

/* Far out the source does not fall fast enough, so it is faded. W's derivative along rho is put on
 * the test function, whose slope then meets a flux. The mesh's motion adds to that flux, and the
 * one surface term that stays is at the horizon. */
static void add_node(const source_maker *self, const double *parts, double strength,
                     const slice_mesh *mesh, int node) {
    const size_t row = self->product.targets->row, p = mesh->p, q = node % p;
    const node_point at = mesh->points[node];
    const double fading_rho = 1 / self->product.first->problem->fading_radius;
    const double r_fade = at.rho / (at.rho * at.rho + fading_rho * fading_rho);
    const double fade = at.rho * r_fade, weight = strength * mesh->W[q] * at.J;
    const double *of_tau = parts + SOURCE_OF_TAU * row, *of_r = parts + SOURCE_OF_R * row;
    const double *rest = parts + SOURCE_REST * row;
    for (size_t k = 0; k < row; k++) {
        self->momenta[node * row + k] = weight * r_fade * of_tau[k];
        self->load[node * row + k] += weight * (r_fade * rest[k] + fade * (3 - 2 * fade) * of_r[k]);
    }
    for (size_t i = 0; i < p; i++) {
        const bool is_on_horizon = node == mesh_nodes(mesh) - 1 && i == q;
        const double slope = strength * (mesh->W[q] * mesh->derivative[q * p + i] - is_on_horizon);
        const double per_r = slope * fade * at.rho, per_tau = slope * r_fade * at.w;
        double *load = self->load + (node - q + i) * row;
        for (size_t k = 0; k < row; k++)
            load[k] += per_r * of_r[k] + per_tau * of_tau[k];
    }
}

weak_source weak_form_of_source(const source_maker *self, const double *sample, double strength,
                                const slice_mesh *mesh) {
    const size_t row = self->product.targets->row;
    const int nodes = mesh_nodes(mesh), at_particle = mesh_particle_node(mesh);
    memset(self->load, 0, nodes * row * sizeof *self->load);
    for (int node = 0; node < nodes; node++)
        add_node(self, parts_at(self, sample, mesh, node), strength, mesh, node);
    for (size_t k = 0; at_particle < nodes - 1 && k < row; k++)
        self->load[at_particle * row + k] += strength * sample[k];
    return (weak_source){0, nodes, self->load, self->momenta};
}
