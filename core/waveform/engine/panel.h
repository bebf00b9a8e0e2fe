/* Every model cuts its signal into panels, which are spans of retarded time u, and gives what it
 * knows at the nodes of each. A waveform is then made of polynomials in u (docs/numerics.md). */
#ifndef CORE_WAVEFORM_ENGINE_PANEL_H
#define CORE_WAVEFORM_ENGINE_PANEL_H

#include "core/common/clones.h"

#include <plunge/complex.h>
#include <stddef.h>

enum { NODES = 12, MOST_PANELS = 2048 };

typedef struct {
    double re[NODES], im[NODES];
} complex_panel;

/* The orbit's retarded time and azimuth at the nodes of a panel. */
typedef struct {
    size_t panel;
    double u[NODES], phi[NODES];
} orbit_panel;

/* r_p, dr_p/dt and dphi_p/dt there. */
typedef struct {
    double r[NODES], rdot[NODES], omega[NODES];
} motion_panel;

/* Chebyshev's nodes chi from -1 to 1, and the matrices that act on values at them. */
typedef struct {
    double chi[NODES], derivative[NODES * NODES], integral[NODES * NODES];
} panel_rule;

static inline double complex node_value(const complex_panel *values, int node) {
    return CMPLX(values->re[node], values->im[node]);
}

INLINE void multiply_panel(const complex_panel *by, complex_panel *restrict values) {
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        const double re = values->re[j], im = values->im[j];
        values->re[j] = re * by->re[j] - im * by->im[j];
        values->im[j] = re * by->im[j] + im * by->re[j];
    }
}

#endif
