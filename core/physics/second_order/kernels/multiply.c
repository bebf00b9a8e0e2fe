/* Sums the two factors on the sphere's grid, multiplies them, and projects on the targets. */
#include "ricci.h"

#include <math.h>
#include <string.h>

typedef lanes real_field[COMPONENTS][DERIVATIVES];
typedef complex_lanes ricci_mode[COMPONENTS][RICCI_PARTS];

/* The imaginary part of a component takes the place of its mirror image. */
INLINE bool is_imaginary(int component) {
    return component >= EVEN_COMPONENTS;
}

INLINE lanes harmonic_of(const sphere_product *self, const double *table, int group,
                         const metric_mode *mode, int component) {
    const mode_set *set = &self->first->set;
    return *(const lanes *)(table + grid_place(set, group, (int)(mode - set->modes), component));
}

INLINE complex_lanes times_i(double factor, complex_lanes z) {
    return (complex_lanes){-factor * z.im, factor * z.re};
}

/* What m and -m add to one component of each factor, as the coefficient of exp(i m phi). */
INLINE void sum_over_l(const sphere_product *self, int group, int node, const double *weights,
                       int component, int m, complex_lanes found[FACTORS][DERIVATIVES]) {
    const first_order *first = self->first;
    complex_lanes sums[FACTORS][BY_PHI] = {0};
    const metric_mode *mode = first_order_mode(first, m, m);
    for (int l = m; l <= first->highest_l; l++, mode++) {
        if (stored_as(component) >= mode->components)
            continue;
        const size_t place =
            node * first->set.row + place_in_row(&first->set, mode, stored_as(component));
        for (int by = 0; by < BY_PHI; by++) {
            const bool is_theta = by == BY_THETA;
            const double *value = first->fields[is_theta ? BY_VALUE : by] + place;
            const lanes Y =
                harmonic_of(self, is_theta ? self->Y_theta : self->Y, group, mode, component);
            const complex_lanes own = {all_lanes(value[0]), all_lanes(value[LANES])};
            sums[WHOLE][by] = plus_scaled(sums[WHOLE][by], Y, own);
            sums[WEIGHTED][by] = plus_scaled(sums[WEIGHTED][by], weights[l] * Y, own);
        }
    }
    const double both = m ? 2 : 1;
    for (int factor = 0; factor < FACTORS; factor++) {
        for (int by = 0; by < BY_PHI; by++)
            found[factor][by] = is_imaginary(component) ? times_i(-both, sums[factor][by])
                                                        : scaled(both, sums[factor][by]);
        found[factor][BY_PHI] = times_i(m, found[factor][BY_VALUE]);
    }
}

/* The sums of cosines and of sines serve for both phi and -phi. */
INLINE void sum_on_grid(const sphere_product *self, int group, int node, const double *weights,
                        int component) {
    const int m_count = self->first->highest_l + 1, phis = self->phi_count;
    real_field(*factors)[FACTORS] = (real_field(*)[FACTORS])self->factors;
    complex_lanes by_m[SECOND_ORDER_HIGHEST_L + 1][FACTORS][DERIVATIVES];
    for (int m = 0; m < m_count; m++)
        sum_over_l(self, group, node, weights, component, m, by_m[m]);
    for (int factor = 0; factor < FACTORS; factor++)
        for (int phi = 0; phi <= phis / 2; phi++) {
            lanes even[DERIVATIVES] = {0}, odd[DERIVATIVES] = {0};
            for (int m = 0; m < (factor == WHOLE ? m_count : self->first->problem->shells + 1); m++)
                for (int by = 0; by < DERIVATIVES; by++) {
                    even[by] += self->cosines[phi * m_count + m] * by_m[m][factor][by].re;
                    odd[by] += self->sines[phi * m_count + m] * by_m[m][factor][by].im;
                }
            for (int by = 0; by < DERIVATIVES; by++) {
                factors[(phis - phi) % phis][factor][component][by] = even[by] + odd[by];
                factors[phi][factor][component][by] = even[by] - odd[by];
            }
        }
}

