/* From a signal to its modes, polarizations or trajectory, in the user's units. */
#include "resolve.h"
#include "strain.h"

#include <stdlib.h>
#include <string.h>

static plunge_status fill_times(plunge_signal *signal, plunge_purpose purpose, double *times,
                                sampler *cursor, plunge_error *error) {
    if (signal->purpose != purpose)
        return PLUNGE_REFUSE(error, "this signal was made for another purpose");
    const double origin = signal->origin, first_step = signal->first_step, dt = signal->dt;
    if (signal->request.times)
        memmove(times, signal->request.times, signal->count * sizeof *times);
    else
        for (int k = 0, count = (int)signal->count; k < count; k++)
            times[k] = origin + (first_step + k) * dt;
    *cursor = (sampler){.pair = &signal->pair,
                        .times = times,
                        .count = signal->count,
                        .time_unit = signal->time_unit};
    return PLUNGE_OK;
}

/* Half a Hann window. */
static void taper(const sampler *cursor, double duration, destination target) {
    for (size_t k = 0; k < cursor->count && cursor->times[k] - cursor->times[0] < duration; k++) {
        const double root = sin(PLUNGE_PI / 2 * ((cursor->times[k] - cursor->times[0]) / duration));
        target.re[k * target.stride] *= root * root;
        target.im[k * target.stride] *= root * root;
    }
}

plunge_status plunge_signal_modes(plunge_signal *signal, double *times, double *h,
                                  plunge_error *error) {
    sampler cursor;
    PLUNGE_TRY(fill_times(signal, PLUNGE_FOR_MODES, times, &cursor, error));
    const size_t count = signal->count;
    strain_part parts[PLUNGE_MAX_MODES];
    strain_output outputs[PLUNGE_MAX_MODES];
    for (size_t k = 0; k < signal->mode_count; k++) {
        parts[k] = part_for_mode(signal, signal->modes[k]);
        outputs[k] = (strain_output){
            .parts = &parts[k], .part_count = 1, .target = interleaved(h + 2 * k * count)};
    }
    strain_generate(cursor, signal->dt, outputs, signal->mode_count);
    for (size_t k = 0; k < signal->mode_count; k++)
        taper(&cursor, signal->request.taper, outputs[k].target);
    return PLUNGE_OK;
}

plunge_status plunge_signal_polarizations(plunge_signal *signal, double inclination, double phase,
                                          double *times, double *h_plus, double *h_cross,
                                          plunge_error *error) {
    sampler cursor;
    PLUNGE_TRY(fill_times(signal, PLUNGE_FOR_POLARIZATIONS, times, &cursor, error));
    strain_part parts[PLUNGE_MAX_MODES];
    strain_output output = {.parts = parts, .target = separate(h_plus, h_cross)};
    PLUNGE_TRY(
        parts_for_polarizations(signal, inclination, phase, parts, &output.part_count, error));
    strain_generate(cursor, signal->dt, &output, 1);
    taper(&cursor, signal->request.taper, output.target);
    return PLUNGE_OK;
}

plunge_status plunge_signal_trajectory(plunge_signal *signal, double *times, double *r, double *phi,
                                       double *rdot, double *omega, plunge_error *error) {
    sampler cursor;
    PLUNGE_TRY(fill_times(signal, PLUNGE_FOR_TRAJECTORY, times, &cursor, error));
    while (sampler_next(&cursor)) {
        const motion_panel motion = cursor.pair->kind->motion(cursor.pair, cursor.orbit.panel);
        complex_panel position, velocity;
        for (int j = 0; j < NODES; j++) {
            position.re[j] = motion.r[j] * signal->length_unit;
            position.im[j] = cursor.orbit.phi[j];
            velocity.re[j] = motion.rdot[j] * signal->length_unit / signal->time_unit;
            velocity.im[j] = motion.omega[j] / signal->time_unit;
        }
        sampler_write(&cursor, &position, separate(r, phi));
        sampler_write(&cursor, &velocity, separate(rdot, omega));
    }
    binary *pair = &signal->pair;
    const orbit_panel last = pair->kind->orbit(pair, pair->panel_count - 1);
    for (size_t k = cursor.end; k < cursor.count; k++) {
        r[k] = pair->end.r * signal->length_unit;
        phi[k] = last.phi[NODES - 1];
        if (pair->end.dphi_du != 0) /* a very late time may overflow in the model's unit */
            phi[k] += pair->end.dphi_du * (times[k] / signal->time_unit - last.u[NODES - 1]);
        rdot[k] = 0;
        omega[k] = pair->end.omega / signal->time_unit;
    }
    return PLUNGE_OK;
}
