/* While the orbit's frequency changes slowly, each omega comes from the one time at which m Omega
 * equals it. */
#include "transform.h"

static complex_panel rate_of(const orbit_samples *samples, const sampled_panel *panel,
                             const complex_panel *H) {
    complex_panel rate;
    differentiate_on_panel(samples, panel, H->re, rate.re);
    differentiate_on_panel(samples, panel, H->im, rate.im);
    return rate;
}

/* F = sqrt(2 pi/chirp) (H - i correction/chirp) exp(i phase), where the chirp is m Omega'. */
void band_by_stationary_phase(const integrand *of, size_t index, band *made) {
    const sampled_panel *panel = &of->samples->panels[index];
    double height[NODES], per_chirp[NODES], skew[NODES], curvature[NODES];
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        made->omega[j] = of->m * panel->Omega[j];
        made->phase[j] = of->m * (panel->Omega[j] * panel->u[j] - panel->phi[j]) - PLUNGE_PI / 4;
        per_chirp[j] = 1 / (of->m * panel->rates[0][j]);
        height[j] = sqrt(2 * PLUNGE_PI * per_chirp[j]);
        skew[j] = of->m * panel->rates[1][j] * per_chirp[j];
        const double bend = of->m * panel->rates[2][j] * per_chirp[j];
        curvature[j] = 5.0 / 24 * skew[j] * skew[j] - bend / 8;
    }
    for (int k = 0; k < of->mode_count; k++) {
        const complex_panel *H = sampled_amplitude(of->samples, panel, of->modes[k]);
        const complex_panel H1 = rate_of(of->samples, panel, H),
                            H2 = rate_of(of->samples, panel, &H1);
#pragma omp simd
        for (int j = 0; j < NODES; j++) {
            const double correction_re =
                (H2.re[j] - skew[j] * H1.re[j]) / 2 + curvature[j] * H->re[j];
            const double correction_im =
                (H2.im[j] - skew[j] * H1.im[j]) / 2 + curvature[j] * H->im[j];
            made->values[k].re[j] = height[j] * (H->re[j] + correction_im * per_chirp[j]);
            made->values[k].im[j] = height[j] * (H->im[j] - correction_re * per_chirp[j]);
        }
    }
}
