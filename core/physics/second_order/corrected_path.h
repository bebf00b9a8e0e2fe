/* The plunge with the self-force's change of E and L at each radius, times a small epsilon. */
#ifndef CORE_PHYSICS_SECOND_ORDER_CORRECTED_PATH_H
#define CORE_PHYSICS_SECOND_ORDER_CORRECTED_PATH_H

#include "core/physics/slice/timetable.h"

#include <internal/second_order.h>

/* What is of second order is a central difference between two such paths. */
enum { AHEAD, BEHIND, SIDES };
static const double SMALL_EPSILON = 1e-6;

typedef struct {
    const second_order_plunge *asked;
    double epsilon;
    plunge_kerr_path path; /* with the timetable's steps; it points to this struct */
} corrected_path;

void corrected_path_init(corrected_path *self, const second_order_plunge *asked,
                         const timetable *table, int side);

/* The changes of tau and of the frame's angle, per epsilon. */
typedef struct {
    double tau, phi;
} path_shift;

/* Fills one for each row of the timetable. They are zero where the particle is dropped. */
void find_path_shifts(const corrected_path sides[SIDES], const timetable *table,
                      path_shift *shifts);

#endif
