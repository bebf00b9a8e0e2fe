#include "sources.h"

#include "core/numerics/stepping/simd.h"
#include "ring.h"

#include <math.h>

/* Changes one index of a tensor between the legs m, m_bar and e2, e3. Along that index its `size`
 * components lie `stride` apart. */
enum { TO_REAL, TO_NULL };
static void change_legs(int direction, double complex *tensor, int size, int stride) {
    for (int k = 0; k < size; k++)
        if (k / stride % LEGS == LEG_M) {
            const double complex x = M_SQRT1_2 * tensor[k], y = M_SQRT1_2 * tensor[k + stride];
            const double complex turned = direction == TO_REAL ? y - x : y;
            const double complex times_i = CMPLX(-cimag(turned), creal(turned));
            tensor[k] = x + (direction == TO_REAL ? y : times_i);
            tensor[k + stride] = direction == TO_REAL ? times_i : x - times_i;
        }
}

static void change_both_legs(int direction, ring_mode tensor) {
    change_legs(direction, tensor[0], LEGS * LEGS, 1);
    change_legs(direction, tensor[0], LEGS * LEGS, LEGS);
}

static void set_geometry(ring *self, frame *at) {
    self->r = at->r;
    double complex lowered[LEGS * LEGS * LEGS], *vector = at->vector[0];
    for (int k = 0; k < LEGS * LEGS * LEGS; k++)
        lowered[k] = leg_sign(k % LEGS) *
                     at->connection[k / LEGS / LEGS][k / LEGS % LEGS][partner(k % LEGS)];
    for (int stride = 1; stride <= LEGS * LEGS; stride *= LEGS)
        change_legs(TO_REAL, lowered, LEGS * LEGS * LEGS, stride);
    change_legs(TO_REAL, vector, LEGS * COORDINATES, COORDINATES);
    for (int c = 0; c < LEGS; c++)
        for (int a = 0; a < LEGS; a++) {
            self->vector[c][a] = creal(at->vector[c][a]);
            for (int e = 0; e < LEGS; e++)
                self->connection[c][a][e] =
                    leg_sign(e) * creal(lowered[(c * LEGS + a) * LEGS + raised(e)]);
        }
}

/* Sums one m over l at one point, with the shells' weights and without. */
static void set_factors(ring *self, const first_order *first, int node, int angle, int m) {
    const mode_set *set = &first->set;
    double complex sums[FACTORS][BY_PHI][COMPONENTS] = {0};
    for (int l = m; l <= first->highest_l; l++) {
        const metric_mode *mode = first_order_mode(first, l, m);
        const size_t place = grid_place(set, angle, (int)(mode - set->modes), 0);
        for (int k = 0; k < COMPONENTS; k++)
            for (int by = 0; stored_as(k) < mode->components && by < BY_PHI; by++) {
                const double *row = first->fields[by == BY_THETA ? BY_VALUE : by] + node * set->row;
                const double Y = (by == BY_THETA ? first->grid.Y_theta : first->grid.Y)[place + k];
                const double complex term = Y * mode_get(set, mode, row, stored_as(k));
                sums[WHOLE][by][k] += term;
                sums[WEIGHTED][by][k] += first->weights[l] * term;
            }
    }
    for (int factor = 0; factor < FACTORS; factor++)
        for (int by = 0; by < BY_PHI; by++) {
            double complex(*tensor)[LEGS] = self->factors[factor][m][by];
            for (int k = 0; k < COMPONENTS; k++)
                tensor[LEGS_OF[k][0]][LEGS_OF[k][1]] = tensor[LEGS_OF[k][1]][LEGS_OF[k][0]] =
                    sums[factor][by][k];
            change_both_legs(TO_REAL, tensor);
        }
}

/* The source is -2 r Sigma times the Ricci tensor. Far out it does not fall fast enough, so it is
 * faded. W's derivatives along rho and theta are put on the test function, and so `flux` takes what
 * meets that function's slope in rho. */
static void project(ring *self, const first_order *first, int node, int angle, int m, double Sigma,
                    double *body, double *flux) {
    const second_order_problem *problem = first->problem;
    const mode_set *set = &first->set;
    const double r = self->r, fade = 1 / (1 + pow(r / problem->fading_radius, 2));
    const double factor = -2 * Sigma * fade * first->grid.weights[angle];
    const double omega = first->particle.u_phi / first->particle.u_tau;
    for (int part = 0; part < RICCI_PARTS; part++)
        change_both_legs(TO_NULL, self->ricci[m][part]);
    for (int k = 0; k < COMPONENTS; k++) {
        double complex W[RICCI_PARTS];
        for (int part = 0; part < RICCI_PARTS; part++)
            W[part] = factor * share_of(k) * self->ricci[m][part][LEGS_OF[k][0]][LEGS_OF[k][1]];
        const double complex plain = r * (W[REST] + I * m * (W[ALONG_PHI] - omega * W[ALONG_V])) +
                                     (3 - 2 * fade) * W[ALONG_R];
        for (int l = m; l <= problem->l_max + problem->spare_l; l++) {
            const metric_mode *mode = first_order_mode(first, l, m);
            if (stored_as(k) >= mode->components)
                continue;
            const size_t place = grid_place(set, angle, (int)(mode - set->modes), k);
            const double Y = first->grid.Y[place], Y_theta = first->grid.Y_theta[place];
            mode_add(set, mode, body + node * set->row, stored_as(k),
                     Y * plain - Y_theta * r * W[ALONG_THETA]);
            mode_add(set, mode, flux + node * set->row, stored_as(k), Y * W[ALONG_R] / r);
        }
    }
}

