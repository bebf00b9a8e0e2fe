/* Past the last panel the overtones have died, and each mode goes on as
 *     h_lm = offset + A z_lm + B conj(z_l,-m),   z_lm = exp(-i omega_lm (u - u_last)):
 * its fundamental QNM and the mirror QNM. The time series and the spectra share this. */
#ifndef CORE_WAVEFORM_ENGINE_RINGDOWN_H
#define CORE_WAVEFORM_ENGINE_RINGDOWN_H

#include "model_kind.h"

typedef struct {
    double complex omega, mirror_omega; /* omega_lm and omega_l,-m */
    double complex offset, A, B;
} late_ringing;

/* From a mode's H on the orbit that was asked for last, which must end where the panels do. */
late_ringing match_ringing(const binary *pair, const orbit_panel *orbit, plunge_lm mode,
                           const complex_panel *H);

#endif
