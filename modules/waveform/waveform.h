/* A mode is h = H exp(-i m phi_p), and its amplitude H is a function of the clock T. Peaks and
 * ringdowns are given per epsilon, and their shifts per epsilon delta, so they hold for every
 * binary. */
#ifndef MODULES_WAVEFORM_WAVEFORM_H
#define MODULES_WAVEFORM_WAVEFORM_H

#include <internal/amplitudes.h>
#include <internal/wave_terms.h>
#include <plunge/kerr.h>
#include <plunge/waveform.h>

#define MODE_AXIS "mode"
#define DEFAULT_CHARGE "0.125"

/* The waves of the geodesic plunge into any hole. With spin |h22| may have no peak, so the retarded
 * time and the particle's azimuth are both zero as it crosses the light ring. */
typedef struct {
    const plunge_hole *hole;
    plunge_infall infall;
    double light_ring_u, light_ring_phi;
    double first_time, last_time; /* between which every H1 is known */
    size_t mode_count;
    plunge_lm modes[PLUNGE_MAX_MODES];
    plunge_curve H1[PLUNGE_MAX_MODES];
    double complex qnm[PLUNGE_MAX_MODES][OVERTONES]; /* frequencies */
} geodesic_waves;

/* The master equation gives H2 too, and the waveform library makes its waves. Teukolsky's equation
 * gives H1 alone. */
typedef struct {
    plunge_status (*check)(const plunge_task *task, plunge_error *error);
    plunge_status (*finish)(plunge_task *task, const geodesic_waves *waves, plunge_error *error);
} waveform_equation;

extern const waveform_equation waveform_by_master, waveform_by_teukolsky;

/* The particle, when it sends the waves that arrive at some time. */
typedef struct {
    double T, phi;
} emission;

/* waves.c */
plunge_status load_waves(const plunge_task *task, geodesic_waves *waves, plunge_error *error);
double complex value_at(const plunge_curve *H, double T);
double error_at(const plunge_curve *H, double T);
double arrival_time(const geodesic_waves *waves, double T);
emission emission_for(const geodesic_waves *waves, double time);
double complex strain_of(const geodesic_waves *waves, size_t mode, emission at); /* per epsilon */

/* peaks.c. At a high spin some modes only fade from the ISCO on. The first function allows for
 * that, and the second is for a hole without spin, and gives each force term's shifts too. */
plunge_status give_peaks_if_any(plunge_task *task, const geodesic_waves *waves,
                                plunge_error *error);
plunge_status give_peaks_and_shifts(plunge_task *task, const geodesic_waves *waves,
                                    plunge_error *error);

/* ringdown.c and kerr_ringdown.c */
plunge_status give_ringdown(plunge_task *task, const geodesic_waves *waves,
                            const plunge_model *model, plunge_error *error);
plunge_status give_kerr_ringdown(plunge_task *task, const geodesic_waves *waves,
                                 plunge_error *error);

/* binary.c: the deck's binary. Its first time is in m1. */
double deck_start(const plunge_task *task);
bool is_as_in_imr(const plunge_task *task, const char *key);
bool has_binary_of_imr(const plunge_task *task);
void warn_of_second_binary(const plunge_task *task);

/* Gives the mass ratio and the times of the stored modes, which count from `origin`. */
plunge_status give_times(plunge_task *task, const char *origin, const double *times, size_t count,
                         plunge_error *error);

#endif
