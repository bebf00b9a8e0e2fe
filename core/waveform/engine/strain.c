#include "strain.h"

/* z[m] is exp(-i m phi_p) at the nodes of a panel. */
static void find_phasors(const orbit_panel *orbit, int highest_m, complex_panel *z) {
    for (int j = 0; j < NODES; j++) {
        z[0].re[j] = 1;
        z[0].im[j] = 0;
        z[1].re[j] = cos(orbit->phi[j]);
        z[1].im[j] = -sin(orbit->phi[j]);
    }
    for (int m = 2; m <= highest_m; m++) {
        z[m] = z[m - 1];
        multiply_panel(&z[1], &z[m]);
    }
}

static void add_part(binary *pair, size_t panel, const complex_panel *phasors,
                     const strain_part *part, complex_panel *sum) {
    const complex_panel H = pair->kind->amplitude(pair, panel, (plunge_lm){part->l, part->m});
    const complex_panel *z = &phasors[part->m];
    for (int j = 0; j < NODES; j++) {
        const double complex h = part_of_mode(part, H.re[j], H.im[j], z->re[j], z->im[j]);
        sum->re[j] += creal(h);
        sum->im[j] += cimag(h);
    }
}

/* On a short panel a whole output is one polynomial, however many modes it sums. */
static void write_short_panel(const sampler *cursor, const output_list *list) {
    complex_panel phasors[HIGHEST_L + 1];
    find_phasors(&cursor->orbit, list->highest_m, phasors);
    for (const strain_output *output = list->outputs; output < list->outputs + list->count;
         output++) {
        complex_panel h = {0};
        for (size_t k = 0; k < output->part_count; k++)
            add_part(cursor->pair, cursor->orbit.panel, phasors, &output->parts[k], &h);
        sampler_write(cursor, &h, output->target);
    }
}

void strain_generate(sampler cursor, double even_step, const strain_output *outputs, size_t count) {
    const output_list list = {
        .outputs = outputs, .count = count, .highest_m = highest_m_of(outputs, count)};
    while (sampler_next(&cursor))
        (cursor.pair->kind->inspiral ? write_long_panel : write_short_panel)(&cursor, &list);
    if (cursor.end < cursor.count)
        write_ringdown(&cursor, even_step, &list);
}
