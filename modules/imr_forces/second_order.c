/* Second order in GR, from two published results. Both sets of figures are those of WaSABI, by
 * Wardell, Mathews and Honet, in the Black Hole Perturbation Toolkit (MIT licence).
 *
 * All of this holds only without spin. Here y = (M Omega)^(2/3) = 1/r, which the literature calls
 * x. */
#include "second_order.h"

#include <plunge/fits.h>

#include <math.h>

/* The redshift is sqrt(1 - 3x) + nu z1, at y = 2/300, 3/300, and so on. */
static const double Z1[] = {
    0.013356300865053036, 0.020052585892334523, 0.026761853125372465, 0.03348485281698894,
    0.04022240204093412,  0.04697538682316232,  0.05374476444809497,  0.06053156636364815,
    0.06733690065873342,  0.07416195602915503,  0.08100800488581039,  0.08787640707349632,
    0.09476861460075575,  0.10168617522164698,  0.10863073857999055,  0.11560406039307979,
    0.12260800864997552,  0.12964456964572496,  0.13671585465775965,  0.1438241069170786,
    0.1509717094559832,   0.15816119335382234,  0.16539524667025488,  0.1726767241606679,
    0.18000865775308014,  0.1873942678535567,   0.19483697560952187,  0.20234041614177267,
    0.20990845299883443,  0.21754519376853335,  0.22525500704346796,  0.23304254083705112,
    0.24091274280802333,  0.24887088205803878,  0.256922573171468,    0.2650738022264099,
    0.27333095551943365,  0.28170085089129154,  0.2901907720916352,   0.2988085067405979,
    0.3075623877729012,   0.3164613396097733,   0.32551492873566923,  0.33473341990028777,
    0.3441278384140731,   0.3537100393552086,   0.3634927845564392,   0.37348982862897734,
    0.38371601505286396,  0.39418738389785457,  0.40492129308276453,  0.4159365545488144,
    0.42725358882542114,  0.4388945987641414,   0.45088376945359165,  0.46324749269031895,
    0.47601462684483276,  0.4892167928438074,   0.5028887157084713,   0.5170686199615253,
    0.5317986867368087,   0.5471255874122668,   0.5631011068538044};
static const double Z1_REACH = 0.215; /* the fit of z1/y is a Chebyshev series from 0 to this y */

/* The flux at infinity is nu^2 F1 + nu^3 F2 (Warburton, Pound, Wardell, Miller and
 * Durkan, 2021). Rows below r = 6.5 feel a pole that the transition removes, and the row at r = 50
 * is 5% off the post-Newtonian limit, so those are left out. */
static const struct {
    double r, flux;
} F2[] = {
    {.r = 6.5, .flux = -0.000565045365409952},    {.r = 6.6, .flux = -0.00048396724749161723},
    {.r = 6.8, .flux = -0.0003672896081753193},   {.r = 6.9, .flux = -0.000323608483688216},
    {.r = 7.0, .flux = -0.0002866901253117239},   {.r = 7.2, .flux = -0.00022800099428463703},
    {.r = 7.3, .flux = -0.00020444835839285118},  {.r = 7.5, .flux = -0.00016586552252873042},
    {.r = 8.0, .flux = -0.00010258329662580033},  {.r = 9.0, .flux = -4.457595077785373e-05},
    {.r = 10.0, .flux = -2.1835800023127996e-05}, {.r = 12.0, .flux = -6.646667939960384e-06},
    {.r = 14.0, .flux = -2.506380750190544e-06},  {.r = 16.0, .flux = -1.0923609975270984e-06},
    {.r = 18.0, .flux = -5.295337705148468e-07},  {.r = 20.0, .flux = -2.786804511503789e-07},
    {.r = 25.0, .flux = -7.207940589107913e-08},  {.r = 30.0, .flux = -2.4040292630448584e-08}};

enum { Z1_ROWS = sizeof Z1 / sizeof *Z1, F2_ROWS = sizeof F2 / sizeof *F2 };

static plunge_status fit(const double *design, const double *values, size_t rows, size_t terms,
                         double *coefficients, plunge_error *error) {
    double inverse[Z1_ROWS * REDSHIFT_TERMS];
    PLUNGE_TRY(plunge_pseudo_inverse(design, rows, terms, inverse, error));
    for (size_t j = 0; j < terms; j++) {
        coefficients[j] = 0;
        for (size_t i = 0; i < rows; i++)
            coefficients[j] += inverse[j * rows + i] * values[i];
    }
    return PLUNGE_OK;
}

/* The first three terms of r F2/F1 in post-Newtonian theory. */
static double known_flux_terms(double y) {
    return -35.0 / 12 + (9271.0 / 504 - 35.0 / 12 * 1247 / 336) * y -
           101.0 / 8 * PLUNGE_PI * y * sqrt(y);
}

/* The next terms, y^2, y^2.5 and so on, are fitted. */
static double fitted_flux_term(int term, double y) {
    return pow(y, 2 + term / 2.0);
}

plunge_status second_order_fit(const circular_flux *F1, second_order *fits, plunge_error *error) {
    fits->hole = F1->hole;
    double design[Z1_ROWS * REDSHIFT_TERMS], values[Z1_ROWS];
    for (int i = 0; i < Z1_ROWS; i++) {
        const double y = (i + 2) / 300.0;
        values[i] = Z1[i] / y;
        for (int j = 0; j < REDSHIFT_TERMS; j++)
            design[i * REDSHIFT_TERMS + j] = cos(j * acos(2 * y / Z1_REACH - 1));
    }
    PLUNGE_TRY(fit(design, values, Z1_ROWS, REDSHIFT_TERMS, fits->redshift, error));
    for (int i = 0; i < F2_ROWS; i++) {
        const double r = F2[i].r;
        values[i] = r * F2[i].flux / flux_at(F1, r).re - known_flux_terms(1 / r);
        for (int j = 0; j < FLUX_TERMS; j++)
            design[i * FLUX_TERMS + j] = fitted_flux_term(j, 1 / r);
    }
    return fit(design, values, F2_ROWS, FLUX_TERMS, fits->flux, error);
}

static double redshift(const second_order *fits, double y) {
    return y * plunge_chebyshev_sum(REDSHIFT_TERMS, fits->redshift, 2 * y / Z1_REACH - 1);
}

/* The relative change of L at fixed Omega, by the first law of binary mechanics. */
static double j_of(const second_order *fits, double r) {
    const double y = 1 / r, step = 1e-5; /* of a central difference */
    const double slope = (redshift(fits, y + step) - redshift(fits, y - step)) / (2 * step);
    return -slope * sqrt(1 - 3 * y) / 3 + (4 - 15 * y) / (6 * (1 - 3 * y));
}

double second_order_f_r(const second_order *fits, double r) {
    const plunge_hole *hole = fits->hole;
    return -j_of(fits, r) * 3 * (r - hole->horizon) / (2 * r * r * (r - hole->light_ring));
}

double second_order_torque_ratio(const second_order *fits, const circular_flux *F1, double r) {
    double flux_ratio = known_flux_terms(1 / r);
    for (int j = 0; j < FLUX_TERMS; j++)
        flux_ratio += fits->flux[j] * fitted_flux_term(j, 1 / r);
    const double step = 1e-4; /* of a central difference in ln r */
    const double g_power =
        log(flux_torque(F1, r * exp(step)).re / flux_torque(F1, r * exp(-step)).re) / (2 * step);
    return flux_ratio / r - j_of(fits, r) * g_power / 2;
}
