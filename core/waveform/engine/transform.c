#include "transform.h"

#include "turn.h"

/* A quadrature begins where the integrand turns by this much over a panel. Twelve nodes still
 * follow that, and all that comes before is two terms of an asymptotic series. */
static const double FASTEST_TURN = 12;

static double complex node_value(const complex_panel *values, int node) {
    return CMPLX(values->re[node], values->im[node]);
}

static void set_node(complex_panel *values, int node, double complex value) {
    values->re[node] = creal(value);
    values->im[node] = cimag(value);
}

static complex_panel rate_of(const track *path, const track_panel *panel, const complex_panel *G) {
    complex_panel rate;
    track_differentiate(path, panel, G->re, rate.re);
    track_differentiate(path, panel, G->im, rate.im);
    return rate;
}

band band_by_stationary_phase(const integrand *of, size_t index) {
    const track_panel *panel = &of->path->panels[index];
    band made;
    for (int j = 0; j < NODES; j++) {
        made.omega[j] = of->m * panel->Omega[j];
        made.phase[j] = of->m * (panel->Omega[j] * panel->u[j] - panel->phi[j]) - PLUNGE_PI / 4;
    }
    for (int k = 0; k < CHANNELS; k++) {
        const complex_panel *G = &of->panels[index].G[k];
        const complex_panel G1 = rate_of(of->path, panel, G), G2 = rate_of(of->path, panel, &G1);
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
    return omega - of->m * of->path->panels[panel].Omega[0];
}

static double turn_over(const integrand *of, size_t panel, double omega) {
    return of->sign * detuning(of, panel, omega) * of->path->panels[panel].length;
}

static double complex carrier_at(const integrand *of, const track_panel *panel, int node,
                                 double omega) {
    double re = 0, im = 0;
    turn_roughly(of->m * panel->phi[node] - omega * panel->u[node], &re, &im);
    return CMPLX(re, im);
}

/* The integral up to a panel's start, by parts. */
static void add_past(const integrand *of, size_t index, double omega, double weight,
                     double complex *sums) {
    const track_panel *panel = &of->path->panels[index];
    const double per_detuning = 1 / detuning(of, index, omega),
                 *first_row = of->path->rule->derivative;
    const double complex factor = weight * per_detuning * carrier_at(of, panel, 0, omega);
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

void integrand_prepare(const integrand *of) {
    const double *rule = of->path->rule->integral + (size_t)(NODES - 1) * NODES;
    for (size_t index = 0; index < of->path->count; index++) {
        const track_panel *panel = &of->path->panels[index];
        channel_panel *own = &of->panels[index];
        complex_panel turns;
        for (int j = 0; j < NODES; j++)
            turn_by(of->m * panel->phi[j], &turns.re[j], &turns.im[j]);
        for (int k = 0; k < CHANNELS; k++)
            for (int j = 0; j < NODES; j++) {
                const double weight = rule[j] * panel->length / 2, re = own->G[k].re[j],
                             im = own->G[k].im[j];
                own->weighted[k].re[j] = weight * (re * turns.re[j] - im * turns.im[j]);
                own->weighted[k].im[j] = weight * (re * turns.im[j] + im * turns.re[j]);
            }
    }
}

/* parts += values times exp(i omega u), node by node. */
INLINE void add_turned(const complex_panel *values, const double *u, double omega,
                       complex_panel *restrict parts) {
#pragma GCC unroll 1
    for (int j = 0; j < NODES; j++) {
        double re = 0, im = 0;
        turn_roughly(-omega * u[j], &re, &im);
#pragma GCC unroll 2
        for (int k = 0; k < CHANNELS; k++) {
            parts[k].re[j] += values[k].re[j] * re - values[k].im[j] * im;
            parts[k].im[j] += values[k].re[j] * im + values[k].im[j] * re;
        }
    }
}

/* Panels of one length differ by one factor, so Horner's rule sums them. */
INLINE void add_ringdown(const integrand *of, double omega, complex_panel *parts) {
    const track_panel *first = &of->path->panels[of->path->ringing];
    double re = 0, im = 0;
    turn_by(-omega * first->length, &re, &im);
    complex_panel folded[CHANNELS] = {0};
    for (size_t index = of->path->count; index-- > of->path->ringing;)
        for (int k = 0; k < CHANNELS; k++) {
            const complex_panel *own = &of->panels[index].weighted[k];
#pragma GCC unroll 1
            for (int j = 0; j < NODES; j++) {
                const double last_re = folded[k].re[j], last_im = folded[k].im[j];
                folded[k].re[j] = own->re[j] + last_re * re - last_im * im;
                folded[k].im[j] = own->im[j] + last_re * im + last_im * re;
            }
        }
    add_turned(folded, first->u, omega, parts);
}

/* The integral from a panel on, with only a share of that one. */
ALSO_WITH_FMA static void add_panels(const integrand *of, size_t first, double share, double omega,
                                     double complex *sums) {
    complex_panel parts[CHANNELS] = {0};
    add_turned(of->panels[first].weighted, of->path->panels[first].u, omega, parts);
    for (int k = 0; k < CHANNELS; k++)
        for (int j = 0; j < NODES; j++) {
            parts[k].re[j] *= share;
            parts[k].im[j] *= share;
        }
    for (size_t index = first + 1; index < of->path->ringing; index++)
        add_turned(of->panels[index].weighted, of->path->panels[index].u, omega, parts);
    add_ringdown(of, omega, parts);
    for (int k = 0; k < CHANNELS; k++)
        for (int j = 0; j < NODES; j++)
            sums[k] += node_value(&parts[k], j);
}

/* Two neighbouring starts are blended, so that the result is continuous in the parameters. */
static void integrate(const integrand *of, double omega, double complex *sums) {
    const size_t count = of->path->count;
    size_t first = of->path->ringing - 2;
    while (first > 0 && turn_over(of, first, omega) < FASTEST_TURN)
        first--;
    const double early = turn_over(of, first, omega), late = turn_over(of, first + 1, omega);
    const double share = late >= FASTEST_TURN ? 0 : fmin(1, (FASTEST_TURN - late) / (early - late));
    add_past(of, first, omega, share, sums);
    add_past(of, first + 1, omega, 1 - share, sums);
    add_panels(of, first, share, omega, sums);
    const double complex end = I * carrier_at(of, &of->path->panels[count - 1], NODES - 1, omega);
    for (int l = of->m > 2 ? of->m : 2; l <= of->highest_l; l++) {
        const double complex gap = omega - of->ringing[l];
        const double complex future = end * conj(gap) / creal(gap * conj(gap));
        for (int k = 0; k < CHANNELS; k++)
            sums[k] += future * of->last[l][k];
    }
}

band band_by_quadrature(const integrand *of, double lowest, double highest, double time) {
    band made;
    for (int j = 0; j < NODES; j++) {
        made.omega[j] = lowest + (highest - lowest) * (of->path->rule->chi[j] + 1) / 2;
        made.phase[j] = of->sign * made.omega[j] * time;
        double complex sums[CHANNELS] = {0};
        double re = 0, im = 0;
        turn_by(made.phase[j], &re, &im);
        integrate(of, of->sign * made.omega[j], sums);
        for (int k = 0; k < CHANNELS; k++)
            set_node(&made.values[k], j, sums[k] * CMPLX(re, im));
    }
    return made;
}
