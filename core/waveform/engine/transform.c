#include "transform.h"

#include "core/numerics/interpolation/lagrange.h"
#include "phasor.h"

/* A quadrature begins where the integrand's phase changes by this many radians over a panel. Twelve
 * nodes still resolve that. The integral over earlier times is two terms of an asymptotic series.
 */
static const double LARGEST_PHASE_CHANGE = 12;

static void set_node(complex_panel *values, int node, double complex value) {
    values->re[node] = creal(value);
    values->im[node] = cimag(value);
}

static complex_panel rate_of(const orbit_samples *samples, const sampled_panel *panel,
                             const complex_panel *G) {
    complex_panel rate;
    differentiate_on_panel(samples, panel, G->re, rate.re);
    differentiate_on_panel(samples, panel, G->im, rate.im);
    return rate;
}

band band_by_stationary_phase(const integrand *of, size_t index) {
    const sampled_panel *panel = &of->samples->panels[index];
    band made;
    for (int j = 0; j < NODES; j++) {
        made.omega[j] = of->m * panel->Omega[j];
        made.phase[j] = of->m * (panel->Omega[j] * panel->u[j] - panel->phi[j]) - PLUNGE_PI / 4;
    }
    for (int k = 0; k < CHANNELS; k++) {
        const complex_panel *G = &of->panels[index].G[k];
        const complex_panel G1 = rate_of(of->samples, panel, G),
                            G2 = rate_of(of->samples, panel, &G1);
        for (int j = 0; j < NODES; j++) {
            const double chirp = of->m * panel->rates[0][j];
            const double skew = panel->rates[1][j] / panel->rates[0][j],
                         bend = panel->rates[2][j] / panel->rates[0][j];
            const double complex correction = node_value(&G2, j) / 2 -
                                              skew / 2 * node_value(&G1, j) +
                                              (5 * skew * skew / 24 - bend / 8) * node_value(G, j);
            set_node(&made.values[k], j,
                     sqrt(2 * PLUNGE_PI / chirp) * (node_value(G, j) - I * correction / chirp));
        }
    }
    return made;
}

static double detuning(const integrand *of, size_t panel, double omega) {
    return omega - of->m * of->samples->panels[panel].Omega[0];
}

static double phase_change(const integrand *of, size_t panel, double omega) {
    return of->sign * detuning(of, panel, omega) * of->samples->panels[panel].length;
}

INLINE double complex phase_factor_at(const integrand *of, const sampled_panel *panel, int node,
                                      double omega) {
    double re = 0, im = 0;
    rough_phasor(of->m * panel->phi[node] - omega * panel->u[node], &re, &im);
    return CMPLX(re, im);
}

/* The integral from the distant past to a panel's start, by parts. */
INLINE void add_past(const integrand *of, size_t index, double omega, double weight,
                     double complex *sums) {
    const sampled_panel *panel = &of->samples->panels[index];
    const double per_detuning = 1 / detuning(of, index, omega),
                 *first_row = of->samples->rule->derivative;
    const double complex factor = weight * per_detuning * phase_factor_at(of, panel, 0, omega);
    for (int k = 0; k < CHANNELS; k++) {
        const complex_panel *G = &of->panels[index].G[k];
        const double complex rate =
            2 / panel->length *
            CMPLX(weighted_sum(NODES, first_row, G->re), weighted_sum(NODES, first_row, G->im));
        sums[k] +=
            factor * (node_value(G, 0) *
                          CMPLX(of->m * panel->rates[0][0] * per_detuning * per_detuning, -1) +
                      rate * per_detuning);
    }
}

ALSO_WITH_FMA static void weigh_panels(const integrand *of) {
    const double *rule = of->samples->rule->integral + (size_t)(NODES - 1) * NODES;
    for (size_t index = 0; index < of->samples->count; index++) {
        const sampled_panel *panel = &of->samples->panels[index];
        channel_panel *own = &of->panels[index];
        complex_panel z;
        for (int j = 0; j < NODES; j++)
            phasor(of->m * panel->phi[j], &z.re[j], &z.im[j]);
        for (int k = 0; k < CHANNELS; k++)
            for (int j = 0; j < NODES; j++) {
                const double weight = rule[j] * panel->length / 2, re = own->G[k].re[j],
                             im = own->G[k].im[j];
                own->weighted[k].re[j] = weight * (re * z.re[j] - im * z.im[j]);
                own->weighted[k].im[j] = weight * (re * z.im[j] + im * z.re[j]);
            }
    }
}

void integrand_prepare(const integrand *of) {
    weigh_panels(of);
}

/* parts += values times exp(i omega u), node by node. */
INLINE void add_times_phasor(const complex_panel *values, const double *u, double omega,
                             complex_panel *restrict parts) {
#pragma GCC unroll 1
    for (int j = 0; j < NODES; j++) {
        double re = 0, im = 0;
        rough_phasor(-omega * u[j], &re, &im);
#pragma GCC unroll 2
        for (int k = 0; k < CHANNELS; k++) {
            parts[k].re[j] += values[k].re[j] * re - values[k].im[j] * im;
            parts[k].im[j] += values[k].re[j] * im + values[k].im[j] * re;
        }
    }
}

