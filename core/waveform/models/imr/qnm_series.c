#include "qnm_series.h"

#include <plunge/interpolation.h>
#include <plunge/qnm.h>

#include <math.h>

double qnm_series_argument(double a) {
    return asin(a) / asin(LARGEST_RINGING_SPIN);
}

plunge_status qnm_series_init(qnm_series *series, plunge_lm mode, plunge_error *error) {
    qnm_series at_nodes;
    for (int j = 0; j < QNM_TERMS; j++) {
        const double a =
            2 * j + 1 == QNM_TERMS
                ? 0
                : sin(plunge_chebyshev_node(QNM_TERMS, j) * asin(LARGEST_RINGING_SPIN));
        double complex omega = 0;
        PLUNGE_TRY(plunge_kerr_qnm_frequency(-2, mode.l, mode.m, 0, a, &omega, error));
        at_nodes.re[j] = creal(omega);
        at_nodes.im[j] = cimag(omega);
    }
    plunge_chebyshev_coefficients(QNM_TERMS, at_nodes.re, series->re);
    plunge_chebyshev_coefficients(QNM_TERMS, at_nodes.im, series->im);
    return PLUNGE_OK;
}

double complex qnm_series_at(const qnm_series *series, double argument) {
    return CMPLX(plunge_chebyshev_sum(QNM_TERMS, series->re, argument),
                 plunge_chebyshev_sum(QNM_TERMS, series->im, argument));
}
