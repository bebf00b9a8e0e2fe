/* Quasinormal frequencies at many spins, for less than the cost of finding each alone. */
#ifndef CORE_PHYSICS_HOLE_KERR_QNM_H
#define CORE_PHYSICS_HOLE_KERR_QNM_H

#include <plunge/complex.h>
#include <plunge/qnm.h>

#include <stddef.h>

/* As plunge_kerr_qnm_frequency. The spins have one sign, and grow in size. */
plunge_status kerr_qnms_along_spins(int s, int l, int m, int n, size_t count, const double *spins,
                                    double complex *omegas, plunge_error *error);

#endif
