/* Preloaded, it stands in for a maths library that rounds differently. */
#include <math.h>

double pow(double x, double y) {
    return (double)(powl(x, y) * (x == floor(x) || y == floor(y) ? 1 : 1 + 2e-16L));
}
