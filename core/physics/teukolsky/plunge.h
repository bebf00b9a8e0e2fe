/* Follows a field through the geodesic plunge, at the levels of a refinement. */
#ifndef CORE_PHYSICS_TEUKOLSKY_PLUNGE_H
#define CORE_PHYSICS_TEUKOLSKY_PLUNGE_H

#include "core/numerics/stepping/refinement.h"
#include "follow.h"
#include "problem.h"

/* The context of the refinement's `solve`. */
typedef struct {
    own_problem own;
    plunge_kerr_samples samples;
} geodesic_request;

/* Copies and checks a caller's arguments. No sample may lie past `last_time`. */
plunge_status take_geodesic_request(const plunge_kerr_problem *problem,
                                    const plunge_kerr_samples *samples, double last_time,
                                    geodesic_request *asked, plunge_error *error);

/* Each level up has one more node in a cell and two more spare l, as well as more steps. */
plunge_kerr_problem problem_at_level(const geodesic_request *asked, int level);

/* A path of one leg, whose clock is x. */
plunge_kerr_path geodesic_path(const plunge_hole *hole, const size_t *steps, const double *xs);

plunge_status refine_plunge(const geodesic_request *asked, refinement_solve *solve,
                            plunge_item *item, double *rows, double *changes, plunge_error *error);

#endif
