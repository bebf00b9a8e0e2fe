/* The shapes of the IMR model's forces inside the ISCO. Gravity's torque there depends on the
 * gauge, so the model is free to choose it. It takes the torque that the waves of the geodesic
 * plunge carry off. A run with a spin has no waves without one, so they are kept here as a fit. */
#include <internal/binary.h>

#include <math.h>

/* With the modes to l = 8 the torque is 1 + x^2 h(x) times the ISCO's, where h is this Chebyshev
 * series from x = 0 to LAST_TORQUE_X. tests/modules/imr_forces repeats the fit. */
static const double H_SERIES[] = {15.26374029, 8.59318217, 2.89888914,  0.53821466,
                                  0.30584708,  0.14101284, 0.03170626,  0.02321359,
                                  -0.00038222, 0.00674729, -0.00127455, 0.00123045};

double plunge_torque_growth(double x) {
    return 1 + x * x *
                   plunge_chebyshev_sum(sizeof H_SERIES / sizeof *H_SERIES, H_SERIES,
                                        2 * x / LAST_TORQUE_X - 1);
}

/* The x^2 at which the plunge without spin has the same r/isco. */
static double depth_at(const plunge_hole *hole, double x) {
    return hole->c / plunge_schwarzschild()->c * x * x;
}

/* The torque would diverge at the horizon, but Teukolsky's source needs a smooth worldline. So this
 * comes to rest at LAST_TORQUE_X. */
double held_x(const plunge_hole *hole, double x) {
    const double depth = depth_at(hole, x), last = LAST_TORQUE_X * LAST_TORQUE_X;
    return sqrt(depth / pow(1 + pow(depth / last, 4), 0.25));
}

/* It levels off, since a retrograde plunge falls to nearly three times the depth of one without
 * spin. */
double quartic_shape(const plunge_hole *hole, double x) {
    const double depth = depth_at(hole, x);
    return depth * depth / (1 + depth * depth);
}
