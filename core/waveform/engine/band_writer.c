#include "band_writer.h"

#include "phasor.h"

enum { BLOCK = 64 };

/* h_lm goes as exp(-i m phi_p), so its F at a positive omega is the conjugate of the spectrum of
 * conj(h_lm) at a positive f. The phase may be NULL. */
ALSO_WITH_WIDE_VECTORS static void add_samples(const band_writer *self, const complex_panel *phase,
                                               const complex_panel *values) {
    const sampler *cursor = &self->cursor;
    const double im_sign = -self->of.sign;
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
                sums[2 * k] = creal(value) * re[k] - cimag(value) * im[k];
                sums[2 * k + 1] = im_sign * (creal(value) * im[k] + cimag(value) * re[k]);
            }
            for (size_t k = 0; k < 2 * count; k++)
                target[k] += sums[k];
        }
    }
}

bool has_samples_below(const sampler *cursor, double omega) {
    return cursor->end < cursor->count && cursor->times[cursor->end] <= omega * cursor->time_unit;
}

void skip_samples_to(sampler *cursor, double omega) {
    while (has_samples_below(cursor, omega))
        cursor->end++;
}

void sum_modes(const band_writer *self, const band *made, band_sums *restrict sums) {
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

/* Only the band's frequencies and phase are read. That phase counts from MERGER_TIME here, so that
 * the merger's bands, which hold most samples, have none. */
void write_sums(band_writer *self, const band *made, const band_sums *sums) {
    if (!sampler_move_to(&self->cursor, made->omega, made->omega[NODES - 1]))
        return;
    complex_panel polynomials[1 + MOST_OUTPUTS] = {0};
    for (int j = 0; j < NODES; j++) {
        const double of_merger = self->of.sign * made->omega[j] * MERGER_TIME;
        polynomials[0].re[j] = made->phase[j] - of_merger;
    }
    const bool has_phase = polynomials[0].re[0] != 0 || polynomials[0].re[1] != 0;
    for (size_t n = 0; n < self->output_count; n++)
        polynomials[1 + n] = sums->by_output[n];
    sampler_polynomials(&self->cursor, 1 + self->output_count, polynomials);
    add_samples(self, has_phase ? polynomials : NULL, polynomials + 1);
}

ALSO_WITH_WIDE_VECTORS static void turn_samples(const band_writer *self) {
    const sampler *cursor = &self->cursor;
    const double time = MERGER_TIME / cursor->time_unit;
    for (size_t first = 0; first < cursor->count; first += BLOCK) {
        const size_t count = cursor->count - first < BLOCK ? cursor->count - first : BLOCK;
        double re[BLOCK], im[BLOCK];
        for (size_t k = 0; k < count; k++)
            phasor(cursor->times[first + k] * time, &re[k], &im[k]);
        for (size_t n = 0; n < self->output_count; n++) {
            double *target = self->outputs[n].target.re + 2 * first;
            for (size_t k = 0; k < count; k++) {
                const double old_re = target[2 * k], old_im = target[2 * k + 1];
                target[2 * k] = old_re * re[k] - old_im * im[k];
                target[2 * k + 1] = old_re * im[k] + old_im * re[k];
            }
        }
    }
}

void add_band(band_writer *self, const band *made) {
    band_sums sums = {0};
    sum_modes(self, made, &sums);
    write_sums(self, made, &sums);
}

void restore_origin(const band_writer *self) {
    turn_samples(self);
}
