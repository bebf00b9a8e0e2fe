/* Each m is a row of bands: stationary phase while the orbit chirps fast enough, and quadrature
 * from there through the ringdown. */
#include "spectrum.h"

#include "transform.h"
#include "turn.h"

/* Stationary phase takes over between these values of m times the chirp. */
static const double SLOW_CHIRP = 20, FAST_CHIRP = 35;

/* Past the inspiral a band may be this wide, beside a QNM and above it. A mode has under 1e-4 of
 * its spectrum's height beyond twice the QNM's frequency and one such band. */
static const double RINGING_WIDTH = 0.22, TAIL_WIDTH = 0.45;

enum { PANELS_PER_BAND = 4, BLOCK = 64, MOST_MERGER_BANDS = 24 };

/* Above this m, a mode has under 1e-4 of its spectrum's height at negative omega. */
enum { HIGHEST_MIRRORED_M = 3 };

typedef struct {
    integrand of;
    sampler walk;
    const strain_output *outputs;
    size_t output_count;
} band_writer;

/* A positive omega gives the conjugate: f > 0 sees conj(h_lm). The phase may be NULL. */
ALSO_WITH_WIDE_VECTORS static void add_samples(const band_writer *self, const complex_panel *phase,
                                               const complex_panel *values, double weight) {
    const sampler *walk = &self->walk;
    const double im_weight = -self->of.sign * weight;
    double re[BLOCK], im[BLOCK] = {0};
    for (size_t k = 0; k < BLOCK; k++)
        re[k] = 1;
    for (size_t first = walk->first; first < walk->end; first += BLOCK) {
        const size_t count = walk->end - first < BLOCK ? walk->end - first : BLOCK;
        const double *f = walk->times + first;
        for (size_t k = 0; k < (phase ? count : 0); k++)
            turn_by(-creal(newton_sum(walk->nodes, phase, f[k])), &re[k], &im[k]);
        for (size_t n = 0; n < self->output_count; n++) {
            double sums[2 * BLOCK], *target = self->outputs[n].target.re + 2 * first;
            for (size_t k = 0; k < count; k++) {
                const double complex value = newton_sum(walk->nodes, &values[n], f[k]);
                sums[2 * k] = weight * (creal(value) * re[k] - cimag(value) * im[k]);
                sums[2 * k + 1] = im_weight * (creal(value) * im[k] + cimag(value) * re[k]);
            }
            for (size_t k = 0; k < 2 * count; k++)
                target[k] += sums[k];
        }
    }
}

static bool has_samples_below(const sampler *walk, double omega) {
    return walk->end < walk->count && walk->times[walk->end] <= omega * walk->time_unit;
}

static void add_band(band_writer *self, band made, double weight) {
    if (!sampler_move_to(&self->walk, made.omega, made.omega[NODES - 1]))
        return;
    complex_panel phase = {0};
    for (int j = 0; j < NODES; j++)
        phase.re[j] = made.phase[j];
    phase = sampler_polynomial(&self->walk, &phase);
    for (size_t n = 0; n < self->output_count; n++)
        made.values[n] = sampler_polynomial(&self->walk, &made.values[n]);
    add_samples(self, made.phase[0] == 0 && made.phase[1] == 0 ? NULL : &phase, made.values,
                weight);
}

static void add_inspiral(band_writer *self) {
    const track *path = self->of.path;
    const int m = self->of.m;
    for (size_t first = 0, end = (path->plunging - 1) % PANELS_PER_BAND + 1; end <= path->plunging;
         first = end, end += PANELS_PER_BAND) {
        const track_panel *early = &path->panels[first], *late = &path->panels[end];
        const double rise =
            fmin(fmax((m * chirp_of(late) - SLOW_CHIRP) / (FAST_CHIRP - SLOW_CHIRP), 0), 1);
        const double stationary = rise * rise * (3 - 2 * rise);
        const size_t first_sample = self->walk.end;
        for (size_t panel = first; panel < end && stationary > 0; panel++)
            if (has_samples_below(&self->walk, m * path->panels[panel + 1].Omega[0]))
                add_band(self, band_by_stationary_phase(&self->of, panel), stationary);
        if (stationary == 1)
            continue;
        self->walk.end = first_sample;
        if (has_samples_below(&self->walk, m * late->Omega[0]))
            add_band(self,
                     band_by_quadrature(&self->of, m * early->Omega[0], m * late->Omega[0],
                                        (early->u[0] + late->u[0]) / 2),
                     1 - stationary);
    }
}

/* Fills the edges of bands that widen from `width`, as far as there are samples. Returns how many
 * bands. */
static size_t cut_merger(const sampler *walk, double lowest, double width, double ringing,
                         double *edges) {
    size_t count = 0;
    edges[0] = lowest;
    while (count < MOST_MERGER_BANDS && edges[count] - lowest < 2 * ringing + TAIL_WIDTH / 2 &&
           edges[count] * walk->time_unit < walk->times[walk->count - 1]) {
        edges[count + 1] = edges[count] + width;
        count++;
        width = fmin(2 * width, edges[count] - lowest < ringing ? RINGING_WIDTH : TAIL_WIDTH);
    }
    return count;
}

