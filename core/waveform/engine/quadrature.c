/* Near the merger F(omega) is summed over the nodes of the panels. All of a band's frequencies are
 * taken side by side, which vectorises. */
#include "transform.h"

#include "phasor.h"

/* A quadrature begins where the integrand's phase changes by this many radians over a panel. Twelve
 * nodes still resolve that. The integral over earlier times is three terms of an asymptotic series.
 */
static const double LARGEST_PHASE_CHANGE = 14, LEAST_GROWTH = 1.05;

/* The merger's own part is integrated from at least this many panels after the stationary point,
 * since the series fails near that point. Less than half of the time to the peak is then left. */
static const double PANELS_PAST_STATIONARY = 5;

/* The weights of a panel's nodes in the first two derivatives along chi at its start. */
static void find_slope_rules(const panel_rule *rule, double (*slopes)[NODES]) {
    for (int j = 0; j < NODES; j++) {
        slopes[0][j] = rule->derivative[j];
        slopes[1][j] = 0;
        for (int k = 0; k < NODES; k++)
            slopes[1][j] += rule->derivative[k] * rule->derivative[k * NODES + j];
    }
}

INLINE void find_start_values(const double (*slopes)[NODES], double length, double complex turn,
                              const complex_panel *H, double complex *start) {
    start[0] = plain_product(turn, node_value(H, 0));
    for (int n = 0; n < 2; n++) {
        turn *= 2 / length;
        start[n + 1] = plain_product(turn, CMPLX(weighted_sum(NODES, slopes[n], H->re),
                                                 weighted_sum(NODES, slopes[n], H->im)));
    }
}

