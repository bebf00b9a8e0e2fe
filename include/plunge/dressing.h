/* The charge on top of another model of GR (docs/dressing.md). Multiply each of its modes by the
 * ratio of our charged IMR mode to our uncharged one. */
#ifndef PLUNGE_DRESSING_H
#define PLUNGE_DRESSING_H

#include <plunge/waveform.h>

PLUNGE_BEGIN_INTERFACE

typedef enum {
    PLUNGE_IN_TIME,     /* from the baseline's peak of |h22|, for modes that go as exp(-i m phi) */
    PLUNGE_IN_FREQUENCY /* f >= 0, for the integral of h exp(-2 pi i f t); conjugate it for -f */
} plunge_domain;

/* Of the request it reads the binary's parameters and the modes. The ratio is that of the request's
 * model if that has an inspiral, and otherwise the IMR model's. The points may not decrease.
 * `ratios` takes one mode after another, each as `count` pairs of real and imaginary
 * parts. So does `slopes`, their derivative along charge^2, unless it is NULL. Along it a
 * primary_charge keeps its ratio to the charge, which may then not be 0. */
plunge_status plunge_dressing(const plunge_model *model, const plunge_request *request,
                              plunge_domain domain, const double *points, size_t count,
                              double *ratios, double *slopes, plunge_error *error);

/* The charge that the dipole sees in scalar Gauss-Bonnet gravity, 4 sqrt(pi) alpha (1/m2^2 -
 * 1/m1^2). The masses are those of the source's frame, in either order. */
double plunge_gauss_bonnet_charge(double sqrt_alpha_km, double mass1_msun, double mass2_msun);

/* The same with a share s of each body's charge: 4 sqrt(pi) alpha |s2/m2^2 - s1/m1^2|. A neutron
 * star has none, and the second function gives that of a hole with a dimensionless spin. */
double plunge_gauss_bonnet_dipole(double sqrt_alpha_km, double mass1_msun, double mass2_msun,
                                  double share1, double share2);
double plunge_gauss_bonnet_share(double spin);

/* The request's primary_charge that goes with that dipole. Near equal masses the dipole cancels,
 * and this has most of the effect. It is negative if the heavier body has the larger charge. */
double plunge_gauss_bonnet_primary_charge(double sqrt_alpha_km, double mass1_msun,
                                          double mass2_msun, double share1, double share2);

PLUNGE_END_INTERFACE

#endif
