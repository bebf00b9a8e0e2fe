/* Applies the matrices between the components. Without spin each mode stands alone. With a spin the
 * field is summed on the sphere's grid, with an angle in each lane, and projected back. */
#include "slots.h"

#include <string.h>

typedef struct {
    const metric_stage *stage;
    const coupling *matrices;
    double weights[MOST_RADII];
    const double *rows[BY_THETA]; /* psi, u and v */
    double per_v;                 /* which makes rho^2 dpsi/drho of v */
    const complex_lanes *values;  /* the next of the coupling's at_nodes, or NULL */
} at_node;

/* The matrices' values at this node are interpolated, unless they are given. */
INLINE void add_products(const at_node *at, const lane_matrices *matrices,
                         const complex_lanes *values, complex_lanes field[DERIVATIVES][COMPONENTS],
                         complex_lanes *sums) {
    for (int k = 0; k < matrices->count; k++) {
        const matrix_entry one = matrices->entries[k];
        const complex_lanes value =
            values ? values[k] : entry_at(at->matrices, matrices, k, at->weights);
        sums[one.to] = plus_product(sums[one.to], value, field[one.by][one.from]);
    }
}

INLINE void couple_batch(const at_node *at, int index, double *product) {
    const metric_batch batch = at->stage->set->batches[index];
    complex_lanes field[DERIVATIVES][COMPONENTS];
    for (int by = 0; by < BY_THETA; by++)
        for (int k = 0; k < batch.components; k++)
            field[by][k] = scaled(by == BY_RHO ? at->per_v : 1,
                                  ((const complex_lanes *)at->rows[by])[batch.first_slot + k]);
    add_products(at, &at->matrices->own[index], NULL, field,
                 (complex_lanes *)product + batch.first_slot);
}

INLINE complex_lanes plus_harmonic(complex_lanes sum, lanes Y, const double *coefficient) {
    return (complex_lanes){sum.re + Y * coefficient[0], sum.im + Y * coefficient[LANES]};
}

INLINE void sum_on_grid(const at_node *at, int group, int component,
                        complex_lanes field[DERIVATIVES][COMPONENTS]) {
    const mode_set *set = at->stage->set;
    const sphere_grid *grid = at->stage->grid;
    complex_lanes sums[BY_PHI] = {0};
    for (int k = 0; k < set->count; k++) {
        if (stored_as(component) >= set->modes[k].components)
            continue;
        const size_t angles = grid_place(set, group, k, component);
        const size_t place = place_in_row(set, &set->modes[k], stored_as(component));
        for (int by = 0; by < BY_THETA; by++)
            sums[by] = plus_harmonic(sums[by], of_slot(grid->Y + angles, 0), at->rows[by] + place);
        sums[BY_THETA] = plus_harmonic(sums[BY_THETA], of_slot(grid->Y_theta + angles, 0),
                                       at->rows[BY_VALUE] + place);
    }
    for (int by = 0; by < BY_PHI; by++)
        field[by][component] = scaled(by == BY_RHO ? at->per_v : 1, sums[by]);
    field[BY_PHI][component] = times(in_all_lanes(I * set->modes->m), sums[BY_VALUE]);
}

INLINE void couple_on_grid(at_node *at, double *product) {
    const mode_set *set = at->stage->set;
    const sphere_grid *grid = at->stage->grid;
    complex_lanes weighted[grid->groups][COMPONENTS];
    for (int group = 0; group < grid->groups; group++) {
        complex_lanes field[DERIVATIVES][COMPONENTS], sums[COMPONENTS] = {0};
        for (int component = 0; component < COMPONENTS; component++)
            sum_on_grid(at, group, component, field);
        const lane_matrices *matrices = &at->matrices->on_grid[group];
        add_products(at, matrices, at->values, field, sums);
        at->values = at->values ? at->values + matrices->count : NULL;
        const lanes tilted = set->modes->m * at->stage->omega * of_slot(grid->cosines, group);
        const lanes polar = -at->matrices->polar_inertia * tilted * tilted;
        for (int to = 0; to < COMPONENTS; to++)
            weighted[group][to] =
                plus_scaled(real_lanes(0), of_slot(grid->weights, group) * share_of(to),
                            plus_scaled(sums[to], polar, field[BY_VALUE][to]));
    }
    for (int k = 0; k < set->count; k++)
        for (int stored = 0; stored < set->modes[k].components; stored++) {
            complex_lanes sum = real_lanes(0);
            for (int group = 0; group < grid->groups; group++)
                for (int to = stored; to < COMPONENTS; to += EVEN_COMPONENTS)
                    sum = plus_scaled(sum, of_slot(grid->Y + grid_place(set, group, k, to), 0),
                                      weighted[group][to]);
            mode_add(set, &set->modes[k], product, stored,
                     CMPLX(lane_sum(sum.re), lane_sum(sum.im)));
        }
}

void FOR_VARIANT(metric_couple)(const metric_stage *stage, const coupling *matrices,
                                sloped_field field, double *product) {
    const size_t row = stage->set->row;
    const complex_lanes *values = (const complex_lanes *)matrices->at_nodes;
    for (int node = 0; node < mesh_nodes(stage->mesh); node++, product += row) {
        const node_point point = stage->mesh->points[node];
        at_node at = {.stage = stage,
                      .matrices = matrices,
                      .rows = {field.psi + node * row, field.u + node * row, field.v + node * row},
                      .per_v = point.rho * point.rho / point.J,
                      .values = values};
        radii_weights(&matrices->radii, point.rho, at.weights);
        memset(product, 0, row * sizeof *product);
        if (matrices->on_grid)
            couple_on_grid(&at, product);
        for (int batch = 0; !matrices->on_grid && batch < stage->set->batch_count; batch++)
            couple_batch(&at, batch, product);
        values = at.values;
    }
}
