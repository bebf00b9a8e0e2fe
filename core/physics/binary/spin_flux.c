/* The one part of the second order that plunge does not compute. The figures are a least-squares
 * fit to the fluxes of Piovano and van de Meent, through infinity and the horizon, as the Black
 * Hole Perturbation Toolkit's WaSABI has them (MIT licence). */
#include "spin_flux.h"

#include <plunge/interpolation.h>

#include <math.h>

enum { TERMS = 6 };

/* The change is Omega times its post-Newtonian series through 2.5PN (Tanaka et al., gr-qc/9602038),
 * plus v^3 p, with v = sqrt(isco/r). p is this Chebyshev series: across a row in 2 v - 1, and down
 * the rows in ln(1 - a), from a = 0.95 to -0.95. */
static const double SERIES[TERMS][TERMS] = {
    {2.9661473e-01, -1.4703619e-01, -7.5757828e-02, -1.2213293e-02, 3.4401418e-03, -4.9183510e-03},
    {-4.7323428e-01, 2.4603219e-01, 9.2684737e-02, 2.9007873e-02, -7.8159952e-03, 8.9100115e-03},
    {1.3540946e-01, 3.7843906e-04, 9.5729794e-03, -7.7070519e-03, 5.7003888e-03, -3.1526346e-03},
    {2.6794643e-02, 2.4925058e-02, -5.1661227e-03, 1.3460531e-03, -9.8787201e-04, 1.0006776e-04},
    {2.0563314e-03, 3.1676083e-03, 2.8200579e-03, -1.0646937e-03, 4.8435967e-04, -9.8905563e-05},
    {-9.6375550e-05, 4.1305636e-04, 3.7320782e-04, -5.4881463e-05, -3.2822058e-05, 3.5369633e-06}};
static const double LEAST_GAP = 0.05, LARGEST_GAP = 1.95; /* of 1 - a */

double small_spin_flux(const plunge_hole *hole, double r) {
    const double v = sqrt(hole->isco / r);
    double by_spin[TERMS];
    for (int i = 0; i < TERMS; i++)
        by_spin[i] = plunge_chebyshev_sum(TERMS, SERIES[i], 2 * v - 1);
    const double y = 2 * log((1 - hole->a) / LEAST_GAP) / log(LARGEST_GAP / LEAST_GAP) - 1;
    const double Omega = plunge_circular_omega(hole, r), speed = cbrt(Omega);
    const double at_2_5pn = -13.0 / 16 - 5.0 / 4 * 1247 / 336;
    const double known = -5.0 / 4 + (31.0 / 8 * hole->a + at_2_5pn * speed) * speed;
    return Omega * (known + v * v * v * plunge_chebyshev_sum(TERMS, by_spin, y));
}
