/* Second order in GR on circular orbits, fitted to published data for a hole without spin. */
#ifndef MODULES_IMR_FORCES_SECOND_ORDER_H
#define MODULES_IMR_FORCES_SECOND_ORDER_H

#include "flux.h"

enum { REDSHIFT_TERMS = 17, FLUX_TERMS = 4 };

typedef struct {
    const plunge_hole *hole;
    double redshift[REDSHIFT_TERMS], flux[FLUX_TERMS];
} second_order;

plunge_status second_order_fit(const circular_flux *F1, second_order *fits, plunge_error *error);

/* On a circular orbit f^r gains nu times the first, and g a factor of 1 + nu times the second. */
double second_order_f_r(const second_order *fits, double r);
double second_order_torque_ratio(const second_order *fits, const circular_flux *F1, double r);

#endif
