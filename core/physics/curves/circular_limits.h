/* What is known of each tabulated quantity far from the hole. */
#ifndef CORE_PHYSICS_CURVES_CIRCULAR_LIMITS_H
#define CORE_PHYSICS_CURVES_CIRCULAR_LIMITS_H

#include <internal/circular_table.h>

/* The first terms of a quantity's post-Newtonian series. */
double known_series(circular_quantity quantity, const plunge_hole *hole, double r);

/* The shape of what that leaves out, so that their ratio is of order one, and smooth. */
double next_term(circular_quantity quantity, const plunge_hole *hole, double r);

#endif
