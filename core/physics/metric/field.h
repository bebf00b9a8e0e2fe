/* The metric's equation on one slice, and its solution.
 *
 * The stepper's state y is psi, and then its momenta. As for Teukolsky's equation, a vertex has a
 * copy of both in each of its cells, and dy/dtau is kept from the last stage. */
#ifndef CORE_PHYSICS_METRIC_FIELD_H
#define CORE_PHYSICS_METRIC_FIELD_H

#include "core/numerics/stepping/walk.h"
#include "core/physics/slice/path.h"
#include "kernels.h"

/* The weak form's source: a row at each of some nodes. A part of it may be the rate of `momenta`,
 * which is NULL if not. The stepper's momenta then lack those, and no rate need be taken. */
typedef struct {
    int first_node, node_count;
    const double *rows, *momenta;
} weak_source;

typedef struct metric_field {
    const metric_problem *problem;
    /* Optional: a field that differs only in m, and lends the tables that do not depend on it. */
    const struct metric_field *lender;
    path_stepper way;
    walk_saver saver; /* which says when to stop */
    const metric_kernels *kernels;
    mode_set set;
    sphere_grid grid;
    coupling equation, gauge;
    slice_mesh mesh;
    node_terms *terms;
    size_t size; /* of one field, in doubles */

    plunge_kerr_particle particle;
    double tau_rate, omega; /* dtau/dtime, and the dphi/dtau at which the modes' frame turns */
    double *source;         /* a row, for the particle's node */

    double *rates;
    double *u, *v, *defect; /* of the field whose defect was found last */
    arena memory;
} metric_field;

mesh_shape metric_mesh_shape(const metric_problem *problem, bool is_on_plunge);

/* Completes a field whose problem and way.path are set. Free its memory even if this fails. */
plunge_status field_init(metric_field *field, plunge_error *error);

/* Brings the mesh and the source to a time of the path's leg. */
plunge_status field_assemble(metric_field *field, double time, plunge_error *error);

/* The stage in which the dots are (identity_rate - i m omega) y - per_step known. */
metric_stage field_stage(const metric_field *field, double identity_rate, double per_step,
                         const double *known);

/* The stage in which they follow from the field's rates. */
static inline metric_stage field_present(const metric_field *field) {
    return field_stage(field, 0, -1, field->rates);
}

/* Fills the field's u, v and defect. The defect lacks the source, until that is added. */
void field_find_defect(const metric_field *field, const metric_stage *stage, const double *psi);
void field_add_source(const metric_field *field, const metric_stage *stage, weak_source source);

static inline weak_source particle_source(const metric_field *field) {
    return (weak_source){mesh_particle_node(&field->mesh), 1, field->source, NULL};
}

/* The components u_A of the particle's velocity in a frame at the particle. */
void velocity_in_frame(const plunge_kerr_particle *particle, const frame *at,
                       double complex u[LEGS]);

#endif
