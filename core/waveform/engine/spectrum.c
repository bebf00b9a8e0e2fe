/* The frequencies of each m are cut into bands. Those of the early inspiral come from stationary
 * phase, and the rest, through the ringdown, from quadrature. */
#include "spectrum.h"

#include "phasor.h"
#include "transform.h"

/* Stationary phase takes over between these values of m times the chirp. */
static const double SLOW_CHIRP = 20, FAST_CHIRP = 35;

/* Below the ISCO's frequency the merger has a part of its own, which beats against the inspiral's.
 * It grows as the mass ratio falls, and is taken in between these two. */
static const double RATIO_WITHOUT_BEATS = 0.04, RATIO_WITH_BEATS = 0.02;

/* Past the inspiral a band may be this wide in omega: near a QNM without spin, and above it. A mode
 * has under 1e-4 of its spectrum's height beyond twice the QNM's frequency and one such band. */
static const double RINGING_WIDTH = 0.22, TAIL_WIDTH = 0.45;

/* The first band past the inspiral is m times this wide, as the spectrum is steep there. */
static const double FIRST_MERGER_WIDTH = 0.03;

enum { PANELS_PER_BAND = 4, BLOCK = 64, MOST_MERGER_BANDS = 40 };

/* Above this m, a mode has under 1e-4 of its spectrum's height at negative omega, unless the orbit
 * is retrograde. */
enum { HIGHEST_MIRRORED_M = 3 };

/* There are two outputs for h_plus and h_cross, and otherwise one. */
enum { MOST_OUTPUTS = 2 };

typedef struct {
    integrand of;
    sampler cursor;
    const strain_output *outputs;
    size_t output_count;
    double complex factors[MOST_OUTPUTS][MOST_MODES_OF_M]; /* of each mode's F in each output */
} band_writer;

/* A band's values, summed over the modes. */
typedef struct {
    complex_panel by_output[MOST_OUTPUTS];
} band_sums;

/* h_lm goes as exp(-i m phi_p), so its F at a positive omega is the conjugate of the spectrum of
 * conj(h_lm) at a positive f. The phase may be NULL. */
ALSO_WITH_WIDE_VECTORS static void add_samples(const band_writer *self, const complex_panel *phase,
                                               const complex_panel *values, double weight) {
    const sampler *cursor = &self->cursor;
    const double im_weight = -self->of.sign * weight;
    double re[BLOCK], im[BLOCK] = {0};
    for (size_t k = 0; k < BLOCK; k++)
        re[k] = 1;
    for (size_t first = cursor->first; first < cursor->end; first += BLOCK) {
        const size_t count = cursor->end - first < BLOCK ? cursor->end - first : BLOCK;
        const double *f = cursor->times + first;
        for (size_t k = 0; k < (phase ? count : 0); k++)
            phasor(-creal(newton_sum(cursor->nodes, phase, f[k])), &re[k], &im[k]);
        for (size_t n = 0; n < self->output_count; n++) {
            double sums[2 * BLOCK], *target = self->outputs[n].target.re + 2 * first;
            for (size_t k = 0; k < count; k++) {
                const double complex value = newton_sum(cursor->nodes, &values[n], f[k]);
                sums[2 * k] = weight * (creal(value) * re[k] - cimag(value) * im[k]);
                sums[2 * k + 1] = im_weight * (creal(value) * im[k] + cimag(value) * re[k]);
            }
            for (size_t k = 0; k < 2 * count; k++)
                target[k] += sums[k];
        }
    }
}

static bool has_samples_below(const sampler *cursor, double omega) {
    return cursor->end < cursor->count && cursor->times[cursor->end] <= omega * cursor->time_unit;
}

static void sum_modes(const band_writer *self, const band *made, band_sums *restrict sums) {
    for (size_t n = 0; n < self->output_count; n++)
        for (int k = 0; k < self->of.mode_count; k++) {
            const double re = creal(self->factors[n][k]), im = cimag(self->factors[n][k]);
            const complex_panel *F = &made->values[k];
#pragma omp simd
            for (int j = 0; j < NODES; j++) {
                sums->by_output[n].re[j] += re * F->re[j] - im * F->im[j];
                sums->by_output[n].im[j] += re * F->im[j] + im * F->re[j];
            }
        }
}

/* Only the band's frequencies and phase are read. */
static void write_sums(band_writer *self, const band *made, const band_sums *sums, double weight) {
    if (!sampler_move_to(&self->cursor, made->omega, made->omega[NODES - 1]))
        return;
    complex_panel polynomials[1 + MOST_OUTPUTS] = {0};
    for (int j = 0; j < NODES; j++)
        polynomials[0].re[j] = made->phase[j];
    for (size_t n = 0; n < self->output_count; n++)
        polynomials[1 + n] = sums->by_output[n];
    sampler_polynomials(&self->cursor, 1 + self->output_count, polynomials);
    add_samples(self, made->phase[0] == 0 && made->phase[1] == 0 ? NULL : polynomials,
                polynomials + 1, weight);
}