ALSO_WITH_AVX2 static void weigh_panels(const integrand *of) {
    const double *rule = of->samples->rule->integral + (size_t)(NODES - 1) * NODES;
    double slopes[2][NODES];
    find_slope_rules(of->samples->rule, slopes);
    weighted_panel *own = of->weighted;
    for (size_t index = 0; index < of->samples->count; index++) {
        const sampled_panel *panel = &of->samples->panels[index];
        complex_panel turn, weights;
#pragma omp simd
        for (int j = 0; j < NODES; j++) {
            phasor(of->m * panel->phi[j], &turn.re[j], &turn.im[j]);
            weights.re[j] = turn.re[j] * rule[j] * panel->length / 2;
            weights.im[j] = turn.im[j] * rule[j] * panel->length / 2;
        }
        for (int k = 0; k < of->mode_count; k++, own++) {
            complex_panel product = *sampled_amplitude(of->samples, panel, of->modes[k]);
            if (index < of->samples->first_ringdown_panel)
                find_start_values(slopes, panel->length, node_value(&turn, 0), &product,
                                  own->start);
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

/* Searches back from the peak for the panel in which each frequency's integral begins: where the
 * phase change over a panel reaches its limit. With a `side` of 1 that is before the stationary
 * point, and with -1 it is after. In the second case the phase change has a maximum, and the start
 * would jump whenever that crossed the limit. So the search makes it grow by at least LEAST_GROWTH
 * from each panel to the one before. */
INLINE void find_starts(const integrand *of, int side, quadrature *restrict at) {
    size_t index = of->samples->first_ringdown_panel - 1;
    /* The phase changes on either side of the limit, and the later one's panel. */
    double early[NODES], late[NODES], later_panel[NODES];
    for (int j = 0; j < NODES; j++) {
        early[j] = side * phase_change(of, index, at->omega[j]);
        late[j] = 0;
        later_panel[j] = (double)index + 1;
    }
    for (int64_t searching = NODES; searching > 0 && index > 0; index--) {
        searching = 0;
#pragma omp simd reduction(+ : searching)
        for (int j = 0; j < NODES; j++) {
            const double own = side * phase_change(of, index - 1, at->omega[j]);
            const double least = LEAST_GROWTH * early[j], earlier = own > least ? own : least;
            const bool goes_on = (early[j] < LARGEST_PHASE_CHANGE) & ((double)index > at->start[j]);
            late[j] = goes_on ? early[j] : late[j];
            early[j] = goes_on ? earlier : early[j];
            later_panel[j] = goes_on ? (double)index : later_panel[j];
            searching += goes_on;
        }
    }
    for (int j = 0; j < NODES; j++) {
        const double share = (LARGEST_PHASE_CHANGE - late[j]) / (early[j] - late[j]);
        const bool is_between = early[j] > LARGEST_PHASE_CHANGE &&
                                later_panel[j] < (double)of->samples->first_ringdown_panel;
        const double start = later_panel[j] - (is_between ? share : 1);
        at->start[j] = start > at->start[j] ? start : at->start[j];
    }
}

/* Adds (re + i im) exp(i omega u) to a sum, at one frequency. */
INLINE void add_turned(double re, double im, const complex_panel *turn, int j, complex_panel *sum) {
    sum->re[j] += re * turn->re[j] - im * turn->im[j];
    sum->im[j] += re * turn->im[j] + im * turn->re[j];
}

/* The integral from the distant past to a panel's start, by parts, for those that start there. With
 * the detuning d, whose rate is -c, it is the phase factor over d, times
 *     H (c/d^2 - i) + H'/d + i (H (c'/d + 3 c^2/d^2) + 3 H' c/d + H'')/d^2. */
INLINE void add_past(const integrand *of, size_t index, quadrature *restrict at) {
    const sampled_panel *panel = &of->samples->panels[index];
    const double chirp = of->m * panel->rates[0][0], chirp_rate = of->m * panel->rates[1][0];
    complex_panel times[3]; /* H, H' and H'' */
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        const double share = 1 - fabs(at->start[j] - (double)index);
        const double inverse = 1 / (at->omega[j] - of->m * panel->Omega[0]);
        const double per_d = share > 0 ? inverse : 0, square = per_d * per_d, bend = chirp * square;
        const double re[] = {bend, per_d, 0};
        const double im[] = {chirp_rate * per_d * square + 3 * bend * bend - 1, 3 * bend * per_d,
                             square};
#pragma GCC unroll 3
        for (int n = 0; n < 3; n++) {
            times[n].re[j] = share * per_d * (re[n] * at->turn.re[j] - im[n] * at->turn.im[j]);
            times[n].im[j] = share * per_d * (re[n] * at->turn.im[j] + im[n] * at->turn.re[j]);
        }
    }
    for (int k = 0; k < of->mode_count; k++) {
        const double complex *start = of->weighted[index * of->mode_count + k].start;
#pragma omp simd
        for (int j = 0; j < NODES; j++)
#pragma GCC unroll 3
            for (int n = 0; n < 3; n++)
                add_turned(creal(start[n]), cimag(start[n]), &times[n], j, &at->sums[k]);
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
INLINE void add_qnm(double complex start, double complex frequency, const quadrature *at,
                    complex_panel *restrict sum) {
    const double re = creal(start), im = cimag(start);
    const double ringing = creal(frequency), damping = -cimag(frequency);
#pragma omp simd
    for (int j = 0; j < NODES; j++) {
        const double gap = at->omega[j] - ringing, scale = 1 / (gap * gap + damping * damping);
        add_turned(scale * (re * damping - im * gap), scale * (re * gap + im * damping), &at->turn,
                   j, sum);
    }
}

INLINE void add_future(const integrand *of, quadrature *restrict at) {
    for (int k = 0; k < of->mode_count; k++) {
        const late_ringing *ending = &of->endings[k];
        add_qnm(ending->A, ending->omega, at, &at->sums[k]);
        add_qnm(ending->B, -conj(ending->mirror_omega), at, &at->sums[k]);
        if (of->sign > 0) /* the negative bands reach its pole at omega = 0 */
            add_qnm(ending->offset, 0, at, &at->sums[k]);
    }
}

/* Each sum is F(omega) divided by exp(i omega time), which is smooth across the band. On entry,
 * `at->start` holds the earliest start that each frequency may have. */
ALSO_WITH_AVX2 static void integrate(const integrand *of, double time, int side,
                                     quadrature *restrict at) {
    const orbit_samples *samples = of->samples;
    find_starts(of, side, at);
    double first = INFINITY, last = 0;
    for (int j = 0; j < NODES; j++) {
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
        if (index == (size_t)first ||
            samples->panels[index].length != samples->panels[index - 1].length)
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

static quadrature new_quadrature(const integrand *of, double lowest, double highest, double time,
                                 band *made) {
    band_set_frequencies(of, lowest, highest, time, made);
    quadrature at = {.sums = made->values};
    for (int j = 0; j < NODES; j++)
        at.omega[j] = of->sign * made->omega[j];
    for (int k = 0; k < of->mode_count; k++)
        made->values[k] = (complex_panel){0};
    return at;
}

void band_by_quadrature(const integrand *of, double lowest, double highest, double time,
                        band *made) {
    quadrature at = new_quadrature(of, lowest, highest, time, made);
    integrate(of, time, 1, &at);
}

void band_of_merger(const integrand *of, size_t first, size_t end, band *made) {
    const sampled_panel *panels = of->samples->panels;
    quadrature at =
        new_quadrature(of, of->m * panels[first].Omega[0], of->m * panels[end].Omega[0], 0, made);
    size_t index = first;
    for (int j = 0; j < NODES; j++) {
        const double Omega = at.omega[j] / of->m;
        while (index + 1 < end && panels[index + 1].Omega[0] < Omega)
            index++;
        const double early = panels[index].Omega[0], late = panels[index + 1].Omega[0];
        at.start[j] = (double)index + (Omega - early) / (late - early) + PANELS_PAST_STATIONARY;
    }
    integrate(of, 0, -1, &at);
}
