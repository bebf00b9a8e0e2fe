#ifndef MODULES_IMR_FORCES_REDSHIFT_H
#define MODULES_IMR_FORCES_REDSHIFT_H

#include <plunge/hole.h>

/* On the circular orbit at r, from the ISCO outwards. */
double redshift_z1(const plunge_hole *hole, double r);

#endif
