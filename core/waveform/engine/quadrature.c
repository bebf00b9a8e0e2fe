/* Near the merger F(omega) is summed over the nodes of the panels. All of a band's frequencies are
 * taken side by side, which vectorises. */
#include "transform.h"

#include "phasor.h"

/* A quadrature begins where the integrand's phase changes by this many radians over a panel. Twelve
 * nodes still resolve that. The integral over earlier times is two terms of an asymptotic series.
 */
static const double LARGEST_PHASE_CHANGE = 12;

ALSO_WITH_AVX2 static void weigh_panels(const integrand *of) {
    const double *rule = of->samples->rule->integral + (size_t)(NODES - 1) * NODES;
    weighted_panel *own = of->weighted;
    for (size_t index = 0; index < of->samples->count; index++) {
        const sampled_panel *panel = &of->samples->panels[index];
        complex_panel weights;
#pragma omp simd
        for (int j = 0; j < NODES; j++) {
            phasor(of->m * panel->phi[j], &weights.re[j], &weights.im[j]);
            weights.re[j] *= rule[j] * panel->length / 2;
            weights.im[j] *= rule[j] * panel->length / 2;
        }
        for (int k = 0; k < of->mode_count; k++, own++) {
            complex_panel product = *sampled_amplitude(of->samples, panel, of->modes[k]);
            multiply_panel(&weights, &product);
            for (int early = 0, late = NODES - 1; early < NODE_PAIRS; early++, late--) {
                own->even_re[early] = product.re[late] + product.re[early];
                own->even_im[early] = product.im[late] + product.im[early];
                own->odd_re[early] = product.re[late] - product.re[early];
                own->odd_im[early] = product.im[late] - product.im[early];
            }
        }
    }
}

void integrand_prepare(const integrand *of) {
    weigh_panels(of);
}

/* Each integral may start at either of two panels. The two results are blended, so that the sum is
 * continuous in the binary's parameters. */
typedef struct {
    double omega[NODES];
    double start[NODES]; /* the earlier panel, plus the later one's share in the blend */
    complex_panel turn;  /* exp(i omega u), at the time that the sums have reached */
    complex_panel *sums; /* by mode */
} quadrature;

INLINE double phase_change(const integrand *of, size_t index, double omega) {
    const sampled_panel *panel = &of->samples->panels[index];
    return of->sign * (omega - of->m * panel->Omega[0]) * panel->length;
}

/* With a `side` of -1 it starts after the stationary point, and no earlier than `earliest`. */
INLINE double find_start(const integrand *of, double omega, int side, double earliest) {
    size_t first = of->samples->first_ringdown_panel - 2;
    while (first > 0 && side * phase_change(of, first, omega) < LARGEST_PHASE_CHANGE &&
           of->samples->panels[first].u[0] > earliest)
        first--;
    const double early = side * phase_change(of, first, omega),
                 late = side * phase_change(of, first + 1, omega);
    if (late >= LARGEST_PHASE_CHANGE || (side < 0 && early < LARGEST_PHASE_CHANGE))
        return (double)first + 1;
    const double share = (LARGEST_PHASE_CHANGE - late) / (early - late);
    return (double)first + (share >= 0 && share < 1 ? 1 - share : 0);
}

/* Adds (re + i im) exp(i omega u) to a sum, at one frequency. */
INLINE void add_turned(double re, double im, const complex_panel *turn, int j, complex_panel *sum) {
    sum->re[j] += re * turn->re[j] - im * turn->im[j];
    sum->im[j] += re * turn->im[j] + im * turn->re[j];
}

/* The integral from the distant past to a panel's start, by parts, for those that start there. With
 * the detuning d, it is (H (chirp/d^2 - i) + H'/d)/d times the phase factor. */
INLINE void add_past(const integrand *of, size_t index, quadrature *restrict at) {
    const sampled_panel *panel = &of->samples->panels[index];
    const double *first_row = of->samples->rule->derivative, chirp = of->m * panel->rates[0][0];
    double z_re = 0, z_im = 0;
    phasor(of->m * panel->phi[0], &z_re, &z_im);
    for (int k = 0; k < of->mode_count; k++) {
        const complex_panel *H = sampled_amplitude(of->samples, panel, of->modes[k]);
        const double H1_re = 2 / panel->length * weighted_sum(NODES, first_row, H->re),
                     H1_im = 2 / panel->length * weighted_sum(NODES, first_row, H->im);
#pragma omp simd
        for (int j = 0; j < NODES; j++) {
            const double share = 1 - fabs(at->start[j] - (double)index);
            const double inverse = 1 / (at->omega[j] - of->m * panel->Omega[0]);
            const double per_d = share > 0 ? inverse : 0, bend = chirp * per_d * per_d;
            const double re = share * per_d * (H->re[0] * bend + H->im[0] + H1_re * per_d);
            const double im = share * per_d * (H->im[0] * bend - H->re[0] + H1_im * per_d);
            add_turned(re * z_re - im * z_im, re * z_im + im * z_re, &at->turn, j, &at->sums[k]);
        }
    }
}

/* exp(i omega x) for each pair of a panel's nodes, which lie x from its middle. The first pair is
 * the panel's ends. It carries `turn` on, and so needs all its digits. */
INLINE void find_pair_phasors(const integrand *of, double length, const double *omega,
                              complex_panel *restrict phasors) {
#pragma omp simd
    for (int j = 0; j < NODES; j++)
        phasor(-omega[j] * length / 2, &phasors[0].re[j], &phasors[0].im[j]);
    for (int pair = 1; pair < NODE_PAIRS; pair++) {
        const double minus_x = of->samples->rule->chi[pair] * length / 2;
#pragma omp simd
        for (int j = 0; j < NODES; j++)
            rough_phasor(omega[j] * minus_x, &phasors[pair].re[j], &phasors[pair].im[j]);
    }
}

