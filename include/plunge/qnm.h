/* Quasinormal frequencies, by Leaver's method, in units of the hole's mass. A QNM goes as
 * exp(-i omega t + i m phi), and its field has the spin weight s, with |s| <= 2. These functions
 * are part of the waveform library, and threads may call them at once. */
#ifndef PLUNGE_QNM_H
#define PLUNGE_QNM_H

#include <plunge/status.h>

PLUNGE_BEGIN_INTERFACE

enum { PLUNGE_QNM_HIGHEST_OVERTONE = 7, PLUNGE_KERR_QNM_HIGHEST_L = 20 };
#define PLUNGE_KERR_QNM_LARGEST_SPIN 0.99

/* The multipole l and the overtone n of a hole without spin. */
plunge_status plunge_qnm_frequency(int s, int l, int n, double _Complex *omega,
                                   plunge_error *error);

/* The QNM that this one becomes as the spin goes from 0 to a. So Re omega > 0, and the overtones
 * keep their numbers even where one becomes less damped than the one before. Either of m and a may
 * be negative, and changing the sign of both changes nothing. */
plunge_status plunge_kerr_qnm_frequency(int s, int l, int m, int n, double a,
                                        double _Complex *omega, plunge_error *error);

/* The mirror mode with the same m, which turns the other way: -conj(omega) of (l, -m, n). */
plunge_status plunge_kerr_mirror_frequency(int s, int l, int m, int n, double a,
                                           double _Complex *omega, plunge_error *error);

PLUNGE_END_INTERFACE

#endif
