/* Stops a run whose field grows, as modes of a poor mesh may in the ergoregion. */
#ifndef CORE_PHYSICS_TEUKOLSKY_GROWTH_H
#define CORE_PHYSICS_TEUKOLSKY_GROWTH_H

#include "slice.h"

/* All begin at zero. */
typedef struct {
    double largest_source; /* the size of the field that it makes */
    double least_ringing;  /* the field's least size in the ringdown, down to a floor */
    double floor;
} growth_watch;

/* Call it after each step. */
plunge_status watch_growth(growth_watch *watch, const kerr_slice *slice, plunge_error *error);

#endif
