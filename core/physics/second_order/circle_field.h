/* The whole first-order field of a circular orbit. */
#ifndef CORE_PHYSICS_SECOND_ORDER_CIRCLE_FIELD_H
#define CORE_PHYSICS_SECOND_ORDER_CIRCLE_FIELD_H

#include "core/physics/metric/circle.h"
#include "first_order.h"

/* What a checkpoint keeps of one m's second order, beside its amplitudes: the integrals of the
 * squares of its rate and of its two violations of the gauge. The first is zero until it is solved.
 */
typedef struct {
    double rate, violations[CIRCLE_HEAD];
} second_norms;

typedef struct {
    first_order first;
    double radial_force, torque; /* f^r and f_phi */
    double h_uu;                 /* of the regular field */
    double hole_mass;            /* what the gauge adds to it */
    plunge_item *item;           /* may be NULL */
    double *state;               /* the m that are solved, for a checkpoint */
    size_t state_size;
    second_norms *norms; /* by m, within the state */
    double share_done;
} circle_field;

/* The share of a circle's work that this field takes. */
static const double FIRST_ORDER_SHARE = 0.7;

plunge_status solve_circle_field(circle_field *self, const second_order_problem *problem,
                                 plunge_item *item, arena *memory, plunge_error *error);

/* Tells the item that another share of its work is done. Any thread may call it. */
plunge_status report_progress(circle_field *self, double share, plunge_error *error);

/* The solver of one m on that field's mesh, with the l to last_l. */
typedef struct {
    plunge_lm modes[SECOND_ORDER_HIGHEST_L + 1];
    metric_problem problem;
    plunge_kerr_particle particle;
    circle_solver circle;
} solver_of_m;

/* The lender is optional, and has the same last_l. Free self->circle even if this fails. */
plunge_status solver_of_m_init(solver_of_m *self, const circle_field *field, int m, int last_l,
                               const solver_of_m *lender, plunge_error *error);

#endif