enum { LEG_2 = LEG_M, LEG_3 = LEG_M_BAR };

INLINE void to_real_legs(real_field psi, lanes tensor[LEGS][LEGS][DERIVATIVES]) {
    for (int by = 0; by < DERIVATIVES; by++) {
        tensor[LEG_L][LEG_L][by] = psi[H_LL][by];
        tensor[LEG_L][LEG_N][by] = psi[H_LN][by];
        tensor[LEG_N][LEG_N][by] = psi[H_NN][by];
        tensor[LEG_L][LEG_2][by] = M_SQRT2 * psi[H_LM][by];
        tensor[LEG_L][LEG_3][by] = M_SQRT2 * psi[H_LM_BAR][by];
        tensor[LEG_N][LEG_2][by] = M_SQRT2 * psi[H_NM][by];
        tensor[LEG_N][LEG_3][by] = M_SQRT2 * psi[H_NM_BAR][by];
        tensor[LEG_2][LEG_2][by] = psi[H_MM_BAR][by] + psi[H_MM][by];
        tensor[LEG_3][LEG_3][by] = psi[H_MM_BAR][by] - psi[H_MM][by];
        tensor[LEG_2][LEG_3][by] = psi[H_M_BAR_M_BAR][by];
    }
}

INLINE void to_null_legs(lanes tensor[LEGS][LEGS][RICCI_PARTS],
                         lanes null[COMPONENTS][RICCI_PARTS]) {
    for (int k = 0; k < RICCI_PARTS; k++) {
        null[H_LL][k] = tensor[LEG_L][LEG_L][k];
        null[H_LN][k] = tensor[LEG_L][LEG_N][k];
        null[H_NN][k] = tensor[LEG_N][LEG_N][k];
        null[H_LM][k] = M_SQRT1_2 * tensor[LEG_L][LEG_2][k];
        null[H_LM_BAR][k] = M_SQRT1_2 * tensor[LEG_L][LEG_3][k];
        null[H_NM][k] = M_SQRT1_2 * tensor[LEG_N][LEG_2][k];
        null[H_NM_BAR][k] = M_SQRT1_2 * tensor[LEG_N][LEG_3][k];
        null[H_MM_BAR][k] = (tensor[LEG_2][LEG_2][k] + tensor[LEG_3][LEG_3][k]) / 2;
        null[H_MM][k] = (tensor[LEG_2][LEG_2][k] - tensor[LEG_3][LEG_3][k]) / 2;
        null[H_M_BAR_M_BAR][k] = tensor[LEG_2][LEG_3][k];
    }
}

INLINE void find_geometry(const sphere_product *self, int group, double rho, geometry *at) {
    const table_radii *radii = &self->first->radii;
    double weights[MOST_RADII];
    radii_weights(radii, rho, weights);
    const lanes *table =
        (const lanes *)self->geometry + (size_t)group * radii->count * GEOMETRY_SIZE;
    lanes numbers[GEOMETRY_SIZE] = {0};
    for (int j = 0; j < radii->count; j++)
        for (int k = 0; k < GEOMETRY_SIZE; k++)
            numbers[k] += weights[j] * *table++;
    memcpy(at, numbers, sizeof *at);
}

/* Replaces the weighted factor at one phi by the parts of the Ricci tensor. */
_Static_assert((int)RICCI_PARTS == (int)DERIVATIVES, "they must fit");
INLINE void multiply_at(const geometry *at, double rho, real_field fields[FACTORS]) {
    perturbation factors[FACTORS];
    lanes tensor[LEGS][LEGS][DERIVATIVES];
    for (int factor = 0; factor < FACTORS; factor++) {
        to_real_legs(fields[factor], tensor);
        find_perturbation(at, rho, tensor, &factors[factor]);
    }
    find_ricci(at, rho, factors, tensor);
    to_null_legs(tensor, fields[WEIGHTED]);
}