/* The spectrum is steep near the last orbital frequency. */
static void add_merger(band_writer *self) {
    const integrand *of = &self->of;
    double edges[MOST_MERGER_BANDS + 1];
    const size_t count =
        cut_merger(&self->walk, of->m * of->path->panels[of->path->plunging].Omega[0], 0.03 * of->m,
                   creal(of->ringing[of->highest_l]), edges);
    for (size_t k = 0; k < count; k++)
        if (has_samples_below(&self->walk, edges[k + 1]))
            add_band(self, band_by_quadrature(of, edges[k], edges[k + 1], 0), 1);
}

/* Negative omega have no inspiral, so all m share their bands. */
static void add_to_mirror(const integrand *of, const double *edges, size_t count, band *sums) {
    for (size_t k = 0; k < count && edges[k] < 2 * creal(of->ringing[of->highest_l]); k++) {
        const band before = sums[k];
        sums[k] = band_by_quadrature(of, edges[k], edges[k + 1], 0);
        for (int n = 0; n < CHANNELS; n++)
            for (int j = 0; j < NODES; j++) {
                sums[k].values[n].re[j] += before.values[n].re[j];
                sums[k].values[n].im[j] += before.values[n].im[j];
            }
    }
}

/* Positive omega carry what the outputs take of conj(h_lm), and negative ones what they take of
 * h_lm. */
static void combine(band_writer *self) {
    channel_panel *panels = self->of.panels;
    const track *path = self->of.path;
    int highest_l = 0;
    for (size_t n = 0; n < self->output_count; n++)
        for (size_t k = 0; k < self->outputs[n].part_count; k++) {
            const strain_part *part = &self->outputs[n].parts[k];
            const double complex factor = self->of.sign > 0 ? conj(part->mirrored) : part->direct;
            if (part->m != self->of.m || factor == 0)
                continue;
            for (size_t panel = 0; highest_l == 0 && panel < path->count; panel++)
                panels[panel] = (channel_panel){0};
            highest_l = part->l > highest_l ? part->l : highest_l;
            for (size_t panel = 0; panel < path->count; panel++) {
                const complex_panel *H =
                    &path->panels[panel].H[imr_mode_index((plunge_lm){part->l, part->m})];
                for (int j = 0; j < NODES; j++) {
                    panels[panel].G[n].re[j] += creal(factor) * H->re[j] - cimag(factor) * H->im[j];
                    panels[panel].G[n].im[j] += creal(factor) * H->im[j] + cimag(factor) * H->re[j];
                }
                if (panel + 1 == path->count)
                    self->of.last[part->l][n] += factor * CMPLX(H->re[NODES - 1], H->im[NODES - 1]);
            }
        }
    self->of.highest_l = highest_l;
}

static plunge_status add_all(track *path, band_writer writer, plunge_error *error) {
    channel_panel *panels = arena_alloc(&path->memory, path->count, sizeof *panels);
    if (!panels)
        return PLUNGE_NO_MEMORY(error);
    const double complex *ringing = writer.walk.pair->model->ringing;
    const imr_table *table = &writer.walk.pair->model->imr;
    double edges[MOST_MERGER_BANDS + 1];
    band mirror[MOST_MERGER_BANDS] = {0};
    const size_t mirror_count =
        cut_merger(&writer.walk, 0, RINGING_WIDTH,
                   creal(ringing[table->modes[table->mode_count - 1].l]), edges);
    for (int m = 1; m <= IMR_HIGHEST_L; m++)
        for (int sign = -1; sign <= 1; sign += 2) {
            writer.of = (integrand){path, m, sign, panels, .ringing = ringing};
            writer.walk.end = 0;
            if (sign > 0 || m <= HIGHEST_MIRRORED_M)
                combine(&writer);
            if (writer.of.highest_l == 0)
                continue;
            integrand_prepare(&writer.of);
            if (sign < 0) {
                add_to_mirror(&writer.of, edges, mirror_count, mirror);
                continue;
            }
            add_inspiral(&writer);
            add_merger(&writer);
        }
    writer.of.sign = -1;
    writer.walk.end = 0;
    for (size_t k = 0; k < mirror_count && mirror[k].omega[NODES - 1] > 0; k++)
        add_band(&writer, mirror[k], 1);
    return PLUNGE_OK;
}

plunge_status spectrum_add(sampler walk, const strain_output *outputs, size_t count,
                           plunge_error *error) {
    bool is_wanted[MOST_IMR_MODES] = {false};
    int highest_m = 1;
    for (size_t k = 0; k < outputs->part_count; k++) {
        const strain_part *part = &outputs->parts[k];
        is_wanted[imr_mode_index((plunge_lm){part->l, part->m})] = true;
        highest_m = part->m > highest_m ? part->m : highest_m;
    }
    /* The last band by quadrature begins at twice FAST_CHIRP, and its integrals earlier still. */
    track path;
    const track_reach reach = {walk.times[0] / walk.time_unit / highest_m, 4 * FAST_CHIRP, true};
    plunge_status status = track_init(&path, walk.pair, is_wanted, reach, error);
    if (status == PLUNGE_OK)
        status = add_all(
            &path, (band_writer){.walk = walk, .outputs = outputs, .output_count = count}, error);
    arena_free(&path.memory);
    return status;
}
