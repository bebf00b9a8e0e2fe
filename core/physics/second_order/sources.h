/* The sources of the metric at second order (docs/metric.md), in the weak form. */
#ifndef CORE_PHYSICS_SECOND_ORDER_SOURCES_H
#define CORE_PHYSICS_SECOND_ORDER_SOURCES_H

#include "first_order.h"

/* `load` is a field in the layout of the first order. Both add to its modes with 1 <= m <= l_max,
 * as far as their spare l. The first is of the field with itself, and the second of the particle in
 * its own regular field. */
plunge_status add_quadratic_source(const first_order *first, arena *memory, double *load,
                                   plunge_error *error);
void add_particle_source(const first_order *first, double *load);

#endif
