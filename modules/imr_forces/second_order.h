/* Second order in GR on circular orbits, from published data (docs/inspiral.md). */
#ifndef MODULES_IMR_FORCES_SECOND_ORDER_H
#define MODULES_IMR_FORCES_SECOND_ORDER_H

#include <plunge/hole.h>

/* All that it needs of the bodies' spins. It is linear in each of these. */
typedef struct {
    double mixed;   /* X1 chi2 + X2 chi1, which stands for the small body's spin */
    double sum;     /* chi1 + chi2 */
    double product; /* chi1 chi2 */
} body_spins;

/* f^r gains nu times the first, and the torque g a factor of about 1 + nu times the second. That
 * takes dln g/dln r. */
double second_order_f_r(const plunge_hole *hole, body_spins spins, double r);
double second_order_torque(const plunge_hole *hole, body_spins spins, double r,
                           double torque_power);

#endif