/* The grid in phi holds a product of the two factors and a target exactly. */
static ring *new_ring(const first_order *first, arena *memory) {
    const second_order_problem *problem = first->problem;
    const size_t m_count = first->highest_l + 1,
                 angles = (problem->shells + m_count + problem->l_max + 7) / 8 * 8;
    ring *self = arena_alloc(memory, 1, sizeof *self);
    double *cosines = arena_alloc(memory, m_count * angles, sizeof *cosines);
    double *sines = arena_alloc(memory, m_count * angles, sizeof *sines);
    if (!self || !cosines || !sines)
        return NULL;
    for (size_t k = 0; k < m_count * angles; k++) {
        const double phase =
            2 * PLUNGE_PI * (double)(k / angles * (k % angles) % angles) / (double)angles;
        cosines[k] = cos(phase);
        sines[k] = sin(phase);
    }
    self->m_count = (int)m_count;
    self->target_count = problem->l_max + 1;
    self->angle_count = (int)angles;
    self->cosines = cosines;
    self->sines = sines;
    return self;
}

/* Integrates over each cell. The flux through the horizon is the one surface term that stays. */
static void add_weak_form(const first_order *first, const double *body, const double *flux,
                          double *load) {
    const slice_mesh *mesh = &first->mesh;
    const size_t row = first->set.row, p = mesh->p, nodes = mesh_nodes(mesh);
    for (size_t node = 0; node < nodes; node++) {
        const size_t q = node % p;
        for (size_t k = 0; k < row; k++)
            load[node * row + k] += mesh->W[q] * mesh->points[node].J * body[node * row + k];
        for (size_t i = 0; i < p; i++)
            for (size_t k = 0; k < row; k++)
                load[(node - q + i) * row + k] +=
                    mesh->W[q] * mesh->derivative[q * p + i] * flux[node * row + k];
    }
    for (size_t k = (nodes - 1) * row; k < nodes * row; k++)
        load[k] -= flux[k];
}

plunge_status add_quadratic_source(const first_order *first, arena *memory, double *load,
                                   plunge_error *error) {
    const second_order_problem *problem = first->problem;
    ring_kernel *multiply = SIMD_VARIANT(multiply_on_ring, problem->solver.simd);
    const int nodes = mesh_nodes(&first->mesh);
    ring *self = new_ring(first, memory);
    double *body = arena_alloc(memory, nodes, first->set.row * sizeof *body);
    double *flux = arena_alloc(memory, nodes, first->set.row * sizeof *flux);
    if (!multiply || !self || !body || !flux)
        return PLUNGE_NO_MEMORY(error);
    for (int node = 1; node < nodes; node++) /* at infinity the source has faded */
        for (int angle = 0; angle < first->grid.groups; angle++) {
            frame at;
            frame_at(problem->hole->a, 1 / first->mesh.points[node].rho,
                     acos(first->grid.cosines[angle]), &at);
            set_geometry(self, &at);
            for (int m = 0; m < self->m_count; m++)
                set_factors(self, first, node, angle, m);
            multiply(self);
            for (int m = 1; m < self->target_count; m++)
                project(self, first, node, angle, m, at.Sigma, body, flux);
        }
    add_weak_form(first, body, flux, load);
    return PLUNGE_OK;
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
void add_particle_source(const first_order *first, double *load) {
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
    double *row = load + mesh_particle_node(&first->mesh) * first->set.row;
    for (int k = 0; k < EVEN_COMPONENTS; k++) {
        const int A = LEGS_OF[k][0], B = LEGS_OF[k][1];
        const double complex source =
            16 * PLUNGE_PI / (particle->r * particle->u_tau) *
            (u[A] * u[B] * (h_uu - trace) / 2 + u[A] * h_u[B] + u[B] * h_u[A] + h[A][B] / 2 -
             frame_metric(A, B) * (h_uu + trace) / 4);
        for (int m = 1; m <= problem->l_max; m++)
            for (int l = m; l <= problem->l_max + problem->spare_l; l++) {
                const metric_mode *mode = first_order_mode(first, l, m);
                if (k < mode->components)
                    mode_add(&first->set, mode, row, k, mode->on_equator[k].value * source);
            }
    }
}
