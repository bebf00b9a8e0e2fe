/* On a panel of many cycles only the amplitudes and the phase are polynomials, and each sample
 * needs its own exp(-i m phi_p). The loops run over blocks of samples, so that they vectorise. */
#include "strain.h"

#include "phasor.h"

enum { BLOCK = 64, VECTOR = 8 };

typedef struct {
    double re[BLOCK], im[BLOCK];
} complex_block;

/* phasors[m - 1] is exp(-i m phi_p). */
INLINE void find_phasors(const double *nodes, const complex_panel *phase, const double *times,
                         size_t count, int highest_m, complex_block *restrict phasors) {
    for (size_t k = 0; k < count; k++)
        phasor(creal(newton_sum(nodes, phase, times[k])), &phasors->re[k], &phasors->im[k]);
    for (int m = 1; m < highest_m; m++)
        for (size_t k = 0; k < count; k++) {
            phasors[m].re[k] =
                phasors[m - 1].re[k] * phasors->re[k] - phasors[m - 1].im[k] * phasors->im[k];
            phasors[m].im[k] =
                phasors[m - 1].re[k] * phasors->im[k] + phasors[m - 1].im[k] * phasors->re[k];
        }
}

INLINE void add_part(const double *nodes, const complex_panel *amplitude, const double *times,
                     size_t count, const complex_block *z, const strain_part *part,
                     complex_block *restrict sum) {
    for (size_t k = 0; k < count; k++) {
        const double complex H = newton_sum(nodes, amplitude, times[k]);
        const double complex h = part_of_mode(part, creal(H), cimag(H), z->re[k], z->im[k]);
        sum->re[k] += creal(h);
        sum->im[k] += cimag(h);
    }
}

/* The polynomials are the phase, and then the amplitude of each part of each output. */
ALSO_WITH_WIDE_VECTORS static void write_block(const sampler *cursor, size_t first,
                                               const complex_panel *polynomials,
                                               const output_list *list) {
    const size_t count = cursor->end - first < BLOCK ? cursor->end - first : BLOCK;
    const size_t padded = (count + VECTOR - 1) / VECTOR * VECTOR;
    double times[BLOCK];
    for (size_t k = 0; k < padded; k++)
        times[k] = cursor->times[first + (k < count ? k : 0)];
    complex_block phasors[HIGHEST_INSPIRAL_L];
    find_phasors(cursor->nodes, polynomials++, times, padded, list->highest_m, phasors);
    for (const strain_output *output = list->outputs; output < list->outputs + list->count;
         output++) {
        complex_block sum = {0};
        for (const strain_part *part = output->parts; part < output->parts + output->part_count;
             part++)
            add_part(cursor->nodes, polynomials++, times, padded, &phasors[part->m - 1], part,
                     &sum);
        const destination target = output->target;
        for (size_t k = 0; k < count; k++) {
            target.re[(first + k) * target.stride] = sum.re[k];
            target.im[(first + k) * target.stride] = sum.im[k];
        }
    }
}

void write_long_panel(const sampler *cursor, const output_list *list) {
    complex_panel polynomials[1 + PLUNGE_MAX_MODES], *next = polynomials, phase = {0};
    for (int j = 0; j < NODES; j++)
        phase.re[j] = cursor->orbit.phi[j];
    *next++ = phase;
    binary *pair = cursor->pair;
    for (const strain_output *output = list->outputs; output < list->outputs + list->count;
         output++)
        for (const strain_part *part = output->parts; part < output->parts + output->part_count;
             part++)
            *next++ =
                pair->kind->amplitude(pair, cursor->orbit.panel, (plunge_lm){part->l, part->m});
    sampler_polynomials(cursor, (size_t)(next - polynomials), polynomials);
    for (size_t first = cursor->first; first < cursor->end; first += BLOCK)
        write_block(cursor, first, polynomials, list);
}
