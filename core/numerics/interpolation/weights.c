/* Interpolation along a whole axis, as one weight for each of its nodes. */
#include <plunge/interpolation.h>

#include <math.h>

static bool lies_among(const double *nodes, size_t count, double point) {
    for (size_t k = 1; k < count; k++)
        if (!(nodes[k - 1] < nodes[k]))
            return false;
    return count > 0 && point >= nodes[0] && point <= nodes[count - 1];
}

bool plunge_polynomial_weights(const double *nodes, size_t count, double point, double *weights) {
    if (!lies_among(nodes, count, point))
        return false;
    for (size_t j = 0; j < count; j++) {
        /* Lagrange's product. Its exponent is kept apart, since on a long axis it would overflow on
         * the way. */
        double product = 1;
        int exponent = 0;
        for (size_t k = 0; k < count; k++) {
            int more = 0;
            if (k != j)
                product = frexp(product * ((point - nodes[k]) / (nodes[j] - nodes[k])), &more);
            exponent += more;
        }
        weights[j] = ldexp(product, exponent);
    }
    return true;
}

bool plunge_stencil_weights(const double *nodes, size_t count, double point, double *weights) {
    if (!lies_among(nodes, count, point))
        return false;
    const plunge_stencil stencil = plunge_stencil_at(nodes, count, point);
    for (size_t k = 0; k < count; k++)
        weights[k] = 0;
    for (size_t j = 0; j < stencil.count; j++)
        weights[stencil.first + j] = stencil.weights[j];
    return true;
}