/* Four frequencies at once. A whole band of these stays in registers. */
typedef double quad __attribute__((vector_size(4 * sizeof(double)), aligned(8), may_alias));
enum { QUADS = NODES / 4 };

/* A pair of nodes gives even cos(omega x) + i odd sin(omega x). */
INLINE void add_pairs(const weighted_panel *values, const complex_panel *phasors,
                      const complex_panel *turn, complex_panel *restrict sum) {
    quad re[QUADS] = {0}, im[QUADS] = {0};
#pragma GCC unroll 1
    for (int pair = 0; pair < NODE_PAIRS; pair++) {
        const quad *cosine = (const quad *)phasors[pair].re, *sine = (const quad *)phasors[pair].im;
        for (int j = 0; j < QUADS; j++) {
            re[j] = re[j] + values->even_re[pair] * cosine[j] - values->odd_im[pair] * sine[j];
            im[j] = im[j] + values->even_im[pair] * cosine[j] + values->odd_re[pair] * sine[j];
        }
    }
    const quad *turn_re = (const quad *)turn->re, *turn_im = (const quad *)turn->im;
    for (int j = 0; j < QUADS; j++) {
        ((quad *)sum->re)[j] += re[j] * turn_re[j] - im[j] * turn_im[j];
        ((quad *)sum->im)[j] += re[j] * turn_im[j] + im[j] * turn_re[j];
    }
}

/* `turn` for those frequencies that have started by this panel, with their shares of it. */
INLINE void keep_started(const quadrature *at, size_t index, complex_panel *restrict turn) {
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        const double passed = (double)index + 1 - at->start[j];
        const double share = passed < 0 ? 0 : passed > 1 ? 1 : passed;
        turn->re[j] = share * at->turn.re[j];
        turn->im[j] = share * at->turn.im[j];
    }
}

/* Past the last panel a QNM has a closed form: its start, times i/(omega - its frequency). */
INLINE void add_future(const integrand *of, quadrature *restrict at) {
    const sampled_panel *panel = &of->samples->panels[of->samples->count - 1];
    double z_re = 0, z_im = 0;
    phasor(of->m * panel->phi[NODES - 1], &z_re, &z_im);
    for (int k = 0; k < of->mode_count; k++) {
        const complex_panel *H = sampled_amplitude(of->samples, panel, of->modes[k]);
        const double re = H->re[NODES - 1] * z_re - H->im[NODES - 1] * z_im,
                     im = H->re[NODES - 1] * z_im + H->im[NODES - 1] * z_re;
        const double ringing = creal(of->qnms[k]), damping = -cimag(of->qnms[k]);
#pragma omp simd
        for (int j = 0; j < NODES; j++) {
            const double gap = at->omega[j] - ringing, scale = 1 / (gap * gap + damping * damping);
            add_turned(scale * (re * damping - im * gap), scale * (re * gap + im * damping),
                       &at->turn, j, &at->sums[k]);
        }
    }
}

/* The sums leave out exp(i omega time). */
ALSO_WITH_AVX2 static void integrate(const integrand *of, double time, int side, double earliest,
                                     quadrature *restrict at) {
    const orbit_samples *samples = of->samples;
    double first = INFINITY, last = 0;
    for (int j = 0; j < NODES; j++) {
        at->start[j] = find_start(of, at->omega[j], side, earliest);
        first = at->start[j] < first ? at->start[j] : first;
        last = at->start[j] > last ? at->start[j] : last;
    }
    const double before = time - samples->panels[(size_t)first].u[0];
#pragma omp simd
    for (int j = 0; j < NODES; j++)
        phasor(at->omega[j] * before, &at->turn.re[j], &at->turn.im[j]);
    complex_panel phasors[NODE_PAIRS] = {0}, started;
    for (size_t index = (size_t)first; index < samples->count; index++) {
        const bool is_early = (double)index < last + 1;
        if (is_early)
            add_past(of, index, at);
        if (index <= samples->first_ringdown_panel) /* the later ones are as long */
            find_pair_phasors(of, samples->panels[index].length, at->omega, phasors);
        multiply_panel(&phasors[0], &at->turn); /* to the middle */
        if (is_early)
            keep_started(at, index, &started);
        for (int k = 0; k < of->mode_count; k++)
            add_pairs(&of->weighted[index * of->mode_count + k], phasors,
                      is_early ? &started : &at->turn, &at->sums[k]);
        multiply_panel(&phasors[0], &at->turn);
    }
    add_future(of, at);
}

void band_set_frequencies(const integrand *of, double lowest, double highest, double time,
                          band *made) {
    for (int j = 0; j < NODES; j++) {
        made->omega[j] = lowest + (highest - lowest) * (of->samples->rule->chi[j] + 1) / 2;
        made->phase[j] = of->sign * made->omega[j] * time;
    }
}

static void integrate_band(const integrand *of, double lowest, double highest, double time,
                           int side, double earliest, band *made) {
    band_set_frequencies(of, lowest, highest, time, made);
    quadrature at = {.sums = made->values};
    for (int j = 0; j < NODES; j++)
        at.omega[j] = of->sign * made->omega[j];
    for (int k = 0; k < of->mode_count; k++)
        made->values[k] = (complex_panel){0};
    integrate(of, time, side, earliest, &at);
}

void band_by_quadrature(const integrand *of, double lowest, double highest, double time,
                        band *made) {
    integrate_band(of, lowest, highest, time, 1, -INFINITY, made);
}

void band_of_merger(const integrand *of, double lowest, double highest, double passed, band *made) {
    integrate_band(of, lowest, highest, 0, -1, passed / 2, made);
}
