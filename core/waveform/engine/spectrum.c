/* The frequencies of each m are cut into bands. Those of the early inspiral come from stationary
 * phase, and the rest, through the ringdown, from quadrature (docs/numerics.md). */
#include "band_writer.h"
#include "strain.h"

/* Stationary phase is accurate where m times the chirp (chirp_of) is large, and its share rises
 * from 0 to 1 between the first two values. At high spin the plunge comes well before the peak, and
 * the chirp is then no guide. So the method is never used after the third value, a time from the
 * peak. */
static const double SLOW_CHIRP = 22, FAST_CHIRP = 30, LAST_STATIONARY_TIME = -300;

/* The merger also radiates a little below the ISCO's frequency, and that beats against the
 * inspiral's waves. Stationary phase misses it. It grows as the mass ratio falls, so it is faded in
 * between these two ratios. A prograde spin raises both by about 1 + a^2. */
static const double RATIO_WITHOUT_BEATS = 0.04, RATIO_WITH_BEATS = 0.02;

/* Widths in omega, for the bands past the inspiral. The first is the limit near a QNM without spin,
 * and the second the limit above it. Well beyond twice the QNM's frequency a mode has under 1e-4 of
 * its spectrum's height, and there it is faded out over the third. */
static const double RINGING_WIDTH = 0.2, TAIL_WIDTH = 0.45, FADING_WIDTH = 0.2;

/* A retrograde plunge rings later, whatever its remnant. Its bands are narrower, by this times |a|.
 */
static const double RETROGRADE_SLOWNESS = 0.2;

/* A polynomial can follow only so much. So a band of the inspiral is halved as its width in omega
 * nears the first limit, or as its width times its duration nears the second. */
static const double WIDEST_BAND = 0.11, MOST_TURNING = 16;

/* The first band past the inspiral is m times this wide, as the spectrum is steep there. */
static const double FIRST_MERGER_WIDTH = 0.03;

enum { PANELS_PER_BAND = 4, MOST_MERGER_BANDS = 40 };

/* Above this m, a mode has under 1e-4 of its spectrum's height at negative omega, unless the orbit
 * is retrograde. */
enum { HIGHEST_MIRRORED_M = 3 };
static const double ALL_MIRRORED_SPIN = -0.1;

/* From 0 at `start` to 1 at `end`, with a continuous slope. */
static double smooth_step(double value, double start, double end) {
    const double rise = fmin(fmax((value - start) / (end - start), 0), 1);
    return rise * rise * (3 - 2 * rise);
}

/* A method's share of a band, which is linear from one edge to the other. The next band goes on
 * from the same value. The edges move with the binary's parameters, so a step there would make the
 * waveform jump as those change. */
typedef struct {
    double lowest, highest, at_lowest, at_highest;
} ramp;

static void multiply_band(int mode_count, const double *shares, band *made) {
    for (int k = 0; k < mode_count; k++)
        for (int j = 0; j < NODES; j++) {
            made->values[k].re[j] *= shares[j];
            made->values[k].im[j] *= shares[j];
        }
}

static void add_on_ramp(band_writer *self, band *made, ramp share, double weight) {
    const double slope = (share.at_highest - share.at_lowest) / (share.highest - share.lowest);
    double shares[NODES];
    for (int j = 0; j < NODES; j++)
        shares[j] = weight * (share.at_lowest + slope * (made->omega[j] - share.lowest));
    multiply_band(self->of.mode_count, shares, made);
    add_band(self, made);
}

/* How much of a band is left to its halves. The merger beats against the inspiral, and a wide band
 * cannot follow that. */
static double share_of_halves(int m, const sampled_panel *early, const sampled_panel *late) {
    const double width = m * (late->Omega[0] - early->Omega[0]);
    const double turning = width * (late->u[0] - early->u[0]);
    return smooth_step(fmax(width / WIDEST_BAND, turning / MOST_TURNING), 0.8, 1);
}

/* Adds the frequencies that the orbit passes in `count` panels. They are a blend of one wide band,
 * its two halves, and so on down to one band for each panel, which strong beats need. */
