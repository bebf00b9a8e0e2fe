#include "reading.h"

#include <math.h>
#include <string.h>

reading begin_reading(const metric_field *field, const metric_stage *stage, const double *psi) {
    field_find_defect(field, stage, psi);
    return (reading){.field = field, .psi = psi};
}

/* One mode's psi, dpsi/dtau and rho^2 dpsi/drho. */
typedef struct {
    double complex of[BY_THETA][EVEN_COMPONENTS];
} mode_values;

/* At the vertex whose node in the outer cell is given, as the mean of its two sides.
 *
 * A polynomial's own slope at the edge of its cell is poor. But the cell's defect there is the flux
 * through that edge, which is Gamma dpsi/drho + (M w - B) psi-dot - K psi. */
static mode_values at_vertex(const reading *self, const metric_mode *mode, int node) {
    const metric_field *field = self->field;
    const mode_set *set = &field->set;
    const node_point at = field->mesh.points[node];
    const wave_equation scalar = {.hole = field->problem->hole, .m = mode->m};
    const coefficients c = coefficients_at(&scalar, at.rho, at.f);
    const size_t outer = node * set->row, inner = outer + set->row;
    mode_values found = {0};
    for (int k = 0; k < mode->components; k++) {
        const double complex psi = mode_get(set, mode, self->psi + outer, k);
        const double complex dot = mode_get(set, mode, field->u + outer, k) +
                                   at.w / at.J * mode_get(set, mode, field->v + outer, k);
        const double complex flux = (mode_get(set, mode, field->defect + inner, k) -
                                     mode_get(set, mode, field->defect + outer, k)) /
                                    2;
        const double complex slope =
            (flux - (c.M * at.w - c.B) * dot + c.K * psi) / Gamma_of(&c, at.w);
        found.of[BY_VALUE][k] = psi;
        found.of[BY_TAU][k] = dot - at.w * slope;
        found.of[BY_RHO][k] = at.rho * at.rho * slope;
    }
    return found;
}

/* What one mode adds to a quantity at phi = 0, with -m. */
static double contribution(const form *quantity, const metric_mode *mode, const mode_values *values,
                           const harmonic_at Y[COMPONENTS]) {
    double complex sum = 0;
    for (int k = 0; k < COMPONENTS; k++) {
        const double complex psi = values->of[BY_VALUE][stored_as(k)];
        for (int by = 0; by < BY_THETA; by++)
            sum += quantity->of[by][k] * Y[k].value * values->of[by][stored_as(k)];
        sum += (quantity->of[BY_THETA][k] * Y[k].slope +
                quantity->of[BY_PHI][k] * I * mode->m * Y[k].value) *
               psi;
    }
    return (mode->m ? 2 : 1) * creal(sum);
}

/* The part along a leg of the vector along a coordinate. */
static double complex leg_of(const frame *at, int leg, int coordinate) {
    return leg_sign(leg) * at->covector[partner(leg)][coordinate];
}

static const int INDICES[METRIC_TORQUE][2] = {
    [1] = {ALONG_V, ALONG_V}, {ALONG_V, ALONG_R},     {ALONG_V, ALONG_PHI},      {ALONG_R, ALONG_R},
    {ALONG_R, ALONG_PHI},     {ALONG_PHI, ALONG_PHI}, {ALONG_THETA, ALONG_THETA}};

