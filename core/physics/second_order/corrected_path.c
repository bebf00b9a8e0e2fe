#include "corrected_path.h"

#include "core/numerics/interpolation/lobatto.h"
#include "smooth_step.h"

#include <math.h>

/* The orbit's change diverges at the ISCO, so it is faded in between these x. An abrupt start would
 * ring for hundreds of m1. */
static const double FADE_START = 0.02, FADE_END = 0.11;

static double change_at(const second_order_plunge *asked, const plunge_curve *curve,
                        plunge_point point) {
    return plunge_curve_real(curve, point) +
           (asked->adds_errors ? plunge_curve_error(curve, point) : 0);
}

/* The change of u^r keeps u.u = -1. */
static void fall(double x, size_t leg, plunge_kerr_particle *particle, const void *context) {
    (void)leg;
    const corrected_path *self = context;
    const plunge_hole *hole = self->asked->problem.hole;
    const plunge_point point = plunge_point_at(PLUNGE_CLOCK_X, x);
    plunge_kerr_on_plunge(hole, point, particle);
    const double strength = self->epsilon * smooth_step(x, FADE_START, FADE_END);
    if (strength == 0)
        return;
    const double dE = strength * change_at(self->asked, &self->asked->delta_E, point);
    const double dL = strength * change_at(self->asked, &self->asked->delta_L, point);
    const double speed_up =
        1 + (particle->E * dE - particle->height * particle->L * dL / pow(particle->r, 3)) /
                (particle->u_r * particle->u_r);
    particle->E += dE;
    particle->L += dL;
    particle->u_r *= speed_up;
    particle->proper_rate /= speed_up;
    plunge_kerr_complete(hole, particle);
}

void corrected_path_init(corrected_path *self, const second_order_plunge *asked,
                         const timetable *table, int side) {
    *self = (corrected_path){.asked = asked,
                             .epsilon = side == AHEAD ? SMALL_EPSILON : -SMALL_EPSILON,
                             .path = table->path};
    self->path.at = fall;
    self->path.context = self;
}

/* The changes of dtau/dx and dphi/dx; and in the last, that of dphi/dtau. */
static path_shift rates_of_shift(const corrected_path sides[SIDES], double x, double *omega) {
    path_shift rates = {0};
    *omega = 0;
    for (const corrected_path *side = sides; side < sides + SIDES; side++) {
        plunge_kerr_particle at = PLUNGE_KERR_PARTICLE_INIT;
        fall(x, 0, &at, side);
        rates.tau += at.proper_rate * at.u_tau / (2 * side->epsilon);
        rates.phi += at.proper_rate * at.u_phi / (2 * side->epsilon);
        *omega += at.u_phi / at.u_tau / (2 * side->epsilon);
    }
    return rates;
}

void find_path_shifts(const corrected_path sides[SIDES], const timetable *table,
                      path_shift *shifts) {
    enum { POINTS = 8 };
    double points[POINTS], weights[POINTS], unused[POINTS * POINTS], omega = 0;
    lobatto_rule(POINTS, points, weights, unused);
    const size_t drop = table->steps;
    rates_of_shift(sides, table->xs[drop], &omega);
    for (size_t row = drop; row < table->count; row++)
        shifts[row] = (path_shift){.phi = omega * (table->taus[row] - table->taus[drop])};
    for (size_t row = drop; row-- > 0;) {
        const double half = (table->xs[row + 1] - table->xs[row]) / 2;
        shifts[row] = shifts[row + 1];
        for (int j = 0; j < POINTS; j++) {
            const path_shift rates =
                rates_of_shift(sides, table->xs[row] + half * (1 + points[j]), &omega);
            shifts[row].tau -= half * weights[j] * rates.tau;
            shifts[row].phi -= half * weights[j] * rates.phi;
        }
    }
}
