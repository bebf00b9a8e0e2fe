/* Fits the two QNMs to the last panel, and writes the samples that lie past it. */
#include "ringdown.h"

#include "phasor.h"
#include "strain.h"

/* A QNM that has faded to exp(-400) counts as zero. On evenly spaced times each z is the one before
 * times a constant, but now and then it is found afresh, so that rounding does not build up. */
enum { FADED = 400, STEPS_BETWEEN_EXPONENTIALS = 64 };

/* All that rings at one frequency in an output: C Re z + D Im z. */
typedef struct {
    double complex omega, C, D;
} ringing;

typedef struct {
    ringing terms[2 * PLUNGE_MAX_MODES];
    size_t count;
    double complex offset;
} ringdown;

/* The sum A + B makes the mode continuous at the last node. That leaves A free, and it is fitted to
 * the other nodes by least squares. */
ALSO_WITH_AVX2 static void fit_amplitudes(const orbit_panel *orbit, int m, const complex_panel *H,
                                          double complex permanent, late_ringing *restrict fit) {
    const int last = NODES - 1;
    const double complex turn = ringing_after(m, orbit->phi[last]);
    const double complex late = node_value(H, last) - permanent;
    const double complex omega = fit->omega, mirror = -conj(fit->mirror_omega);
    double re[NODES], im[NODES], norm[NODES];
    for (int j = 0; j < NODES; j++) {
        const double since = orbit->u[j] - orbit->u[last];
        const double complex mirror_z = ringing_after(mirror, since);
        const double complex gap = ringing_after(omega, since) - mirror_z;
        const double complex h = plain_product(CMPLX(H->re[j], H->im[j]),
                                               ringing_after(m, orbit->phi[j] - orbit->phi[last]));
        const double complex term =
            plain_product(conj(gap), h - permanent - plain_product(late, mirror_z));
        re[j] = creal(term);
        im[j] = cimag(term);
        norm[j] = creal(gap) * creal(gap) + cimag(gap) * cimag(gap);
    }
    double complex overlap = 0;
    double total = 0;
    for (int j = 0; j < NODES; j++) {
        overlap += CMPLX(re[j], im[j]);
        total += norm[j];
    }
    fit->offset = turn * permanent;
    fit->A = turn * overlap / total;
    fit->B = turn * late - fit->A;
}

late_ringing match_ringing(const binary *pair, const orbit_panel *orbit, plunge_lm mode,
                           const complex_panel *H) {
    const model_kind *kind = pair->kind;
    late_ringing fit = {.omega = kind->qnm(pair, mode),
                        .mirror_omega = kind->qnm(pair, (plunge_lm){mode.l, -mode.m})};
    fit_amplitudes(orbit, mode.m, H, kind->permanent_part ? kind->permanent_part(pair, mode) : 0,
                   &fit);
    return fit;
}

/* Adds times_z z + times_conj_z conj(z). Modes that share a frequency share a term, as all the m of
 * one l do without spin. */
static void add_ringing(ringdown *sum, double complex omega, double complex times_z,
                        double complex times_conj_z) {
    ringing *term = sum->terms;
    while (term < sum->terms + sum->count && term->omega != omega)
        term++;
    if (term == sum->terms + sum->count)
        sum->terms[sum->count++] = (ringing){.omega = omega};
    term->C += times_z + times_conj_z;
    term->D += I * (times_z - times_conj_z);
}

static void match_output(binary *pair, const orbit_panel *orbit, const strain_output *output,
                         ringdown *sum) {
    sum->count = 0;
    sum->offset = 0;
    for (size_t k = 0; k < output->part_count; k++) {
        const strain_part *part = &output->parts[k];
        const plunge_lm mode = {part->l, part->m};
        const complex_panel H = pair->kind->amplitude(pair, orbit->panel, mode);
        const late_ringing fit = match_ringing(pair, orbit, mode, &H);
        add_ringing(sum, fit.omega, part->direct * fit.A, part->mirrored * conj(fit.A));
        add_ringing(sum, fit.mirror_omega, part->mirrored * conj(fit.B), part->direct * fit.B);
        sum->offset += part->direct * fit.offset + part->mirrored * conj(fit.offset);
    }
}

static void add_samples(const sampler *cursor, double even_step, const ringing *term,
                        destination target) {
    const double u_last = cursor->pair->u[cursor->pair->panel_count];
    const size_t block = isnan(even_step) ? 1 : STEPS_BETWEEN_EXPONENTIALS;
    const double complex step =
        block > 1 ? cexp(-I * term->omega * even_step / cursor->time_unit) : 0;
    const double complex C = term->C, D = term->D;
    for (size_t first = cursor->end; first < cursor->count; first += block) {
        const double since = cursor->times[first] / cursor->time_unit - u_last;
        if (-cimag(term->omega) * since > FADED)
            return;
        double complex z = cexp(-I * term->omega * since);
        for (size_t k = first; k < first + block && k < cursor->count; k++) {
            const double complex h = C * creal(z) + D * cimag(z);
            target.re[k * target.stride] += creal(h);
            target.im[k * target.stride] += cimag(h);
            z = plain_product(z, step);
        }
    }
}

void write_ringdown(const sampler *cursor, double even_step, const output_list *list) {
    binary *pair = cursor->pair;
    const orbit_panel last = pair->kind->orbit(pair, pair->panel_count - 1);
    for (size_t n = 0; n < list->count; n++) {
        const destination target = list->outputs[n].target;
        ringdown sum;
        match_output(pair, &last, &list->outputs[n], &sum);
        for (size_t k = cursor->end; k < cursor->count; k++) {
            target.re[k * target.stride] = creal(sum.offset);
            target.im[k * target.stride] = cimag(sum.offset);
        }
        for (size_t k = 0; k < sum.count; k++)
            add_samples(cursor, even_step, &sum.terms[k], target);
    }
}
