/* Two clocks for the interval from 0 to 1, in which curves are sampled. */
#ifndef PLUNGE_CLOCK_H
#define PLUNGE_CLOCK_H

#include <plunge/interface.h>

PLUNGE_BEGIN_INTERFACE

#define PLUNGE_PI 3.14159265358979323846

/* The time x runs from 0 to 1, and T = atanh x draws out its end. On a plunge, x is 0 at the ISCO
 * and 1 at the horizon. */
typedef enum { PLUNGE_CLOCK_NONE, PLUNGE_CLOCK_X, PLUNGE_CLOCK_T } plunge_clock;

/* One moment on both clocks. w = 1 - x^2 keeps its digits where x has rounded to 1. */
typedef struct {
    double x, T, w;
} plunge_point;

plunge_point plunge_point_at(plunge_clock clock, double time);

PLUNGE_END_INTERFACE

#endif