static void add_band(band_writer *self, const band *made, double weight) {
    band_sums sums = {0};
    sum_modes(self, made, &sums);
    write_sums(self, made, &sums, weight);
}

/* From 0 at `start` to 1 at `end`, with a continuous slope. */
static double smooth_step(double value, double start, double end) {
    const double rise = fmin(fmax((value - start) / (end - start), 0), 1);
    return rise * rise * (3 - 2 * rise);
}

/* One band, from the frequency at one panel's start to that at a later one's. */
static void add_quadrature(band_writer *self, const sampled_panel *early, const sampled_panel *late,
                           double weight) {
    const int m = self->of.m;
    if (!has_samples_below(&self->cursor, m * late->Omega[0]))
        return;
    band made;
    band_by_quadrature(&self->of, m * early->Omega[0], m * late->Omega[0],
                       (early->u[0] + late->u[0]) / 2, &made);
    add_band(self, &made, weight);
}

static void add_inspiral(band_writer *self) {
    const orbit_samples *samples = self->of.samples;
    const int m = self->of.m;
    const double beats =
        smooth_step(self->cursor.pair->request->mass_ratio, RATIO_WITHOUT_BEATS, RATIO_WITH_BEATS);
    for (size_t first = 0, end = (samples->first_plunge_panel - 1) % PANELS_PER_BAND + 1;
         end <= samples->first_plunge_panel; first = end, end += PANELS_PER_BAND) {
        const sampled_panel *early = &samples->panels[first], *late = &samples->panels[end];
        const double stationary = smooth_step(m * chirp_of(late), SLOW_CHIRP, FAST_CHIRP);
        const double lowest = m * early->Omega[0], highest = m * late->Omega[0];
        const size_t first_sample = self->cursor.end;
        if (!has_samples_below(&self->cursor, highest))
            continue;
        band made;
        for (size_t panel = first; panel < end && stationary > 0; panel++)
            if (has_samples_below(&self->cursor, m * samples->panels[panel + 1].Omega[0])) {
                band_by_stationary_phase(&self->of, panel, &made);
                add_band(self, &made, stationary);
            }
        if (stationary > 0 && beats > 0) {
            self->cursor.end = first_sample;
            band_of_merger(&self->of, lowest, highest, late->u[0], &made);
            add_band(self, &made, stationary * beats);
        }
        if (stationary < 1 && beats < 1) {
            self->cursor.end = first_sample;
            add_quadrature(self, early, late, (1 - stationary) * (1 - beats));
        }
        if (stationary < 1 && beats > 0) { /* narrow bands resolve the beats */
            self->cursor.end = first_sample;
            for (const sampled_panel *panel = early; panel < late; panel++)
                add_quadrature(self, panel, panel + 1, (1 - stationary) * beats);
        }
    }
}

/* Fills the edges of bands that widen from `width`, as far as there are samples. Returns how many
 * bands. */
static size_t cut_merger(const sampler *cursor, double lowest, double width, double ringing,
                         double *edges) {
    const double ringing_width = RINGING_WIDTH / ringing_slowness(cursor->pair);
    size_t count = 0;
    edges[0] = lowest;
    width = fmin(width, ringing_width);
    while (count < MOST_MERGER_BANDS && edges[count] - lowest < 2 * ringing + TAIL_WIDTH / 2 &&
           edges[count] * cursor->time_unit < cursor->times[cursor->count - 1]) {
        edges[count + 1] = edges[count] + width;
        count++;
        width = fmin(2 * width, edges[count] - lowest < ringing ? ringing_width : TAIL_WIDTH);
    }
    return count;
}

static void add_merger(band_writer *self) {
    const integrand *of = &self->of;
    double edges[MOST_MERGER_BANDS + 1];
    const size_t count = cut_merger(
        &self->cursor, of->m * of->samples->panels[of->samples->first_plunge_panel].Omega[0],
        FIRST_MERGER_WIDTH * of->m, creal(of->qnms[of->mode_count - 1]), edges);
    for (size_t k = 0; k < count; k++)
        if (has_samples_below(&self->cursor, edges[k + 1])) {
            band made;
            band_by_quadrature(of, edges[k], edges[k + 1], 0, &made);
            add_band(self, &made, 1);
        }
}

/* Negative omega have no inspiral, so all m share their bands. */
typedef struct {
    size_t count, used;
    double edges[MOST_MERGER_BANDS + 1];
    band_sums sums[MOST_MERGER_BANDS]; /* the first `used` are set */
} mirror_bands;

