/* The charge in scalar Gauss-Bonnet gravity, at leading order in its coupling. */
#include <plunge/dressing.h>

double plunge_gauss_bonnet_share(double spin) {
    const double root = sqrt(1 - spin * spin);
    return 2 * root / (1 + root);
}

double plunge_gauss_bonnet_dipole(double sqrt_alpha_km, double mass1_msun, double mass2_msun,
                                  double share1, double share2) {
    const double length = 1e3 * sqrt_alpha_km / PLUNGE_SOLAR_MASS_METRES;
    return 4 * sqrt(PLUNGE_PI) * length * length *
           fabs(share2 * pow(mass2_msun, -2) - share1 * pow(mass1_msun, -2));
}

double plunge_gauss_bonnet_charge(double sqrt_alpha_km, double mass1_msun, double mass2_msun) {
    return plunge_gauss_bonnet_dipole(sqrt_alpha_km, mass1_msun, mass2_msun, 1, 1);
}

double plunge_gauss_bonnet_primary_charge(double sqrt_alpha_km, double mass1_msun,
                                          double mass2_msun, double share1, double share2) {
    const double first =
        plunge_gauss_bonnet_dipole(sqrt_alpha_km, mass1_msun, mass2_msun, share1, 0);
    const double second =
        plunge_gauss_bonnet_dipole(sqrt_alpha_km, mass1_msun, mass2_msun, 0, share2);
    const double heavier = mass2_msun > mass1_msun ? second : first;
    const double lighter = mass2_msun > mass1_msun ? first : second;
    /* Changing both signs changes no waveform, and keeps the dipole positive. */
    return lighter < heavier ? -heavier : heavier;
}
