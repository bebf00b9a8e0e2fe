/* An amplitude H between its samples, on the clock T. The mode is h = H exp(-i m phi_p). */
#ifndef MODULES_WAVEFORM_AMPLITUDE_H
#define MODULES_WAVEFORM_AMPLITUDE_H

#include <plunge/complex.h>
#include <plunge/curve.h>

double complex value_at(const plunge_curve *H, double T);
double error_at(const plunge_curve *H, double T);

/* Where |H| peaks between the neighbours of a sample that is higher than both. */
double time_of_peak_near(const plunge_curve *H, size_t sample);

/* Minus the rate of change of arg h with u. */
double frequency_at(const plunge_hole *hole, const plunge_curve *H, int m, double T);

#endif
