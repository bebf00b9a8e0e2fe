/* The wave equation, multiplied by a test function and integrated by parts over a moving cell.
 *
 * That takes one derivative off the field, so a kink at a vertex needs no special care, and a delta
 * function at the particle is just a number at its node. */
#ifndef CORE_PHYSICS_SLICE_WEAK_FORM_H
#define CORE_PHYSICS_SLICE_WEAK_FORM_H

#include "equation.h"
#include "mesh.h"

/* The weak form at one node, with its quadrature weight W and J = drho/dchi worked in. From psi,
 * v = dpsi/dchi and u = dpsi/dtau it makes
 *
 *   P = M u + B_per_J v,      the momentum `weight` P,
 *   flux = W_w P - W_B u + W_C_per_J v - W_K psi,      which meets the test function's slope,
 *   body = weight_G u + W_K v + (weight_V + weight Lambda) psi,      which meets its value.
 *
 * The momentum's rate is minus the sum of the last two. At infinity and the horizon, weight_G and
 * weight_V hold the boundary terms too. */
typedef struct {
    double weight; /* W J */
    double w_per_J, M, B_per_J;
    double W_w, W_B, W_C_per_J;
    double complex W_K, weight_G, weight_V;
} node_terms;

/* Fills the terms of each node of the mesh, as it now lies. */
plunge_status find_weak_form(const wave_equation *equation, const slice_mesh *mesh,
                             node_terms *terms, plunge_error *error);

#endif
