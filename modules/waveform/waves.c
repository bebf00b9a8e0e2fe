/* The strain at a time after the light ring, from the stored H1. */
#include "waveform.h"

#include <plunge/qnm.h>

double complex value_at(const plunge_curve *H, double T) {
    return amplitude_at(H, plunge_point_at(PLUNGE_CLOCK_T, T));
}

double error_at(const plunge_curve *H, double T) {
    return plunge_curve_error(H, plunge_point_at(PLUNGE_CLOCK_T, T));
}

double arrival_time(const geodesic_waves *waves, double T) {
    return plunge_infall_u(&waves->infall, plunge_point_at(PLUNGE_CLOCK_T, T)) -
           waves->light_ring_u;
}

emission emission_for(const geodesic_waves *waves, double time) {
    const double T = plunge_infall_T_at_u(&waves->infall, waves->light_ring_u + time);
    const double phi = plunge_infall_phi(&waves->infall, plunge_point_at(PLUNGE_CLOCK_T, T));
    return (emission){.T = T, .phi = phi - waves->light_ring_phi};
}

double complex strain_of(const geodesic_waves *waves, size_t mode, emission at) {
    return value_at(&waves->H1[mode], at.T) * cexp(-I * waves->modes[mode].m * at.phi);
}

static plunge_status add_mode(const plunge_results *inputs, geodesic_waves *waves,
                              plunge_error *error) {
    const size_t k = waves->mode_count++;
    const plunge_lm mode = waves->modes[k] = plunge_mode_at(PLUNGE_WITH_M0, k);
    const plunge_name name = plunge_format_name("H1_%d_%d", mode.l, mode.m);
    plunge_curve *H1 = &waves->H1[k];
    PLUNGE_TRY(plunge_results_curve(inputs, name.text, H1, error));
    if (!H1->is_complex || H1->clock != PLUNGE_CLOCK_T)
        return PLUNGE_REFUSE(error, "%s is not a complex function of T", name.text);
    waves->first_time = fmax(waves->first_time, arrival_time(waves, H1->times[0]));
    waves->last_time = fmin(waves->last_time, arrival_time(waves, H1->times[H1->count - 1]));
    const double a = waves->hole->a;
    for (int n = 0; n < OVERTONES; n++)
        if (a == 0 && mode.m < mode.l) /* without spin the frequencies do not depend on m */
            waves->qnm[k][n] = waves->qnm[k - 1][n];
        else
            PLUNGE_TRY(
                plunge_kerr_qnm_frequency(-2, mode.l, mode.m, n, a, &waves->qnm[k][n], error));
    return PLUNGE_OK;
}

plunge_status load_waves(const plunge_task *task, geodesic_waves *waves, plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    const plunge_hole *hole = plunge_task_hole(task);
    *waves = (geodesic_waves){
        .hole = hole, .infall = PLUNGE_INFALL_INIT, .first_time = -INFINITY, .last_time = INFINITY};
    plunge_infall_into(hole, &waves->infall);
    const plunge_point light_ring = plunge_hole_point(hole, hole->light_ring);
    waves->light_ring_u = plunge_infall_u(&waves->infall, light_ring);
    waves->light_ring_phi = plunge_infall_phi(&waves->infall, light_ring);

    int l_max = 2;
    while (plunge_mode_count(PLUNGE_WITH_M0, l_max + 1) <= PLUNGE_MAX_MODES &&
           plunge_results_find(inputs, plunge_format_name("H1_%d_0", l_max + 1).text))
        l_max++;
    while (waves->mode_count < plunge_mode_count(PLUNGE_WITH_M0, l_max))
        PLUNGE_TRY(add_mode(inputs, waves, error));
    return PLUNGE_OK;
}