/* The parts of h, and the acceleration f_a = -(delta_a^b + u_a u^b)(h_bd;c - h_cd;b/2) u^c u^d. */
static void force_forms(const metric_field *field, form forms[METRIC_QUANTITIES]) {
    frame at;
    frame_at(field->problem->hole->a, field->particle.r, PLUNGE_PI / 2, &at);
    double complex u[LEGS], up[LEGS];
    velocity_in_frame(&field->particle, &at, u);
    double complex u_phi = 0; /* with its index down */
    for (int A = 0; A < LEGS; A++) {
        up[A] = leg_sign(A) * u[partner(A)];
        u_phi += up[A] * at.covector[A][ALONG_PHI];
    }
    memset(forms, 0, METRIC_QUANTITIES * sizeof *forms);
    for (int C = 0; C < LEGS; C++)
        for (int D = 0; D < LEGS; D++) {
            const double complex uu = up[C] * up[D];
            add_h(&forms[METRIC_H_UU], uu, &at, C, D);
            for (int k = 1; k < METRIC_TORQUE; k++)
                add_h(&forms[k], leg_of(&at, C, INDICES[k][0]) * leg_of(&at, D, INDICES[k][1]), &at,
                      C, D);
            for (int B = 0; B < LEGS; B++) {
                const double complex projectors[] = {
                    [METRIC_TORQUE] = leg_of(&at, B, ALONG_PHI) + u_phi * up[B],
                    [METRIC_RADIAL] =
                        leg_sign(B) * at.vector[partner(B)][ALONG_R] + field->particle.u_r * up[B]};
                for (int k = METRIC_TORQUE; k <= METRIC_RADIAL; k++) {
                    add_gradient(&forms[k], -projectors[k] * uu, &at, C, B, D);
                    add_gradient(&forms[k], projectors[k] * uu / 2, &at, B, C, D);
                }
            }
        }
}

/* The particle's mass delays light by a logarithm of r, which would give the waves at second order
 * a phase that grows without end. The gauge 2 E ln(r/2) d/dv takes that out of the monopole. A
 * circular orbit keeps to Lorenz gauge, since its force and h_uu would not change. */
static void straighten_light_cones(const plunge_kerr_particle *particle, mode_values *monopole) {
    const double c = sqrt(4 * PLUNGE_PI) * particle->E, rho = 1 / particle->r;
    const double f = particle->height * rho;
    monopole->of[BY_VALUE][H_LL] -= c * f * f;
    monopole->of[BY_RHO][H_LL] += 4 * c * f * rho * rho;
    monopole->of[BY_VALUE][H_NN] += 4 * c;
}

void read_force(const reading *self, int count, double *row) {
    const metric_field *field = self->field;
    form forms[METRIC_QUANTITIES];
    force_forms(field, forms);
    for (const metric_mode *mode = field->set.modes; mode < field->set.modes + count; mode++) {
        mode_values values = at_vertex(self, mode, mesh_particle_node(&field->mesh));
        if (mode->l == 0 && field->particle.u_r != 0)
            straighten_light_cones(&field->particle, &values);
        for (int k = 0; k < METRIC_QUANTITIES; k++)
            *row++ = contribution(&forms[k], mode, &values, mode->on_equator);
    }
}

static void read_waves(const reading *self, int count, double *row) {
    const mode_set *set = &self->field->set;
    for (const metric_mode *mode = set->modes; mode < set->modes + count; mode++) {
        const double complex strain = mode_strain(set, mode, self->psi);
        row[0] = creal(strain);
        row[1] = cimag(strain);
        row += METRIC_QUANTITIES;
    }
}

/* Adds a factor times h_AB less half its trace, or times the derivative of that along a leg. */
enum { NO_LEG = -1 };
static void add_reversed(form *sum, double complex factor, const frame *at, int along, int A,
                         int B) {
    for (int C = NO_LEG; C < LEGS; C++) {
        const double complex own =
            C == NO_LEG ? factor : -factor * frame_metric(A, B) * leg_sign(C) / 2;
        const int first = C == NO_LEG ? A : C, second = C == NO_LEG ? B : partner(C);
        if (along == NO_LEG)
            add_h(sum, own, at, first, second);
        else
            add_gradient(sum, own, at, along, first, second);
    }
}

/* Abbott and Deser's F^vr for the Killing vector k along a coordinate. F_AB is the antisymmetric
 * A_AB - A_BA of A_AB = hbar_BC k^C;A - k^C hbar_BC;A + k_A Z_B. */
