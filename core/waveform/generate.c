/* The waveform functions of the public interface. */
#include "request.h"
#include "strain.h"

#include <stdlib.h>
#include <string.h>

plunge_status plunge_sample_count(const plunge_model *model, const plunge_request *request,
                                  plunge_purpose purpose, size_t *count, plunge_error *error) {
    resolved_request resolved;
    PLUNGE_TRY(resolve_request(model, request, purpose, &resolved, error));
    *count = resolved.count;
    return PLUNGE_OK;
}

plunge_status plunge_earliest_start(const plunge_model *model, const plunge_request *request,
                                    double *start, plunge_error *error) {
    resolved_request resolved;
    PLUNGE_TRY(resolve_binary(model, request, &resolved, error));
    *start = resolved.pair.earliest * resolved.time_unit;
    return PLUNGE_OK;
}

static plunge_status fill_times(const plunge_request *request, resolved_request *resolved,
                                size_t count, double *times, sampler *walk, plunge_error *error) {
    if (count != resolved->count)
        return PLUNGE_REFUSE(error, "the arrays must hold %zu samples, as plunge_sample_count says",
                             resolved->count);
    const double origin = resolved->origin, first_step = resolved->first_step, dt = resolved->dt;
    if (request->times)
        memmove(times, request->times, count * sizeof *times);
    else
        for (int k = 0; k < (int)count; k++)
            times[k] = origin + (first_step + k) * dt;
    *walk = (sampler){&resolved->pair, times, count, .time_unit = resolved->time_unit};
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

static double minus_one_to(int power) {
    return power % 2 ? -1 : 1;
}

/* LAL counts the orbital phase from the heavier body, and has the opposite sign of h. */
static double lal_sign(int m) {
    return -minus_one_to(m);
}

plunge_status plunge_modes(const plunge_model *model, const plunge_request *request, size_t count,
                           double *times, double *h, plunge_error *error) {
    resolved_request resolved;
    sampler walk;
    PLUNGE_TRY(resolve_request(model, request, PLUNGE_FOR_MODES, &resolved, error));
    PLUNGE_TRY(fill_times(request, &resolved, count, times, &walk, error));
    strain_part parts[PLUNGE_MAX_MODES];
    strain_output outputs[PLUNGE_MAX_MODES];
    for (size_t k = 0; k < resolved.mode_count; k++) {
        const int l = resolved.modes[k].l, m = resolved.modes[k].m;
        const double scale = resolved.strain_unit * (resolved.is_physical ? lal_sign(m) : 1);
        parts[k] = (strain_part){l, abs(m), m < 0 ? 0 : scale, m < 0 ? minus_one_to(l) * scale : 0};
        outputs[k] = (strain_output){&parts[k], 1, {h + 2 * k * count, h + 2 * k * count + 1, 2}};
    }
    strain_generate(walk, resolved.dt, outputs, resolved.mode_count);
    for (size_t k = 0; k < resolved.mode_count; k++)
        taper(&walk, request->taper, outputs[k].target);
    return PLUNGE_OK;
}

/* What (l, m) and (l, -m) add to h_plus + i h_cross, the conjugate of the sum over harmonics. */
static strain_part polarization_part(int l, int m, double inclination, double phase, double unit) {
    const double complex turn = cexp(I * m * (PLUNGE_PI / 2 - remainder(phase, 2 * PLUNGE_PI)));
    const double scale = unit * lal_sign(m);
    const double partner = m ? minus_one_to(l) * plunge_spin_harmonic(-2, l, -m, inclination) : 0;
    return (strain_part){l, m, .direct = scale * partner * turn,
                         .mirrored =
                             scale * plunge_spin_harmonic(-2, l, m, inclination) * conj(turn)};
}

plunge_status plunge_polarizations(const plunge_model *model, const plunge_request *request,
                                   double inclination, double phase, size_t count, double *times,
                                   double *h_plus, double *h_cross, plunge_error *error) {
    resolved_request resolved;
    sampler walk;
    PLUNGE_TRY(resolve_request(model, request, PLUNGE_FOR_POLARIZATIONS, &resolved, error));
    if (!isfinite(inclination) || !isfinite(phase))
        return PLUNGE_REFUSE(error, "the inclination and the phase must be finite");
    PLUNGE_TRY(fill_times(request, &resolved, count, times, &walk, error));
    strain_part parts[PLUNGE_MAX_MODES];
    strain_output output = {parts, 0, {.stride = 1}};
    output.target.re = h_plus;
    output.target.im = h_cross;
    bool is_taken[PLUNGE_MAX_MODES] = {false};
    for (size_t k = 0; k < resolved.mode_count; k++) {
        const int l = resolved.modes[k].l, m = abs(resolved.modes[k].m);
        if (!is_taken[mode_index(l, m)])
            parts[output.part_count++] =
                polarization_part(l, m, inclination, phase, resolved.strain_unit);
        is_taken[mode_index(l, m)] = true;
    }
    strain_generate(walk, resolved.dt, &output, 1);
    taper(&walk, request->taper, output.target);
    return PLUNGE_OK;
}

plunge_status plunge_trajectory(const plunge_model *model, const plunge_request *request,
                                size_t count, double *times, double *r, double *phi, double *rdot,
                                double *omega, plunge_error *error) {
    resolved_request resolved;
    sampler walk;
    PLUNGE_TRY(resolve_request(model, request, PLUNGE_FOR_TRAJECTORY, &resolved, error));
    PLUNGE_TRY(fill_times(request, &resolved, count, times, &walk, error));
    while (sampler_next(&walk)) {
        const motion_panel motion = walk.pair->kind->motion(walk.pair, walk.orbit.panel);
        complex_panel position, velocity;
        for (int j = 0; j < NODES; j++) {
            position.re[j] = motion.r[j] * resolved.length_unit;
            position.im[j] = walk.orbit.phi[j];
            velocity.re[j] = motion.rdot[j] * resolved.length_unit / resolved.time_unit;
            velocity.im[j] = motion.omega[j] / resolved.time_unit;
        }
        sampler_write(&walk, &position, (destination){r, phi, 1});
        sampler_write(&walk, &velocity, (destination){rdot, omega, 1});
    }
    const orbit_panel last = walk.pair->kind->orbit(walk.pair, walk.pair->panel_count - 1);
    for (size_t k = walk.end; k < count; k++) { /* frozen at the horizon */
        r[k] = 2 * resolved.length_unit;
        phi[k] = last.phi[NODES - 1];
        rdot[k] = omega[k] = 0;
    }
    return PLUNGE_OK;
}
