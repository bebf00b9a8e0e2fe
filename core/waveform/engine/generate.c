/* From a signal to its modes, polarizations or trajectory, in the user's units. */
#include "parts.h"
#include "strain.h"

#include <stdlib.h>
#include <string.h>

static plunge_status fill_times(plunge_signal *signal, plunge_purpose purpose, double *times,
                                sampler *walk, plunge_error *error) {
    if (signal->purpose != purpose)
        return PLUNGE_REFUSE(error, "this signal was made for another purpose");
    const double origin = signal->origin, first_step = signal->first_step, dt = signal->dt;
    if (signal->request.times)
        memmove(times, signal->request.times, signal->count * sizeof *times);
    else
        for (int k = 0, count = (int)signal->count; k < count; k++)
            times[k] = origin + (first_step + k) * dt;
    *walk = (sampler){&signal->pair, times, signal->count, .time_unit = signal->time_unit};
    return PLUNGE_OK;
}

/* Half a Hann window. */
static void taper(const sampler *walk, double duration, destination target) {
    for (size_t k = 0; k < walk->count && walk->times[k] - walk->times[0] < duration; k++) {
        const double root = sin(PLUNGE_PI / 2 * ((walk->times[k] - walk->times[0]) / duration));
        target.re[k * target.stride] *= root * root;
        target.im[k * target.stride] *= root * root;
    }
}

plunge_status plunge_signal_modes(plunge_signal *signal, double *times, double *h,
                                  plunge_error *error) {
    sampler walk;
    PLUNGE_TRY(fill_times(signal, PLUNGE_FOR_MODES, times, &walk, error));
    const size_t count = signal->count;
    strain_part parts[PLUNGE_MAX_MODES];
    strain_output outputs[PLUNGE_MAX_MODES];
    for (size_t k = 0; k < signal->mode_count; k++) {
        parts[k] = part_for_mode(signal, signal->modes[k]);
        outputs[k] = (strain_output){&parts[k], 1, {h + 2 * k * count, h + 2 * k * count + 1, 2}};
    }
    strain_generate(walk, signal->dt, outputs, signal->mode_count);
    for (size_t k = 0; k < signal->mode_count; k++)
        taper(&walk, signal->request.taper, outputs[k].target);
    return PLUNGE_OK;
}

plunge_status plunge_signal_polarizations(plunge_signal *signal, double inclination, double phase,
                                          double *times, double *h_plus, double *h_cross,
                                          plunge_error *error) {
    sampler walk;
    PLUNGE_TRY(fill_times(signal, PLUNGE_FOR_POLARIZATIONS, times, &walk, error));
    strain_part parts[PLUNGE_MAX_MODES];
    strain_output output = {parts, 0, {.stride = 1}};
    output.target.re = h_plus;
    output.target.im = h_cross;
    PLUNGE_TRY(
        parts_for_polarizations(signal, inclination, phase, parts, &output.part_count, error));
    strain_generate(walk, signal->dt, &output, 1);
    taper(&walk, signal->request.taper, output.target);
    return PLUNGE_OK;
}

plunge_status plunge_signal_trajectory(plunge_signal *signal, double *times, double *r, double *phi,
                                       double *rdot, double *omega, plunge_error *error) {
    sampler walk;
    PLUNGE_TRY(fill_times(signal, PLUNGE_FOR_TRAJECTORY, times, &walk, error));
    while (sampler_next(&walk)) {
        const motion_panel motion = walk.pair->kind->motion(walk.pair, walk.orbit.panel);
        complex_panel position, velocity;
        for (int j = 0; j < NODES; j++) {
            position.re[j] = motion.r[j] * signal->length_unit;
            position.im[j] = walk.orbit.phi[j];
            velocity.re[j] = motion.rdot[j] * signal->length_unit / signal->time_unit;
            velocity.im[j] = motion.omega[j] / signal->time_unit;
        }
        sampler_write(&walk, &position, (destination){r, phi, 1});
        sampler_write(&walk, &velocity, (destination){rdot, omega, 1});
    }
    const orbit_panel last = walk.pair->kind->orbit(walk.pair, walk.pair->panel_count - 1);
    for (size_t k = walk.end; k < walk.count; k++) { /* frozen at the horizon */
        r[k] = 2 * signal->length_unit;
        phi[k] = last.phi[NODES - 1];
        rdot[k] = omega[k] = 0;
    }
    return PLUNGE_OK;
}
