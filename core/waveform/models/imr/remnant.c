#include "remnant.h"

#include <internal/forced_orbit.h>

#include <math.h>

/* The particle's own E also counts the work of f^r, which only holds it on the binary's path and
 * leaves as no wave. So from the ISCO on the energy follows from the torque, by dE = Omega dL. */
static double energy_left(const forced_orbit *orbit) {
    const orbit_place isco = orbit_place_at(orbit, orbit->clock.isco - 1, 1);
    return orbit_particle(orbit, &isco).E - orbit->radiated[orbit->node_count - 1];
}

/* What the waves have not carried off goes into the hole. */
remnant remnant_of(const forced_orbit *orbit, const double *late, double X1, double chi1,
                   double chi2) {
    const orbit_place end = orbit_place_at(orbit, orbit->clock.panel_count - 1, 1);
    const plunge_kerr_particle last = orbit_particle(orbit, &end);
    const double nu = orbit->nu, X2 = 1 - X1, L = last.L - (late ? nu * late[LATE_L] : 0);
    const double mass = 1 - nu * (1 - (late ? energy_left(orbit) - nu * late[LATE_E] : last.E));
    return (remnant){.mass = mass,
                     .spin = (X1 * X1 * chi1 + X2 * X2 * chi2 + nu * L) / (mass * mass)};
}

/* |X2^p + (-1)^m X1^p|, from the Newtonian multipole moments of two masses. */
double mass_factor(plunge_lm mode, double X1) {
    double large = mode.m % 2 ? -1 : 1, small = 1;
    for (int p = (mode.l + mode.m) % 2 ? mode.l : mode.l - 1; p > 0; p--) {
        large *= X1;
        small *= 1 - X1;
    }
    return fabs(small + large);
}

/* The terms in nu of the 1PN amplitudes, by l and m. They agree with the second-order amplitudes of
 * WaSABI (Wardell et al., arXiv:2112.12265), extrapolated to infinity, to 0.1 in the strong modes.
 */
double post_newtonian_slope(plunge_lm mode) {
    static const double K[][6] = {
        [2] = {0, 5.0 / 7, 55.0 / 42},
        [3] = {0, -2.0 / 3, 73.0 / 45, 2},
        [4] = {0, 203.0 / 132, 46.0 / 165, 331.0 / 132, 514.0 / 165},
        [5] = {0, -2.0 / 13, 999.0 / 455, 50.0 / 39, 1539.0 / 455, 54.0 / 13}};
    return mode.l <= 5 ? K[mode.l][mode.m] : 0;
}
