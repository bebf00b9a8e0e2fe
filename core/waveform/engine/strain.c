#include "strain.h"

/* exp(-i m phi_p) at the nodes of a panel. */
typedef struct {
    complex_panel by_m[HIGHEST_L + 1];
} phases;

static void find_phases(const orbit_panel *orbit, int highest_m, phases *turns) {
    complex_panel *z = turns->by_m;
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

static void add_part(binary *pair, size_t panel, const phases *turns, const strain_part *part,
                     complex_panel *sum) {
    const complex_panel H = pair->kind->amplitude(pair, panel, (plunge_lm){part->l, part->m});
    const complex_panel *z = &turns->by_m[part->m];
    for (int j = 0; j < NODES; j++) {
        const double complex h = part_of_mode(part, H.re[j], H.im[j], z->re[j], z->im[j]);
        sum->re[j] += creal(h);
        sum->im[j] += cimag(h);
    }
}

/* On a short panel a whole output is one polynomial, however many modes it sums. */
static void write_short_panel(const sampler *walk, const strain_order *order) {
    phases turns;
    find_phases(&walk->orbit, order->highest_m, &turns);
    for (const strain_output *output = order->outputs; output < order->outputs + order->count;
         output++) {
        complex_panel h = {0};
        for (size_t k = 0; k < output->part_count; k++)
            add_part(walk->pair, walk->orbit.panel, &turns, &output->parts[k], &h);
        sampler_write(walk, &h, output->target);
    }
}

/* Past the last panel h = C Re z + D Im z with z = exp(-i omega (u - u_last)): the fundamental QNM
 * and its mirror. The overtones have died long before. */
typedef struct {
    double complex omega, C, D;
} ringdown;

static ringdown match_ringdown(double complex omega, const orbit_panel *orbit,
                               const complex_panel *h) {
    const int last = NODES - 1;
    int other = 0; /* the node nearest a quarter period earlier */
    while (creal(omega) * (orbit->u[last] - orbit->u[other]) > PLUNGE_PI / 2 && other < last - 1)
        other++;
    const double complex z = cexp(-I * omega * (orbit->u[other] - orbit->u[last]));
    const double complex C = CMPLX(h->re[last], h->im[last]);
    return (ringdown){omega, C, (CMPLX(h->re[other], h->im[other]) - C * creal(z)) / cimag(z)};
}

static void add_ringdown(const sampler *walk, double even_step, const ringdown *ring,
                         destination target) {
    enum { FADED = 400, STEPS_BETWEEN_EXPONENTIALS = 64 }; /* exp(-400) counts as zero */
    const double u_last = walk->pair->u[walk->pair->panel_count];
    const size_t block = isnan(even_step) ? 1 : STEPS_BETWEEN_EXPONENTIALS;
    const double complex step =
        block > 1 ? cexp(-I * ring->omega * even_step / walk->time_unit) : 0;
    for (size_t first = walk->end; first < walk->count; first += block) {
        const double since = walk->times[first] / walk->time_unit - u_last;
        if (-cimag(ring->omega) * since > FADED)
            return;
        double complex z = cexp(-I * ring->omega * since);
        for (size_t k = first; k < first + block && k < walk->count; k++) {
            const double complex h = ring->C * creal(z) + ring->D * cimag(z);
            target.re[k * target.stride] += creal(h);
            target.im[k * target.stride] += cimag(h);
            z = CMPLX(creal(z) * creal(step) - cimag(z) * cimag(step),
                      creal(z) * cimag(step) + cimag(z) * creal(step));
        }
    }
}

/* Takes the part's permanent offset out of h, and returns it. phi_p has stopped by then. */
static double complex remove_offset(const binary *pair, const phases *turns,
                                    const strain_part *part, complex_panel *h) {
    const plunge_lm mode = {part->l, part->m};
    if (!has_stress(&pair->model->stress, mode))
        return 0;
    const double complex H = pair->stress_strength * (mode.m % 2 ? pair->odd_m_factor : 1) *
                             pair->model->stress.offsets[imr_mode_index(mode)];
    const complex_panel *z = &turns->by_m[part->m];
    const double complex offset =
        part_of_mode(part, creal(H), cimag(H), z->re[NODES - 1], z->im[NODES - 1]);
    for (int j = 0; j < NODES; j++) {
        h->re[j] -= creal(offset);
        h->im[j] -= cimag(offset);
    }
    return offset;
}

static void extend(const sampler *walk, double even_step, const orbit_panel *last,
                   const phases *turns, const strain_output *output) {
    const plunge_model *model = walk->pair->model;
    const destination target = output->target;
    complex_panel by_l[HIGHEST_L + 1] = {0};
    bool rings[HIGHEST_L + 1] = {false};
    double complex offset = 0;
    for (const strain_part *part = output->parts; part < output->parts + output->part_count;
         part++) {
        add_part(walk->pair, last->panel, turns, part, &by_l[part->l]);
        offset += remove_offset(walk->pair, turns, part, &by_l[part->l]);
        rings[part->l] = true;
    }
    for (size_t k = walk->end; k < walk->count; k++) {
        target.re[k * target.stride] = creal(offset);
        target.im[k * target.stride] = cimag(offset);
    }
    for (int l = 2; l <= model->plunge.l_max; l++)
        if (rings[l]) {
            const ringdown ring = match_ringdown(model->ringing[l], last, &by_l[l]);
            add_ringdown(walk, even_step, &ring, target);
        }
}

void strain_generate(sampler walk, double even_step, const strain_output *outputs, size_t count) {
    int highest_m = 0;
    for (size_t n = 0; n < count; n++)
        for (size_t k = 0; k < outputs[n].part_count; k++)
            highest_m = outputs[n].parts[k].m > highest_m ? outputs[n].parts[k].m : highest_m;
    const strain_order order = {outputs, count, highest_m};
    while (sampler_next(&walk))
        (walk.pair->kind->has_long_panels ? carrier_write : write_short_panel)(&walk, &order);
    if (walk.end == walk.count)
        return;
    const orbit_panel last = walk.pair->kind->orbit(walk.pair, walk.pair->panel_count - 1);
    phases turns;
    find_phases(&last, highest_m, &turns);
    for (size_t n = 0; n < count; n++)
        extend(&walk, even_step, &last, &turns, &outputs[n]);
}