static void add_to_mirror(const band_writer *self, mirror_bands *mirror) {
    const binary *pair = self->cursor.pair;
    const plunge_lm highest = self->of.modes[self->of.mode_count - 1];
    const double ringing = creal(pair->kind->qnm(pair, (plunge_lm){highest.l, -highest.m}));
    for (size_t k = 0; k < mirror->count && mirror->edges[k] < 2 * ringing; k++) {
        if (k == mirror->used)
            mirror->sums[mirror->used++] = (band_sums){0};
        band made;
        band_by_quadrature(&self->of, mirror->edges[k], mirror->edges[k + 1], 0, &made);
        sum_modes(self, &made, &mirror->sums[k]);
    }
}

static void write_mirror(band_writer *self, const mirror_bands *mirror) {
    self->of.sign = -1;
    self->cursor.end = 0;
    for (size_t k = 0; k < mirror->used; k++) {
        band frame;
        band_set_frequencies(&self->of, mirror->edges[k], mirror->edges[k + 1], 0, &frame);
        write_sums(self, &frame, &mirror->sums[k], 1);
    }
}

/* Lists the wanted modes of one m, in rising l. */
static void choose_modes(band_writer *self, const bool *is_wanted, int m, int l_max) {
    const binary *pair = self->cursor.pair;
    integrand *of = &self->of;
    of->m = m;
    of->mode_count = 0;
    for (plunge_lm mode = {m > 2 ? m : 2, m}; mode.l <= l_max; mode.l++)
        if (is_wanted[inspiral_mode_index(mode)]) {
            of->modes[of->mode_count] = mode;
            of->qnms[of->mode_count++] = pair->kind->qnm(pair, mode);
        }
}

/* A positive omega takes the outputs' multiples of conj(h_lm), and a negative one their multiples
 * of h_lm. Returns false if all are zero. */
static bool choose_sign(band_writer *self, int sign) {
    bool is_needed = false;
    self->of.sign = sign;
    for (size_t n = 0; n < self->output_count; n++)
        for (int k = 0; k < self->of.mode_count; k++) {
            const strain_output *output = &self->outputs[n];
            double complex factor = 0;
            for (const strain_part *part = output->parts; part < output->parts + output->part_count;
                 part++)
                if (part->l == self->of.modes[k].l && part->m == self->of.m)
                    factor += sign > 0 ? conj(part->mirrored) : part->direct;
            self->factors[n][k] = factor;
            is_needed |= factor != 0;
        }
    return is_needed;
}

static plunge_status add_all(orbit_samples *samples, const bool *is_wanted, band_writer *writer,
                             plunge_error *error) {
    const binary *pair = writer->cursor.pair;
    const int l_max = pair->model->modes[pair->model->mode_count - 1].l;
    writer->of.samples = samples;
    writer->of.weighted =
        arena_alloc(&samples->memory, samples->count * (l_max - 1), sizeof(weighted_panel));
    if (!writer->of.weighted)
        return PLUNGE_NO_MEMORY(error);
    mirror_bands mirror;
    mirror.used = 0;
    mirror.count = cut_merger(&writer->cursor, 0, RINGING_WIDTH,
                              fastest_ringing(pair, (plunge_lm){l_max, l_max}), mirror.edges);
    for (int m = 1; m <= l_max; m++) {
        choose_modes(writer, is_wanted, m, l_max);
        if (writer->of.mode_count == 0)
            continue;
        integrand_prepare(&writer->of);
        if ((m <= HIGHEST_MIRRORED_M || pair->hole->a < 0) && choose_sign(writer, -1))
            add_to_mirror(writer, &mirror);
        if (choose_sign(writer, 1)) {
            writer->cursor.end = 0;
            add_inspiral(writer);
            add_merger(writer);
        }
    }
    write_mirror(writer, &mirror);
    return PLUNGE_OK;
}

plunge_status spectrum_add(sampler cursor, const strain_output *outputs, size_t count,
                           plunge_error *error) {
    bool is_wanted[MOST_INSPIRAL_MODES] = {false};
    int highest_m = 1;
    for (size_t k = 0; k < outputs->part_count; k++) {
        const strain_part *part = &outputs->parts[k];
        is_wanted[inspiral_mode_index((plunge_lm){part->l, part->m})] = true;
        highest_m = part->m > highest_m ? part->m : highest_m;
    }
    /* The last band by quadrature begins at twice FAST_CHIRP, and its integrals earlier still. */
    orbit_samples samples;
    const sample_range range = {.Omega = cursor.times[0] / cursor.time_unit / highest_m,
                                .chirp = 4 * FAST_CHIRP,
                                .has_ringdown = true};
    plunge_status status = sample_orbit(&samples, cursor.pair, is_wanted, range, error);
    if (status == PLUNGE_OK)
        status = add_all(
            &samples, is_wanted,
            &(band_writer){.cursor = cursor, .outputs = outputs, .output_count = count}, error);
    arena_free(&samples.memory);
    return status;
}
