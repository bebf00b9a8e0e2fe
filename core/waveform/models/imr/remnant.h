/* The final hole, and the factors of order nu on each mode (docs/inspiral.md). */
#ifndef CORE_WAVEFORM_MODELS_IMR_REMNANT_H
#define CORE_WAVEFORM_MODELS_IMR_REMNANT_H

#include "core/physics/forced_orbit/orbit.h"

#include <plunge/modes.h>

typedef struct {
    double mass, spin; /* M_f/M and a_f */
} remnant;

/* X1 is m1/M. `late` holds what the waves carry off beyond the orbit's losses, per nu^2. A table
 * without that gives NULL, and the hole then gains the particle's own E and L. */
remnant remnant_of(const forced_orbit *orbit, const double *late, double X1, double chi1,
                   double chi2);

/* The mode's leading amplitude over a test mass's. */
double mass_factor(plunge_lm mode, double X1);

/* k in its next factor, 1 + nu k/r_p. It is 0 beyond l = 5. */
double post_newtonian_slope(plunge_lm mode);

#endif
