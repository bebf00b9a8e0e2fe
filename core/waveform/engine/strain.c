#include "strain.h"

void find_phase_factors(const orbit_panel *orbit, int highest_m, phase_factors *factors) {
    complex_panel *z = factors->by_m;
    for (int j = 0; j < NODES; j++) {
        z[0].re[j] = 1;
        z[0].im[j] = 0;
        z[1].re[j] = cos(orbit->phi[j]);
        z[1].im[j] = -sin(orbit->phi[j]);
    }
    for (int m = 2; m <= highest_m; m++)
        for (int j = 0; j < NODES; j++) {
            z[m].re[j] = z[m - 1].re[j] * z[1].re[j] - z[m - 1].im[j] * z[1].im[j];
            z[m].im[j] = z[m - 1].re[j] * z[1].im[j] + z[m - 1].im[j] * z[1].re[j];
        }
}

static void add_part(binary *pair, size_t panel, const phase_factors *factors,
                     const strain_part *part, complex_panel *sum) {
    const complex_panel H = pair->kind->amplitude(pair, panel, (plunge_lm){part->l, part->m});
    const complex_panel *z = &factors->by_m[part->m];
    for (int j = 0; j < NODES; j++) {
        const double complex h = part_of_mode(part, H.re[j], H.im[j], z->re[j], z->im[j]);
        sum->re[j] += creal(h);
        sum->im[j] += cimag(h);
    }
}

/* On a short panel a whole output is one polynomial, however many modes it sums. */
static void write_short_panel(const sampler *cursor, const output_list *list) {
    phase_factors factors;
    find_phase_factors(&cursor->orbit, list->highest_m, &factors);
    for (const strain_output *output = list->outputs; output < list->outputs + list->count;
         output++) {
        complex_panel h = {0};
        for (size_t k = 0; k < output->part_count; k++)
            add_part(cursor->pair, cursor->orbit.panel, &factors, &output->parts[k], &h);
        sampler_write(cursor, &h, output->target);
    }
}

void strain_generate(sampler cursor, double even_step, const strain_output *outputs, size_t count) {
    int highest_m = 0;
    for (size_t n = 0; n < count; n++)
        for (size_t k = 0; k < outputs[n].part_count; k++)
            highest_m = outputs[n].parts[k].m > highest_m ? outputs[n].parts[k].m : highest_m;
    const output_list list = {.outputs = outputs, .count = count, .highest_m = highest_m};
    while (sampler_next(&cursor))
        (cursor.pair->kind->inspiral ? write_long_panel : write_short_panel)(&cursor, &list);
    if (cursor.end < cursor.count)
        write_ringdown(&cursor, even_step, &list);
}
