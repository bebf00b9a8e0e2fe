#include "qnm_series.h"

#include "core/physics/hole/kerr_qnm.h"

#include <plunge/interpolation.h>

#include <math.h>

double qnm_series_argument(double a) {
    return asin(a) / asin(LARGEST_RINGING_SPIN);
}

plunge_status qnm_series_init(qnm_series *series, plunge_lm mode, plunge_error *error) {
    enum { MIDDLE = QNM_TERMS / 2 }; /* the node at a = 0 */
    qnm_series at_nodes;
    for (int side = -1; side <= 1; side += 2) {
        double spins[MIDDLE + 1] = {0};
        double complex omegas[MIDDLE + 1];
        for (int k = 1; k <= MIDDLE; k++)
            spins[k] = sin(plunge_chebyshev_node(QNM_TERMS, MIDDLE + side * k) *
                           asin(LARGEST_RINGING_SPIN));
        PLUNGE_TRY(kerr_qnms_along_spins(-2, mode.l, mode.m, 0, MIDDLE + 1, spins, omegas, error));
        for (int k = 0; k <= MIDDLE; k++) {
            at_nodes.re[MIDDLE + side * k] = creal(omegas[k]);
            at_nodes.im[MIDDLE + side * k] = cimag(omegas[k]);
        }
    }
    plunge_chebyshev_coefficients(QNM_TERMS, at_nodes.re, series->re);
    plunge_chebyshev_coefficients(QNM_TERMS, at_nodes.im, series->im);
    return PLUNGE_OK;
}

double complex qnm_series_at(const qnm_series *series, double argument) {
    return CMPLX(plunge_chebyshev_sum(QNM_TERMS, series->re, argument),
                 plunge_chebyshev_sum(QNM_TERMS, series->im, argument));
}
