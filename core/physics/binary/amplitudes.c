/* A_lm is the whole change of a mode's size at order nu. But the IMR model's particle makes part of
 * that change by itself, which must not be counted twice. This finds that part, by solving
 * Teukolsky's equation on the model's own circular paths. */
#include "circles.h"
#include "core/physics/circular/circle.h"
#include "core/physics/slice/path.h"
#include "core/physics/teukolsky/problem.h"
#include "spin_flux.h"

#include <internal/binary.h>

static const double STEP = 1e-4; /* of a difference in nu or mu */

/* The strain of each l from the lowest, for a path that need not be a geodesic. */
static plunge_status radiate(const plunge_hole *hole, double r, double Omega, int m, int l_max,
                             double complex *strains, plunge_error *error) {
    const held_circle held = circle_at(hole->a, r, Omega);
    plunge_kerr_particle particle = PLUNGE_KERR_PARTICLE_INIT;
    plunge_kerr_on_circle(hole, r, &particle);
    particle.E = held.E;
    particle.L = held.L;
    particle.proper_rate = 1 / held.u_t;
    plunge_kerr_complete(hole, &particle);
    const plunge_circle circle = {.hole = hole,
                                  .radius = r,
                                  .field = PLUNGE_CIRCULAR_GRAVITY,
                                  .l_max = l_max,
                                  .amplitude_l_max = l_max};
    plunge_kerr_problem problem = circle_problem(&circle, m, COARSE);
    problem.pass_tolerance = STATIONARY_TOLERANCE;
    ask_for_strain(&problem);
    const plunge_kerr_path path = circular_path(&particle);
    return plunge_kerr_follow(&problem, &path, NULL, (double *)strains, error);
}

plunge_status binary_amplitude_changes(const circular_binary *binary, double r, int m, int l_max,
                                       double (*by_l)[FIRST_TERMS], plunge_error *error) {
    const plunge_hole *hole = &binary->z1.hole;
    const double a = hole->a, Omega = plunge_circular_omega(hole, r);
    const double u_phi = plunge_circular_u_t(hole, r) * Omega, Delta = r * r - 2 * r + a * a;
    const force_series forces = binary_forces(binary, r);
    double complex before[PLUNGE_CIRCULAR_HIGHEST_L], after[PLUNGE_CIRCULAR_HIGHEST_L];
    PLUNGE_TRY(radiate(hole, r, Omega, m, l_max, before, error));
    for (int term = 0; term < FIRST_TERMS; term++) {
        const double shift = -STEP * r * r * forces.f_r[term] / (3 * Delta * u_phi * u_phi);
        plunge_hole moved = PLUNGE_HOLE_INIT;
        PLUNGE_TRY(plunge_hole_with_spin(term == PER_MU ? a + STEP : a, &moved, error));
        /* The table's orbits all have mu = 0. So mu only changes the radius at which it is read,
         * and the waves found there have the frequency of that radius. */
        const double shifted = geodesic_radius(moved.a, Omega) + shift;
        const double felt = term == PER_MU ? plunge_circular_omega(&moved, shifted) : Omega;
        PLUNGE_TRY(radiate(&moved, shifted, felt, m, l_max, after, error));
        for (int lowest = m > 2 ? m : 2, l = lowest; l <= l_max; l++)
            by_l[l][term] = log(cabs(after[l - lowest] / before[l - lowest])) / STEP;
    }
    return PLUNGE_OK;
}

/* Only the whole flux is known, so each mode takes an equal share of that as a stand-in. But a spin
 * adds to the current multipoles an order sooner, and that term is Newton's. */
double small_spin_amplitude(const plunge_hole *hole, double r, plunge_lm mode) {
    const double speed = cbrt(plunge_circular_omega(hole, r));
    return small_spin_flux(hole, r) / 2 + ((mode.l + mode.m) % 2 ? (mode.l + 1) * speed / 2 : 0);
}