static void add_quadrature(band_writer *self, const sampled_panel *early, int count, ramp share,
                           double beats) {
    const int m = self->of.m;
    const size_t first_sample = self->cursor.end;
    double taken[PANELS_PER_BAND] = {0}; /* of each panel's frequencies, by wider bands */
    for (int size = PANELS_PER_BAND; size > 0; size /= 2) {
        for (int first = 0; first < count; first += size) {
            const int end = first + size < count ? first + size : count;
            const double kept =
                size == 1 ? 1 : (1 - beats) * (1 - share_of_halves(m, &early[first], &early[end]));
            const double weight = (1 - taken[first]) * kept;
            const double lowest = m * early[first].Omega[0], highest = m * early[end].Omega[0];
            for (int k = first; k < end; k++)
                taken[k] = kept == 1 ? 1 : taken[k] + weight;
            if (weight == 0)
                continue;
            self->cursor.end = first_sample;
            if (first > 0)
                skip_samples_to(&self->cursor, lowest);
            if (!has_samples_below(&self->cursor, highest))
                continue;
            band made;
            band_by_quadrature(&self->of, lowest, highest,
                               (early[first].u[0] + early[end].u[0]) / 2, &made);
            add_on_ramp(self, &made, share, weight);
        }
    }
    skip_samples_to(&self->cursor, m * early[count].Omega[0]);
}

static double stationary_share(int m, const sampled_panel *panel) {
    return panel->u[0] > LAST_STATIONARY_TIME
               ? 0
               : smooth_step(m * chirp_of(panel), SLOW_CHIRP, FAST_CHIRP);
}

/* The frequencies between the starts of two panels, by either method or by both. */
static void add_inspiral_band(band_writer *self, size_t first, size_t end, double beats) {
    const sampled_panel *panels = self->of.samples->panels, *early = &panels[first],
                        *late = &panels[end];
    const int m = self->of.m;
    const ramp stationary = {m * early->Omega[0], m * late->Omega[0], stationary_share(m, early),
                             stationary_share(m, late)};
    const ramp rest = {stationary.lowest, stationary.highest, 1 - stationary.at_lowest,
                       1 - stationary.at_highest};
    const bool has_stationary = stationary.at_lowest + stationary.at_highest > 0;
    const bool has_rest = rest.at_lowest + rest.at_highest > 0;
    const size_t first_sample = self->cursor.end;
    band made;
    for (size_t panel = first; panel < end && has_stationary; panel++)
        if (has_samples_below(&self->cursor, m * panels[panel + 1].Omega[0])) {
            band_by_stationary_phase(&self->of, panel, &made);
            add_on_ramp(self, &made, stationary, 1);
        }
    if (has_stationary && beats > 0) {
        self->cursor.end = first_sample;
        band_of_merger(&self->of, first, end, &made);
        add_on_ramp(self, &made, stationary, beats);
    }
    if (has_rest) {
        self->cursor.end = first_sample;
        add_quadrature(self, early, (int)(end - first), rest, beats);
    }
}

static void add_inspiral(band_writer *self) {
    const orbit_samples *samples = self->of.samples;
    const binary *pair = self->cursor.pair;
    const double a = fmax(pair->hole->a, 0), ratio = pair->request->mass_ratio / (1 + a * a);
    const double beats = smooth_step(ratio, RATIO_WITHOUT_BEATS, RATIO_WITH_BEATS);
    for (size_t first = 0, end = (samples->first_plunge_panel - 1) % PANELS_PER_BAND + 1;
         end <= samples->first_plunge_panel; first = end, end += PANELS_PER_BAND)
        if (has_samples_below(&self->cursor, self->of.m * samples->panels[end].Omega[0]))
            add_inspiral_band(self, first, end, beats);
}

/* Fills the edges of bands that widen from `width`, up to `highest` or as far as there are samples.
 * Returns how many bands. */
static size_t cut_merger(const sampler *cursor, double lowest, double highest, double width,
                         double ringing, double *edges) {
    const double slowness =
        fmax(ringing_slowness(cursor->pair), 1 - RETROGRADE_SLOWNESS * cursor->pair->hole->a);
    const double ringing_width = RINGING_WIDTH / slowness;
    size_t count = 0;
    edges[0] = lowest;
    width = fmin(width, ringing_width);
    while (count < MOST_MERGER_BANDS && edges[count] < highest &&
           edges[count] * cursor->time_unit < cursor->times[cursor->count - 1]) {
        edges[count + 1] = edges[count] + width;
        count++;
        const double in_tail = smooth_step(edges[count], ringing, ringing + FADING_WIDTH);
        width = fmin(2 * width, ringing_width + in_tail * (TAIL_WIDTH - ringing_width));
    }
    return count;
}

/* A spectrum fades out below `highest`, since a sharp end would move across frequencies. */
static void fade_out(int mode_count, double highest, double weight, band *made) {
    double shares[NODES];
    for (int j = 0; j < NODES; j++)
        shares[j] = weight * smooth_step(made->omega[j], highest, highest - FADING_WIDTH);
    multiply_band(mode_count, shares, made);
}

