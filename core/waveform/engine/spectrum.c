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

typedef struct {
    integrand of;
    sampler cursor;
    const strain_output *outputs;
    size_t output_count;
} band_writer;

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

static void add_band(band_writer *self, band made, double weight) {
    if (!sampler_move_to(&self->cursor, made.omega, made.omega[NODES - 1]))
        return;
    complex_panel phase = {0};
    for (int j = 0; j < NODES; j++)
        phase.re[j] = made.phase[j];
    phase = sampler_polynomial(&self->cursor, &phase);
    for (size_t n = 0; n < self->output_count; n++)
        made.values[n] = sampler_polynomial(&self->cursor, &made.values[n]);
    add_samples(self, made.phase[0] == 0 && made.phase[1] == 0 ? NULL : &phase, made.values,
                weight);
}

/* From 0 at `start` to 1 at `end`, with a continuous slope. */
static double smooth_step(double value, double start, double end) {
    const double rise = fmin(fmax((value - start) / (end - start), 0), 1);
    return rise * rise * (3 - 2 * rise);
}

/* One band by quadrature for each `step` panels from `first` to `end`. */
static void add_quadratures(band_writer *self, size_t first, size_t end, size_t step,
                            double weight) {
    const int m = self->of.m;
    for (size_t panel = first; panel < end; panel += step) {
        const sampled_panel *early = &self->of.samples->panels[panel], *late = early + step;
        if (has_samples_below(&self->cursor, m * late->Omega[0]))
            add_band(self,
                     band_by_quadrature(&self->of, m * early->Omega[0], m * late->Omega[0],
                                        (early->u[0] + late->u[0]) / 2),
                     weight);
    }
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
        for (size_t panel = first; panel < end && stationary > 0; panel++)
            if (has_samples_below(&self->cursor, m * samples->panels[panel + 1].Omega[0]))
                add_band(self, band_by_stationary_phase(&self->of, panel), stationary);
        if (stationary > 0 && beats > 0) {
            self->cursor.end = first_sample;
            add_band(self, band_of_merger(&self->of, lowest, highest, late->u[0]),
                     stationary * beats);
        }
        if (stationary < 1 && beats < 1) {
            self->cursor.end = first_sample;
            add_quadratures(self, first, end, end - first, (1 - stationary) * (1 - beats));
        }
        if (stationary < 1 && beats > 0) { /* narrow bands resolve the beats */
            self->cursor.end = first_sample;
            add_quadratures(self, first, end, 1, (1 - stationary) * beats);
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
        FIRST_MERGER_WIDTH * of->m, creal(of->qnm[of->highest_l]), edges);
    for (size_t k = 0; k < count; k++)
        if (has_samples_below(&self->cursor, edges[k + 1]))
            add_band(self, band_by_quadrature(of, edges[k], edges[k + 1], 0), 1);
}

/* Negative omega have no inspiral, so all m share their bands. */
static void add_to_mirror(const binary *pair, const integrand *of, const double *edges,
                          size_t count, band *sums) {
    const double ringing = creal(pair->kind->qnm(pair, (plunge_lm){of->highest_l, -of->m}));
    for (size_t k = 0; k < count && edges[k] < 2 * ringing; k++) {
        const band before = sums[k];
        sums[k] = band_by_quadrature(of, edges[k], edges[k + 1], 0);
        for (int n = 0; n < CHANNELS; n++)
            for (int j = 0; j < NODES; j++) {
                sums[k].values[n].re[j] += before.values[n].re[j];
                sums[k].values[n].im[j] += before.values[n].im[j];
            }
    }
}

/* Sums the amplitudes of one m into G. A positive omega takes the outputs' multiples of conj(h_lm),
 * and a negative one their multiples of h_lm. */
static void sum_amplitudes(band_writer *self) {
    channel_panel *panels = self->of.panels;
    const orbit_samples *samples = self->of.samples;
    int highest_l = 0;
    for (size_t n = 0; n < self->output_count; n++)
        for (size_t k = 0; k < self->outputs[n].part_count; k++) {
            const strain_part *part = &self->outputs[n].parts[k];
            const double complex factor = self->of.sign > 0 ? conj(part->mirrored) : part->direct;
            if (part->m != self->of.m || factor == 0)
                continue;
            for (size_t panel = 0; highest_l == 0 && panel < samples->count; panel++)
                panels[panel] = (channel_panel){0};
            highest_l = part->l > highest_l ? part->l : highest_l;
            for (size_t panel = 0; panel < samples->count; panel++) {
                const complex_panel *H =
                    &samples->panels[panel].H[inspiral_mode_index((plunge_lm){part->l, part->m})];
                for (int j = 0; j < NODES; j++) {
                    panels[panel].G[n].re[j] += creal(factor) * H->re[j] - cimag(factor) * H->im[j];
                    panels[panel].G[n].im[j] += creal(factor) * H->im[j] + cimag(factor) * H->re[j];
                }
                if (panel + 1 == samples->count)
                    self->of.last[part->l][n] += factor * CMPLX(H->re[NODES - 1], H->im[NODES - 1]);
            }
        }
    self->of.highest_l = highest_l;
    const binary *pair = self->cursor.pair;
    for (int l = self->of.m > 2 ? self->of.m : 2; l <= highest_l; l++)
        self->of.qnm[l] = pair->kind->qnm(pair, (plunge_lm){l, self->of.m});
}

static plunge_status add_all(orbit_samples *samples, band_writer writer, plunge_error *error) {
    channel_panel *panels = arena_alloc(&samples->memory, samples->count, sizeof *panels);
    if (!panels)
        return PLUNGE_NO_MEMORY(error);
    const binary *pair = writer.cursor.pair;
    const int l_max = pair->model->modes[pair->model->mode_count - 1].l;
    double edges[MOST_MERGER_BANDS + 1];
    band mirror[MOST_MERGER_BANDS] = {0};
    const size_t mirror_count = cut_merger(&writer.cursor, 0, RINGING_WIDTH,
                                           fastest_ringing(pair, (plunge_lm){l_max, l_max}), edges);
    for (int m = 1; m <= l_max; m++)
        for (int sign = -1; sign <= 1; sign += 2) {
            writer.of = (integrand){.samples = samples, .m = m, .sign = sign, .panels = panels};
            writer.cursor.end = 0;
            if (sign > 0 || m <= HIGHEST_MIRRORED_M || pair->hole->a < 0)
                sum_amplitudes(&writer);
            if (writer.of.highest_l == 0)
                continue;
            integrand_prepare(&writer.of);
            if (sign < 0) {
                add_to_mirror(pair, &writer.of, edges, mirror_count, mirror);
                continue;
            }
            add_inspiral(&writer);
            add_merger(&writer);
        }
    writer.of.sign = -1;
    writer.cursor.end = 0;
    for (size_t k = 0; k < mirror_count && mirror[k].omega[NODES - 1] > 0; k++)
        add_band(&writer, mirror[k], 1);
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
        status = add_all(&samples,
                         (band_writer){.cursor = cursor, .outputs = outputs, .output_count = count},
                         error);
    arena_free(&samples.memory);
    return status;
}
