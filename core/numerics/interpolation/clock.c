#include <plunge/clock.h>

#include <math.h>

plunge_point plunge_point_at(plunge_clock clock, double time) {
    if (clock == PLUNGE_CLOCK_T) {
        const double cosh_T = cosh(time);
        return (plunge_point){.x = tanh(time), .T = time, .w = 1 / (cosh_T * cosh_T)};
    }
    return (plunge_point){.x = time, .T = atanh(time), .w = (1 - time) * (1 + time)};
}
