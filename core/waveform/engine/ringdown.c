/* Past the last panel the overtones have died, and each mode goes on as
 *     h_lm = offset + A z_lm + B conj(z_l,-m),   z_lm = exp(-i omega_lm (u - u_last)):
 * its fundamental QNM and the mirror QNM. A and B follow from h_lm at two nodes of that panel. */
#include "strain.h"

/* exp(-400) counts as zero. Even samples multiply z by a constant, and renew it now and then so
 * that rounding does not build up. */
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

/* The earlier of the two nodes, and z_lm and conj(z_l,-m) there. */
typedef struct {
    double complex omega, mirror_omega;
    int node;
    double complex z, mirror_z, per_gap; /* 1/(z - mirror_z) */
} matching_node;

/* A quarter period before the end, where the two QNMs differ most. */
static matching_node find_matching_node(const orbit_panel *orbit, double complex omega,
                                        double complex mirror_omega) {
    const int last = NODES - 1;
    const double frequency = (creal(omega) + creal(mirror_omega)) / 2;
    int node = 0;
    while (frequency * (orbit->u[last] - orbit->u[node]) > PLUNGE_PI / 2 && node < last - 1)
        node++;
    const double since = orbit->u[node] - orbit->u[last];
    const double complex z = cexp(-I * omega * since);
    const double complex mirror_z =
        conj(mirror_omega == omega ? z : cexp(-I * mirror_omega * since));
    return (matching_node){.omega = omega,
                           .mirror_omega = mirror_omega,
                           .node = node,
                           .z = z,
                           .mirror_z = mirror_z,
                           .per_gap = 1 / (z - mirror_z)};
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

static void match_output(binary *pair, const orbit_panel *orbit, const phase_factors *factors,
                         const strain_output *output, ringdown *sum) {
    const model_kind *kind = pair->kind;
    matching_node at = {0};
    sum->count = 0;
    sum->offset = 0;
    for (size_t k = 0; k < output->part_count; k++) {
        const strain_part *part = &output->parts[k];
        const plunge_lm mode = {part->l, part->m};
        const double complex omega = kind->qnm(pair, mode),
                             mirror_omega = kind->qnm(pair, (plunge_lm){mode.l, -mode.m});
        if (k == 0 || omega != at.omega || mirror_omega != at.mirror_omega)
            at = find_matching_node(orbit, omega, mirror_omega);
        const complex_panel H = kind->amplitude(pair, orbit->panel, mode);
        const complex_panel *phase = &factors->by_m[mode.m];
        const double complex offset =
            kind->permanent_part ? kind->permanent_part(pair, mode) * node_value(phase, NODES - 1)
                                 : 0;
        const double complex late =
            node_value(&H, NODES - 1) * node_value(phase, NODES - 1) - offset;
        const double complex early = node_value(&H, at.node) * node_value(phase, at.node) - offset;
        const double complex A = (early - late * at.mirror_z) * at.per_gap, B = late - A;
        add_ringing(sum, omega, part->direct * A, part->mirrored * conj(A));
        add_ringing(sum, mirror_omega, part->mirrored * conj(B), part->direct * B);
        sum->offset += part->direct * offset + part->mirrored * conj(offset);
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
            z = CMPLX(creal(z) * creal(step) - cimag(z) * cimag(step),
                      creal(z) * cimag(step) + cimag(z) * creal(step));
        }
    }
}

void write_ringdown(const sampler *cursor, double even_step, const output_list *list) {
    binary *pair = cursor->pair;
    const orbit_panel last = pair->kind->orbit(pair, pair->panel_count - 1);
    phase_factors factors;
    find_phase_factors(&last, list->highest_m, &factors);
    for (size_t n = 0; n < list->count; n++) {
        const destination target = list->outputs[n].target;
        ringdown sum;
        match_output(pair, &last, &factors, &list->outputs[n], &sum);
        for (size_t k = cursor->end; k < cursor->count; k++) {
            target.re[k * target.stride] = creal(sum.offset);
            target.im[k * target.stride] = cimag(sum.offset);
        }
        for (size_t k = 0; k < sum.count; k++)
            add_samples(cursor, even_step, &sum.terms[k], target);
    }
}
