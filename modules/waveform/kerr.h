/* The waves of the geodesic plunge into any hole, from H1 alone. With spin |h22| may have no peak,
 * so the retarded time and the particle's azimuth are both zero as it crosses the light ring. */
#ifndef MODULES_WAVEFORM_KERR_H
#define MODULES_WAVEFORM_KERR_H

#include "amplitude.h"
#include "mode_results.h"

#include <plunge/kerr.h>

typedef struct {
    const plunge_hole *hole;
    plunge_infall infall;
    double light_ring_u, light_ring_phi;
    double first_time, last_time; /* between which every H1 is known */
    size_t mode_count;
    plunge_lm modes[PLUNGE_MAX_MODES];
    plunge_curve H1[PLUNGE_MAX_MODES];
} kerr_waves;

/* The particle, when it sends the waves that arrive at some time. */
typedef struct {
    double T, phi;
} emission;

/* kerr_waves.c */
plunge_status load_kerr_waves(const plunge_task *task, kerr_waves *waves, plunge_error *error);
double arrival_time(const kerr_waves *waves, double T);
emission emission_for(const kerr_waves *waves, double time);
double complex strain_of(const kerr_waves *waves, size_t mode, emission at); /* per epsilon */

/* kerr_peaks.c, kerr_ringdown.c and kerr_modes.c */
plunge_status give_kerr_peaks(plunge_task *task, const kerr_waves *waves, plunge_error *error);
plunge_status give_kerr_ringdown(plunge_task *task, const kerr_waves *waves, plunge_error *error);
plunge_status give_kerr_modes(plunge_task *task, const kerr_waves *waves, plunge_error *error);

#endif