static form charge_density(const frame *at, int coordinate) {
    form density = {0};
    for (int A = 0; A < LEGS; A++)
        for (int B = 0; B < LEGS; B++) {
            const double complex *up_A = at->vector[partner(A)], *up_B = at->vector[partner(B)];
            const double complex factor =
                leg_sign(A) * leg_sign(B) *
                (up_A[ALONG_V] * up_B[ALONG_R] - up_A[ALONG_R] * up_B[ALONG_V]);
            add_divergence(&density, factor * at->covector[A][coordinate], at, B);
            for (int C = 0; C < LEGS; C++) {
                const double complex k = leg_of(at, C, coordinate);
                add_reversed(&density, -factor * k, at, A, B, C);
                /* The frame's own components do not change along k, so k^D;A is k^C e_A^D;C. */
                for (int D = 0; D < LEGS; D++)
                    add_reversed(&density, factor * k * at->connection[C][A][D], at, NO_LEG, B, D);
            }
        }
    return density;
}

void read_charges(const reading *self, int vertex, double charges[CHARGES]) {
    const metric_field *field = self->field;
    const mode_set *set = &field->set;
    const int node = mesh_particle_node(&field->mesh) + vertex * field->mesh.p;
    charges[MASS] = charges[ANGULAR_MOMENTUM] = 0;
    for (int angle = 0; angle < field->grid.groups * set->lanes && field->grid.weights[angle] != 0;
         angle++) {
        const double cosine = field->grid.cosines[angle];
        frame at;
        frame_at(field->problem->hole->a, 1 / field->mesh.points[node].rho, acos(cosine), &at);
        const form densities[CHARGES] = {charge_density(&at, ALONG_V),
                                         charge_density(&at, ALONG_PHI)};
        const double weight = field->grid.weights[angle] * at.Sigma / (16 * PLUNGE_PI);
        for (const metric_mode *mode = set->modes; mode < set->modes + set->count; mode++) {
            if (mode->m != 0)
                continue;
            const mode_values values = at_vertex(self, mode, node);
            harmonic_at Y[COMPONENTS];
            for (int k = 0; k < COMPONENTS; k++)
                Y[k] = mode_harmonic(mode, k, cosine);
            charges[MASS] += weight * contribution(&densities[MASS], mode, &values, Y);
            charges[ANGULAR_MOMENTUM] -=
                weight * contribution(&densities[ANGULAR_MOMENTUM], mode, &values, Y);
        }
    }
}

static double squared(double complex value) {
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

void add_gauge_integrals(const metric_field *field, const double *psi, node_range nodes, int count,
                         double *row) {
    const mode_set *set = &field->set;
    for (int node = nodes.first; node < nodes.end; node++) {
        const node_point at = field->mesh.points[node];
        const double weight = field->terms[node].weight, rho2 = at.rho * at.rho;
        const size_t first = node * set->row;
        for (const metric_mode *mode = set->modes; mode < set->modes + count; mode++)
            for (int k = 0; k < mode->components; k++) {
                row[METRIC_VIOLATION_SQUARED] +=
                    weight * squared(mode_get(set, mode, field->defect + first, k));
                row[METRIC_GRADIENT_SQUARED] +=
                    weight *
                    (squared(mode_get(set, mode, field->u + first, k)) +
                     squared(rho2 / at.J * mode_get(set, mode, field->v + first, k)) +
                     squared((mode->l + 1) * at.rho * mode_get(set, mode, psi + first, k)));
            }
    }
}

void read_row(const reading *self, const metric_stage *stage, bool wants_waves, double *row) {
    const metric_problem *problem = self->field->problem;
    const int count = problem->count - problem->spare_count;
    memset(row, 0, metric_row_size(problem) * sizeof *row);
    (wants_waves ? read_waves : read_force)(self, count, row + METRIC_ROW_HEAD);
    if (!wants_waves && problem->modes->l == 0) {
        double outside[CHARGES];
        read_charges(self, 1, row + METRIC_HOLE_MASS);
        read_charges(self, -1, outside);
        row[METRIC_MASS_JUMP] = outside[MASS] - row[METRIC_HOLE_MASS];
        row[METRIC_SPIN_JUMP] = outside[ANGULAR_MOMENTUM] - row[METRIC_HOLE_SPIN];
    }
    const metric_field *field = self->field;
    field->kernels->couple(stage, &field->gauge, (sloped_field){self->psi, field->u, field->v},
                           field->defect);
    add_gauge_integrals(field, self->psi, (node_range){0, mesh_nodes(&field->mesh)}, count, row);
}
