/* On a panel of many cycles only the amplitudes and the phase are polynomials, and each sample
 * needs its own exp(-i m phi_p). The loops run over blocks of samples, so that they vectorise. */
#include "carrier.h"

#include "turn.h"

enum { BLOCK = 64, VECTOR = 8 };

typedef struct {
    double re[BLOCK], im[BLOCK];
} complex_block;

/* turns[m - 1] is exp(-i m phi_p). */
INLINE void find_turns(const double *nodes, const complex_panel *phase, const double *times,
                       size_t count, int highest_m, complex_block *restrict turns) {
    for (size_t k = 0; k < count; k++)
        turn_by(creal(newton_sum(nodes, phase, times[k])), &turns->re[k], &turns->im[k]);
    for (int m = 1; m < highest_m; m++)
        for (size_t k = 0; k < count; k++) {
            turns[m].re[k] = turns[m - 1].re[k] * turns->re[k] - turns[m - 1].im[k] * turns->im[k];
            turns[m].im[k] = turns[m - 1].re[k] * turns->im[k] + turns[m - 1].im[k] * turns->re[k];
        }
}

INLINE void add_part(const double *nodes, const complex_panel *amplitude, const double *times,
                     size_t count, const complex_block *turn, const strain_part *part,
                     complex_block *restrict sum) {
    for (size_t k = 0; k < count; k++) {
        const double complex H = newton_sum(nodes, amplitude, times[k]);
        const double complex h = part_of_mode(part, creal(H), cimag(H), turn->re[k], turn->im[k]);
        sum->re[k] += creal(h);
        sum->im[k] += cimag(h);
    }
}

/* The polynomials are the phase, and then the amplitude of each part of each output. */
ALSO_WITH_WIDE_VECTORS static void write_block(const sampler *walk, size_t first,
                                               const complex_panel *polynomials,
                                               const strain_order *order) {
    const size_t count = walk->end - first < BLOCK ? walk->end - first : BLOCK;
    const size_t padded = (count + VECTOR - 1) / VECTOR * VECTOR;
    double times[BLOCK];
    for (size_t k = 0; k < padded; k++)
        times[k] = walk->times[first + (k < count ? k : 0)];
    complex_block turns[IMR_HIGHEST_L];
    find_turns(walk->nodes, polynomials++, times, padded, order->highest_m, turns);
    for (const strain_output *output = order->outputs; output < order->outputs + order->count;
         output++) {
        complex_block sum = {0};
        for (const strain_part *part = output->parts; part < output->parts + output->part_count;
             part++)
            add_part(walk->nodes, polynomials++, times, padded, &turns[part->m - 1], part, &sum);
        const destination target = output->target;
        for (size_t k = 0; k < count; k++) {
            target.re[(first + k) * target.stride] = sum.re[k];
            target.im[(first + k) * target.stride] = sum.im[k];
        }
    }
}

void carrier_write(const sampler *walk, const strain_order *order) {
    complex_panel polynomials[1 + PLUNGE_MAX_MODES], *next = polynomials, phase = {0};
    for (int j = 0; j < NODES; j++)
        phase.re[j] = walk->orbit.phi[j];
    *next++ = sampler_polynomial(walk, &phase);
    binary *pair = walk->pair;
    for (const strain_output *output = order->outputs; output < order->outputs + order->count;
         output++)
        for (const strain_part *part = output->parts; part < output->parts + output->part_count;
             part++) {
            const complex_panel H =
                pair->kind->amplitude(pair, walk->orbit.panel, (plunge_lm){part->l, part->m});
            *next++ = sampler_polynomial(walk, &H);
        }
    for (size_t first = walk->first; first < walk->end; first += BLOCK)
        write_block(walk, first, polynomials, order);
}
