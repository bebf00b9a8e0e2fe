/* Curves, with the plunge along which they are sampled. */
#ifndef PLUNGE_CURVE_H
#define PLUNGE_CURVE_H

#include <plunge/geodesic.h>
#include <plunge/interpolation.h>

#endif
