/* The shape of the mesh about a circular orbit. */
#ifndef CORE_PHYSICS_TEUKOLSKY_CIRCULAR_MESH_H
#define CORE_PHYSICS_TEUKOLSKY_CIRCULAR_MESH_H

#include <plunge/teukolsky.h>

plunge_status check_circular_radius(const plunge_hole *hole, double radius, plunge_error *error);

/* Sets those of the problem's scales and crowdings that are zero, to suit its l_max. */
void shape_circular_mesh(plunge_kerr_problem *problem, double radius);

/* How far the cells of a shaped mesh reach on each side, in ln(r - inner_horizon). */
double circular_outer_span(const plunge_kerr_problem *problem);
double circular_inner_span(const plunge_hole *hole, double radius);

#endif
