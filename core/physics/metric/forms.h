/* Quantities that are linear in the metric perturbation h and its first derivatives, at one point.
 *
 * Each is kept as a *form*: its coefficient of each component of psi = r h, and of each derivative
 * of that. Forms are added up just as the quantities are in the equations of docs/metric.md, so no
 * matrix is typed in. */
#ifndef CORE_PHYSICS_METRIC_FORMS_H
#define CORE_PHYSICS_METRIC_FORMS_H

#include "frame.h"

/* A mode with odd l + m has the first three components, and an even one the first seven. The last
 * three are the mirror images of the first, and are never stored. */
enum {
    H_LM,
    H_NM,
    H_MM,
    ODD_COMPONENTS,
    H_LL = ODD_COMPONENTS,
    H_LN,
    H_NN,
    H_MM_BAR,
    EVEN_COMPONENTS,
    H_LM_BAR = EVEN_COMPONENTS,
    H_NM_BAR,
    H_M_BAR_M_BAR,
    COMPONENTS
};

extern const int LEGS_OF[COMPONENTS][2];

static inline int spin_weight(int component) {
    static const int weights[COMPONENTS] = {1, 1, 2, [H_LM_BAR] = -1, -1, -2};
    return weights[component];
}

/* BY_RHO stands for rho^2 d/drho, which keeps its coefficients finite at infinity. */
enum { BY_VALUE, BY_TAU, BY_RHO, BY_THETA, BY_PHI, DERIVATIVES };

typedef struct {
    double complex of[DERIVATIVES][COMPONENTS];
} form;

/* These add a factor times h_AB, and times its covariant derivative along the leg C. */
void add_h(form *sum, double complex factor, const frame *at, int A, int B);
void add_gradient(form *sum, double complex factor, const frame *at, int C, int A, int B);

/* Adds a factor times the divergence Z_A of h less half its trace, which is zero in Lorenz gauge.
 */
void add_divergence(form *sum, double complex factor, const frame *at, int A);

/* Fills a form for each component. The gauge is the k of Z_A = k rho^2 h_An, which needs a = 0. */
typedef void row_maker(const frame *at, double gauge, form rows[COMPONENTS]);

/* What Einstein's equation adds to the scalar's wave operator on each component. */
row_maker equation_rows;

/* r times what violates the gauge condition. Each of its four components takes the row of a
 * component of h with the same spin weight. */
row_maker gauge_rows;

#endif
