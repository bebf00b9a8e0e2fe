/* Estimates the error of interpolation from the samples alone. */
#include <plunge/interpolation.h>

#include <float.h>
#include <math.h>

/* How far the samples lie from a polynomial of one degree too few: their highest divided
 * difference, over the norm of its weights. For samples with random noise, that is the size of the
 * noise. */
static double residual(const double *times, const double *values, size_t stride, size_t count) {
    const double span = times[count - 1] - times[0];
    double sum = 0, squares = 0;
    for (size_t j = 0; j < count; j++) {
        double weight = 1;
        for (size_t k = 0; k < count; k++)
            weight *= k == j ? 1 : span / (times[j] - times[k]);
        sum += weight * values[j * stride];
        squares += weight * weight;
    }
    return fabs(sum) / sqrt(squares);
}

/* By how much interpolation can magnify the samples' errors, midway to the next sample. This is
 * Lebesgue's function. */
static double magnification(const double *times, size_t count, size_t index) {
    const plunge_stencil stencil =
        plunge_stencil_at(times, count, (times[index] + times[index + 1]) / 2);
    double sum = 0;
    for (size_t j = 0; j < stencil.count; j++)
        sum += fabs(stencil.weights[j]);
    return sum;
}

void plunge_roughness(const double *times, const double *values, size_t stride, size_t count,
                      double *roughness) {
    const size_t width = count <= PLUNGE_STENCIL_SIZE ? count : PLUNGE_STENCIL_SIZE + 1;
    for (size_t k = 0; k < count; k++) {
        const size_t centred = k > width / 2 ? k - width / 2 : 0;
        const size_t first = centred + width > count ? count - width : centred;
        roughness[k] = residual(times + first, values + first * stride, stride, width);
    }
    plunge_error_envelope(roughness, count, 1);
    for (size_t k = 0; k < count; k++) {
        const double gain = count < 2 ? 1 : magnification(times, count, k + 1 < count ? k : k - 1);
        roughness[k] = gain * (2 * roughness[k] + DBL_EPSILON * fabs(values[k * stride]));
    }
}
