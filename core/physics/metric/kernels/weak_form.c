/* Applies the scalar's weak form of slice/weak_form.h to each component. */
#include "slots.h"

static void find_slopes(const metric_stage *stage, sloped_field field) {
    const int p = stage->mesh->p;
    for (int first = 0; first < mesh_nodes(stage->mesh); first += p)
        for (size_t slot = 0; slot < slots_in_row(stage); slot++) {
            complex_lanes values[METRIC_MOST_NODES], v[METRIC_MOST_NODES];
            for (int i = 0; i < p; i++)
                values[i] = row_of(stage, field.psi, first + i)[slot];
            multiply(p, stage->mesh->derivative, p, 1, values, v);
            for (int i = 0, node = first; i < p; i++, node++) {
                complex_lanes u = plus_product(scaled(-stage->terms[node].w_per_J, v[i]),
                                               sigma_of(stage, slot), values[i]);
                if (stage->per_step != 0)
                    u = minus(u,
                              scaled(stage->per_step, row_of(stage, stage->known_psi, node)[slot]));
                row_to_fill(stage, field.u, node)[slot] = u;
                row_to_fill(stage, field.v, node)[slot] = v[i];
            }
        }
}

INLINE complex_lanes P_of(const node_terms *terms, complex_lanes u, complex_lanes v) {
    return plus(scaled(terms->M, u), scaled(terms->B_per_J, v));
}

INLINE void defect_of_slot(const metric_stage *stage, sloped_field field, int first, size_t slot,
                           double *defect) {
    const int p = stage->mesh->p;
    const lanes Lambda = of_slot(stage->set->Lambda, slot);
    complex_lanes flux[METRIC_MOST_NODES], body[METRIC_MOST_NODES], outflow[METRIC_MOST_NODES];
    for (int i = 0, node = first; i < p; i++, node++) {
        const node_terms *terms = &stage->terms[node];
        const complex_lanes psi = row_of(stage, field.psi, node)[slot];
        const complex_lanes u = row_of(stage, field.u, node)[slot];
        const complex_lanes v = row_of(stage, field.v, node)[slot];
        const complex_lanes P = P_of(terms, u, v), W_K = in_all_lanes(terms->W_K);
        flux[i] = minus_product(
            plus(minus(scaled(terms->W_w, P), scaled(terms->W_B, u)), scaled(terms->W_C_per_J, v)),
            W_K, psi);
        complex_lanes sum =
            plus_product(row_of(stage, defect, node)[slot], sigma_of(stage, slot), P);
        sum = scaled(terms->weight, plus_scaled(sum, Lambda, psi));
        sum = plus_product(plus_product(sum, in_all_lanes(terms->weight_G), u), W_K, v);
        sum = plus_product(sum, in_all_lanes(terms->weight_V), psi);
        if (stage->per_step != 0)
            sum = minus(sum,
                        scaled(stage->per_step, row_of(stage, stage->known_momenta, node)[slot]));
        if (stage->pins && node == pin_node(stage->mesh))
            sum = plus_scaled(sum, of_slot(stage->pins, slot), psi);
        body[i] = sum;
    }
    multiply(p, stage->mesh->derivative, 1, p, flux, outflow);
    for (int i = 0; i < p; i++)
        row_to_fill(stage, defect, first + i)[slot] = scaled(-1, plus(body[i], outflow[i]));
}

static void find_defect(const metric_stage *stage, sloped_field field, double *defect) {
    for (int first = 0; first < mesh_nodes(stage->mesh); first += stage->mesh->p)
        for (size_t slot = 0; slot < slots_in_row(stage); slot++)
            defect_of_slot(stage, field, first, slot, defect);
}

static void find_momenta(const metric_stage *stage, sloped_field field, double *momenta) {
    for (int node = 0; node < mesh_nodes(stage->mesh); node++) {
        const node_terms *terms = &stage->terms[node];
        const complex_lanes *u = row_of(stage, field.u, node), *v = row_of(stage, field.v, node);
        for (size_t slot = 0; slot < slots_in_row(stage); slot++)
            row_to_fill(stage, momenta, node)[slot] =
                scaled(terms->weight, P_of(terms, u[slot], v[slot]));
    }
}

const metric_kernels FOR_VARIANT(metric_kernels) = {.name = VARIANT_NAME,
                                                    .lanes = LANES,
                                                    .find_slopes = find_slopes,
                                                    .couple = FOR_VARIANT(metric_couple),
                                                    .find_defect = find_defect,
                                                    .find_momenta = find_momenta,
                                                    .solve = FOR_VARIANT(metric_solve)};
