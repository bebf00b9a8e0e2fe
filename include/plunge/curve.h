/* Curves along the orbit: on the plunge (see interpolation.h), and on circular orbits. */
#ifndef PLUNGE_CURVE_H
#define PLUNGE_CURVE_H

#include <plunge/geodesic.h>
#include <plunge/interpolation.h>

PLUNGE_BEGIN_INTERFACE

/* A quantity sampled on circular orbits. Its overall power of r is divided out, and the rest is
 * interpolated in ln r. */
typedef struct {
    size_t count;
    const double *radii; /* increasing */
    const double *values, *errors;
    bool is_complex;
} plunge_circular_curve;

/* The power of r that joins the first and last samples. */
double plunge_circular_power(const plunge_circular_curve *curve);

plunge_estimate plunge_circular_curve_at(const plunge_circular_curve *curve, double r);

PLUNGE_END_INTERFACE

#endif
