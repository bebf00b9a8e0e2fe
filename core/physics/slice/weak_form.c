#include "weak_form.h"

#include <math.h>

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

plunge_status find_weak_form(const wave_equation *equation, const slice_mesh *mesh,
                             node_terms *terms, plunge_error *error) {
    coefficients c = {0};
    for (int cell = 0, node = 0; cell < mesh->cells; cell++)
        for (int i = 0; i < mesh->p; i++, node++) {
            const node_point at = mesh->points[node];
            c = coefficients_at(equation, at.rho, at.f);
            if (!isfinite(c.V))
                return PLUNGE_FAIL(error, "the potential is not finite at rho = %.6g", at.rho);
            terms[node] = terms_of(&c, at, mesh->W[i]);
        }
    /* Waves leave through both ends, so neither needs a condition. */
    node_terms *at_horizon = &terms[mesh_nodes(mesh) - 1];
    terms[0].weight_G += 1;
    at_horizon->weight_G += c.B;
    at_horizon->weight_V += c.K;
    return PLUNGE_OK;
}
