/* The steps on which a solver makes the waves of the geodesic plunge, and how H is read off them.
 *
 * A solver gives the strain at null infinity against tau, in the frame that turns with the
 * particle. But H at a point of the plunge is the strain at the later tau = u, when the particle's
 * signal from that point arrives. So H is interpolated between the steps. */
#ifndef CORE_PHYSICS_SLICE_TIMETABLE_H
#define CORE_PHYSICS_SLICE_TIMETABLE_H

#include "path.h"

#include <plunge/complex.h>
#include <plunge/interpolation.h>

/* The solver notes a row at the start, and one after each step. */
typedef struct {
    plunge_infall infall;
    size_t steps, count; /* of the plunge, and the rows of the whole path */
    double *xs;          /* of the plunge's rows */
    double *taus, *phis; /* of every row: its tau, and the frame's angle */
    double last_omega;   /* at which the frame turns in the ringdown */
    plunge_kerr_path path;
} timetable;

typedef struct {
    size_t steps;           /* from first_x to the horizon */
    double first_x, last_T; /* the ringdown goes on until last_T can be read */
    double ringdown_stride; /* its first step, over the plunge's last */
    double drop_gap;        /* how far short of x = 1 the particle is dropped; 0 is the usual */
    /* Where the particle is dropped, steps are shorter by 1 + drop_crowding. They grow back on both
     * sides, by a factor e in each easing_steps. */
    double drop_crowding, easing_steps;
} timetable_request;

/* The path points into the timetable, which must therefore stay where it is. */
plunge_status make_timetable(const plunge_hole *hole, timetable_request asked, arena *memory,
                             timetable *table, plunge_error *error);

/* H is the weighted sum of the strain in a few rows, each turned by m times an angle. */
typedef struct {
    plunge_stencil stencil;
    double angles[PLUNGE_STENCIL_SIZE];
} arrival;

arrival arrival_at(const timetable *table, double T);

/* H of one mode, whose strain is a pair of numbers in each row. The rows lie `stride` apart. */
double complex amplitude_on_arrival(const arrival *at, int m, const double *strains, size_t stride);

#endif