static void add_merger(band_writer *self) {
    const integrand *of = &self->of;
    const double lowest = of->m * of->samples->panels[of->samples->first_plunge_panel].Omega[0];
    const double ringing = creal(of->endings[of->mode_count - 1].omega);
    const double highest = lowest + 2 * ringing + FADING_WIDTH;
    double edges[MOST_MERGER_BANDS + 1];
    const size_t count =
        cut_merger(&self->cursor, lowest, highest, FIRST_MERGER_WIDTH * of->m, ringing, edges);
    for (size_t k = 0; k < count; k++)
        if (has_samples_below(&self->cursor, edges[k + 1])) {
            band made;
            band_by_quadrature(of, edges[k], edges[k + 1], MERGER_TIME, &made);
            fade_out(of->mode_count, highest, 1, &made);
            add_band(self, &made);
        }
}

/* Negative omega have no inspiral, so all m share their bands. */
typedef struct {
    size_t count, used;
    double edges[MOST_MERGER_BANDS + 1];
    band_sums sums[MOST_MERGER_BANDS]; /* the first `used` are set */
} mirror_bands;

static void add_to_mirror(const band_writer *self, double weight, mirror_bands *mirror) {
    const integrand *of = &self->of;
    const double highest = 2 * creal(of->endings[of->mode_count - 1].mirror_omega) + FADING_WIDTH;
    for (size_t k = 0; k < mirror->count && mirror->edges[k] < highest; k++) {
        if (k == mirror->used)
            mirror->sums[mirror->used++] = (band_sums){0};
        band made;
        band_by_quadrature(of, mirror->edges[k], mirror->edges[k + 1], MERGER_TIME, &made);
        fade_out(of->mode_count, highest, weight, &made);
        sum_modes(self, &made, &mirror->sums[k]);
    }
}

static void write_mirror(band_writer *self, const mirror_bands *mirror) {
    self->of.sign = -1;
    self->cursor.end = 0;
    for (size_t k = 0; k < mirror->used; k++) {
        band frame;
        band_set_frequencies(&self->of, mirror->edges[k], mirror->edges[k + 1], MERGER_TIME,
                             &frame);
        write_sums(self, &frame, &mirror->sums[k]);
    }
}

/* Lists the wanted modes of one m, in rising l. */
static void choose_modes(band_writer *self, const bool *is_wanted, int m, int l_max) {
    integrand *of = &self->of;
    of->m = m;
    of->mode_count = 0;
    for (plunge_lm mode = {m > 2 ? m : 2, m}; mode.l <= l_max; mode.l++)
        if (is_wanted[inspiral_mode_index(mode)]) {
            of->modes[of->mode_count] = mode;
            of->endings[of->mode_count++] = self->endings[inspiral_mode_index(mode)];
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
    mirror.count = cut_merger(&writer->cursor, 0, INFINITY, RINGING_WIDTH,
                              fastest_ringing(pair, (plunge_lm){l_max, l_max}), mirror.edges);
    for (int m = 1; m <= l_max; m++) {
        choose_modes(writer, is_wanted, m, l_max);
        if (writer->of.mode_count == 0)
            continue;
        integrand_prepare(&writer->of);
        const double mirrored =
            m <= HIGHEST_MIRRORED_M ? 1 : smooth_step(pair->hole->a, 0, ALL_MIRRORED_SPIN);
        if (mirrored > 0 && choose_sign(writer, -1))
            add_to_mirror(writer, mirrored, &mirror);
        if (choose_sign(writer, 1)) {
            writer->cursor.end = 0;
            add_inspiral(writer);
            add_merger(writer);
        }
    }
    write_mirror(writer, &mirror);
    restore_origin(writer);
    return PLUNGE_OK;
}

plunge_status spectrum_add(sampler cursor, const strain_output *outputs, size_t count,
                           plunge_error *error) {
    bool is_wanted[MOST_INSPIRAL_MODES] = {false};
    for (size_t k = 0; k < outputs->part_count; k++)
        is_wanted[inspiral_mode_index((plunge_lm){outputs->parts[k].l, outputs->parts[k].m})] =
            true;
    /* The last band by quadrature begins at twice FAST_CHIRP, and its integrals earlier still. */
    orbit_samples samples;
    const sample_range range = {.Omega =
                                    cursor.times[0] / cursor.time_unit / highest_m_of(outputs, 1),
                                .chirp = 4 * FAST_CHIRP,
                                .reaches_peak = true};
    late_ringing endings[MOST_INSPIRAL_MODES];
    plunge_status status =
        sample_for_spectrum(&samples, endings, cursor.pair, is_wanted, range, error);
    if (status == PLUNGE_OK)
        status = add_all(
            &samples, is_wanted,
            &(band_writer){
                .cursor = cursor, .endings = endings, .outputs = outputs, .output_count = count},
            error);
    arena_free(&samples.memory);
    return status;
}