/* Four nodes at once. A whole panel of these stays in registers. */
typedef double quad __attribute__((vector_size(4 * sizeof(double)), aligned(8), may_alias));
enum { QUADS = NODES / 4 };

/* Panels of one length differ by one factor, so Horner's rule sums them. */
INLINE void add_ringdown(const integrand *of, double omega, complex_panel *parts) {
    const sampled_panel *first = &of->samples->panels[of->samples->first_ringdown_panel];
    double re = 0, im = 0;
    phasor(-omega * first->length, &re, &im);
    complex_panel folded[CHANNELS];
    for (int k = 0; k < CHANNELS; k++) {
        quad sum_re[QUADS] = {0}, sum_im[QUADS] = {0};
        for (size_t index = of->samples->count; index-- > of->samples->first_ringdown_panel;) {
            const complex_panel *own = &of->panels[index].weighted[k];
            for (int j = 0; j < QUADS; j++) {
                const quad last_re = sum_re[j], last_im = sum_im[j];
                sum_re[j] = ((const quad *)own->re)[j] + last_re * re - last_im * im;
                sum_im[j] = ((const quad *)own->im)[j] + last_re * im + last_im * re;
            }
        }
        for (int j = 0; j < QUADS; j++) {
            ((quad *)folded[k].re)[j] = sum_re[j];
            ((quad *)folded[k].im)[j] = sum_im[j];
        }
    }
    add_times_phasor(folded, first->u, omega, parts);
}

/* The integral from a panel on, with only a share of that one. */
INLINE void add_panels(const integrand *of, size_t first, double share, double omega,
                       double complex *sums) {
    complex_panel parts[CHANNELS];
    for (int k = 0; k < CHANNELS; k++)
        for (int j = 0; j < QUADS; j++)
            ((quad *)parts[k].re)[j] = ((quad *)parts[k].im)[j] = (quad){0};
    add_times_phasor(of->panels[first].weighted, of->samples->panels[first].u, omega, parts);
    for (int k = 0; k < CHANNELS; k++)
        for (int j = 0; j < NODES; j++) {
            parts[k].re[j] *= share;
            parts[k].im[j] *= share;
        }
    for (size_t index = first + 1; index < of->samples->first_ringdown_panel; index++)
        add_times_phasor(of->panels[index].weighted, of->samples->panels[index].u, omega, parts);
    add_ringdown(of, omega, parts);
    for (int k = 0; k < CHANNELS; k++)
        for (int j = 0; j < NODES; j++)
            sums[k] += node_value(&parts[k], j);
}

/* The quadrature may start at either of two panels. The two results are blended, so that the sum is
 * continuous in the binary's parameters. Past the last panel each QNM has a closed form. With a
 * `side` of -1 it starts after the stationary point, and no earlier than the time `earliest`. */
ALSO_WITH_FMA static void integrate(const integrand *of, double omega, int side, double earliest,
                                    double complex *sums) {
    const size_t count = of->samples->count;
    size_t first = of->samples->first_ringdown_panel - 2;
    while (first > 0 && side * phase_change(of, first, omega) < LARGEST_PHASE_CHANGE &&
           of->samples->panels[first].u[0] > earliest)
        first--;
    const double early = side * phase_change(of, first, omega),
                 late = side * phase_change(of, first + 1, omega);
    const double share = late >= LARGEST_PHASE_CHANGE || (side < 0 && early < LARGEST_PHASE_CHANGE)
                             ? 0
                             : fmin(1, (LARGEST_PHASE_CHANGE - late) / (early - late));
    add_past(of, first, omega, share, sums);
    add_past(of, first + 1, omega, 1 - share, sums);
    add_panels(of, first, share, omega, sums);
    const double complex end =
        I * phase_factor_at(of, &of->samples->panels[count - 1], NODES - 1, omega);
    for (int l = of->m > 2 ? of->m : 2; l <= of->highest_l; l++) {
        const double complex gap = omega - of->qnm[l];
        const double complex after_end = end * conj(gap) / creal(gap * conj(gap));
        for (int k = 0; k < CHANNELS; k++)
            sums[k] += after_end * of->last[l][k];
    }
}

static band integrate_band(const integrand *of, double lowest, double highest, double time,
                           int side, double earliest) {
    band made;
    for (int j = 0; j < NODES; j++) {
        made.omega[j] = lowest + (highest - lowest) * (of->samples->rule->chi[j] + 1) / 2;
        made.phase[j] = of->sign * made.omega[j] * time;
        double complex sums[CHANNELS] = {0};
        double re = 0, im = 0;
        phasor(made.phase[j], &re, &im);
        integrate(of, of->sign * made.omega[j], side, earliest, sums);
        for (int k = 0; k < CHANNELS; k++)
            set_node(&made.values[k], j, sums[k] * CMPLX(re, im));
    }
    return made;
}

band band_by_quadrature(const integrand *of, double lowest, double highest, double time) {
    return integrate_band(of, lowest, highest, time, 1, -INFINITY);
}

band band_of_merger(const integrand *of, double lowest, double highest, double passed) {
    return integrate_band(of, lowest, highest, 0, -1, passed / 2);
}
