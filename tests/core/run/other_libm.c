/* Preloaded, it stands in for a maths library that rounds differently. */
#include <math.h>

double sin(double x) {
    return (double)(sinl(x) * (1 + 2e-16L));
}

double pow(double x, double y) {
    return (double)(powl(x, y) * (y == floor(y) ? 1 : 1 + 2e-16L));
}
