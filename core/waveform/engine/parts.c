/* What each output takes of the model's modes, in the user's units and LAL's signs. */
#include "resolve.h"
#include "strain.h"

#include <stdlib.h>

static double minus_one_to(int power) {
    return power % 2 ? -1 : 1;
}

/* LAL counts the orbital phase from the heavier body, and has the opposite sign of h. */
static double lal_sign(int m) {
    return -minus_one_to(m);
}

/* h_l,-m = (-1)^l conj(h_lm) for an equatorial orbit. */
strain_part part_for_mode(const plunge_signal *signal, plunge_lm mode) {
    const double scale = signal->strain_unit * (signal->is_physical ? lal_sign(mode.m) : 1);
    return (strain_part){.l = mode.l,
                         .m = abs(mode.m),
                         .direct = mode.m < 0 ? 0 : scale,
                         .mirrored = mode.m < 0 ? minus_one_to(mode.l) * scale : 0};
}

/* What (l, m) and (l, -m) add to h_plus + i h_cross, the conjugate of the sum over harmonics. */
static strain_part polarization_part(int l, int m, double inclination, double phase, double unit) {
    const double complex azimuth_factor =
        cexp(I * m * (PLUNGE_PI / 2 - remainder(phase, 2 * PLUNGE_PI)));
    const double scale = unit * lal_sign(m);
    const double partner = m ? minus_one_to(l) * plunge_spin_harmonic(-2, l, -m, inclination) : 0;
    return (strain_part){.l = l,
                         .m = m,
                         .direct = scale * partner * azimuth_factor,
                         .mirrored = scale * plunge_spin_harmonic(-2, l, m, inclination) *
                                     conj(azimuth_factor)};
}

plunge_status parts_for_polarizations(const plunge_signal *signal, double inclination, double phase,
                                      strain_part *parts, size_t *count, plunge_error *error) {
    if (!isfinite(inclination) || !isfinite(phase))
        return PLUNGE_REFUSE(error, "the inclination and the phase must be finite");
    bool is_taken[PLUNGE_MAX_MODES] = {false};
    *count = 0;
    for (size_t k = 0; k < signal->mode_count; k++) {
        const int l = signal->modes[k].l, m = abs(signal->modes[k].m);
        const size_t index = plunge_mode_index(PLUNGE_WITH_M0, l, m);
        if (!is_taken[index])
            parts[(*count)++] = polarization_part(l, m, inclination, phase, signal->strain_unit);
        is_taken[index] = true;
    }
    return PLUNGE_OK;
}
