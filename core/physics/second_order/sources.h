/* Two of the metric's sources at second order (docs/metric.md): the field with itself, and the
 * particle in its own regular field. */
#ifndef CORE_PHYSICS_SECOND_ORDER_SOURCES_H
#define CORE_PHYSICS_SECOND_ORDER_SOURCES_H

#include "product.h"

/* A *sample* is the sources at one time, in rows of the targets. The first row is the particle's.
 * Then come the parts of product.h, at each node of the first order. */
typedef struct {
    sphere_product product;
    size_t sample_size;
    double *far_weights; /* from the first order's far cell to each of the second's far nodes */
    double *far_parts, *load, *momenta; /* room */
} source_maker;

/* The targets have 1 <= m <= l_max. The second order's mesh is the first's, but that it may have
 * far cells. It must have been moved to a particle. */
plunge_status source_maker_init(source_maker *self, const first_order *first,
                                const mode_set *targets, const slice_mesh *mesh, arena *memory,
                                plunge_error *error);

static inline size_t sample_place(const source_maker *self, int node) {
    return (1 + SOURCE_PARTS * (size_t)node) * self->product.targets->row;
}

/* From the first order, as it now is. */
void sample_source(const source_maker *self, bool has_particle, double *sample);

/* A sample times a strength, on the second order's mesh. It lasts until the next call. */
weak_source weak_form_of_source(const source_maker *self, const double *sample, double strength,
                                const slice_mesh *mesh);

#endif