INLINE void sum_over_phi(const sphere_product *self, int m, lanes weights, ricci_mode ricci) {
    const int m_count = self->first->highest_l + 1;
    real_field(*fields)[FACTORS] = (real_field(*)[FACTORS])self->factors;
    for (int component = 0; component < COMPONENTS; component++) {
        complex_lanes sums[RICCI_PARTS] = {0};
        for (int phi = 0; phi < self->phi_count; phi++) {
            const complex_lanes wave = {all_lanes(self->cosines[phi * m_count + m]),
                                        all_lanes(-self->sines[phi * m_count + m])};
            for (int k = 0; k < RICCI_PARTS; k++)
                sums[k] = plus_scaled(sums[k], fields[phi][WEIGHTED][component][k], wave);
        }
        for (int k = 0; k < RICCI_PARTS; k++)
            ricci[component][k] = plus_scaled(
                real_lanes(0), weights, is_imaginary(component) ? times_i(1, sums[k]) : sums[k]);
    }
}

/* W's derivative along theta is put on the target's harmonic. */
INLINE void project(const sphere_product *self, int group, const metric_mode *target,
                    ricci_mode ricci, double *parts) {
    const metric_mode *mode = first_order_mode(self->first, target->l, target->m);
    for (int stored = 0; stored < target->components; stored++) {
        complex_lanes sums[SOURCE_PARTS] = {0};
        for (int k = stored; k < COMPONENTS; k += EVEN_COMPONENTS) {
            const lanes Y = harmonic_of(self, self->Y, group, mode, k);
            const lanes Y_theta = harmonic_of(self, self->Y_theta, group, mode, k);
            const complex_lanes *W = ricci[k];
            const complex_lanes rest = plus(W[RICCI_REST], times_i(mode->m, W[ALONG_PHI]));
            sums[SOURCE_OF_TAU] = plus_scaled(sums[SOURCE_OF_TAU], Y, W[ALONG_V]);
            sums[SOURCE_OF_R] = plus_scaled(sums[SOURCE_OF_R], Y, W[ALONG_R]);
            sums[SOURCE_REST] =
                plus_scaled(plus_scaled(sums[SOURCE_REST], Y, rest), -Y_theta, W[ALONG_THETA]);
        }
        for (int part = 0; part < SOURCE_PARTS; part++)
            mode_add(self->targets, target, parts + part * self->targets->row, stored,
                     CMPLX(lane_sum(sums[part].re), lane_sum(sums[part].im)));
    }
}

void FOR_VARIANT(multiply_on_sphere)(const sphere_product *self, int group, int node,
                                     double *parts) {
    const first_order *first = self->first;
    const double rho = first->mesh.points[node].rho;
    double of_shells[SECOND_ORDER_HIGHEST_L + 1];
    for (int l = 0; l <= first->highest_l; l++)
        of_shells[l] = first->weights[l] + first->plain_shares[node] *
                                               ((l <= first->problem->shells) - first->weights[l]);
    geometry at;
    find_geometry(self, group, rho, &at);
    for (int component = 0; component < COMPONENTS; component++)
        sum_on_grid(self, group, node, of_shells, component);
    for (size_t phi = 0; phi < (size_t)self->phi_count; phi++)
        multiply_at(&at, rho, (real_field *)self->factors + phi * FACTORS);
    const lanes tilt = first->problem->hole->a * rho * ((const lanes *)first->grid.cosines)[group];
    const lanes weights = -2 * (1 + tilt * tilt) * ((const lanes *)first->grid.weights)[group] /
                          (double)self->phi_count;
    for (int m = 1; m <= first->problem->l_max; m++) {
        ricci_mode ricci;
        sum_over_phi(self, m, weights, ricci);
        for (int n = 0; n < self->targets->count; n++)
            if (self->targets->modes[n].m == m)
                project(self, group, &self->targets->modes[n], ricci, parts);
    }
}
