/* The source that the metric makes with itself, on one sphere.
 *
 * It is a product of two fields. On a grid in theta and phi that is one multiplication for all
 * modes at once. There everything is real, in the frame l, n, e2, e3, where m = (e2 + i
 * e3)/sqrt(2). Each SIMD lane is one theta. */
#ifndef CORE_PHYSICS_SECOND_ORDER_PRODUCT_H
#define CORE_PHYSICS_SECOND_ORDER_PRODUCT_H

#include "first_order.h"

/* In that frame only l and n swap when an index is raised. */
static inline int raised(int leg) {
    return leg < LEG_M ? partner(leg) : leg;
}

/* The first factor is summed over l with the shells' weights. */
enum { WEIGHTED, WHOLE, FACTORS };

/* The Ricci tensor's quadratic part is W^e;e + V, and the source is -2 r Sigma times that. These
 * are the modes of -2 Sigma times W^tau, W^r, and all the rest. They are finite at infinity. */
enum { SOURCE_OF_TAU, SOURCE_OF_R, SOURCE_REST, SOURCE_PARTS };

/* The frame's vectors and then its connection, as in frame.h. */
enum { GEOMETRY_SIZE = LEGS * COORDINATES + LEGS * LEGS * LEGS };

/* The nodes are shared out in so many pieces, which idle threads may take. */
enum { PRODUCT_PIECES = 4 };

typedef struct {
    const first_order *first;
    const mode_set *targets;
    int phi_count;
    double *cosines, *sines; /* of m phi, by phi and m */
    double *geometry;        /* by group of theta, radius, number and lane */
    /* The grid's harmonics, but for real fields. A stored component gives its real part, and in
     * place of a mirror image is -i times the harmonic of the imaginary part. */
    double *Y, *Y_theta;
    /* Room for psi and its derivatives, by phi, factor, component and lane; once for each piece. */
    double *factors;
    size_t factors_size;
} sphere_product;

plunge_status sphere_product_init(sphere_product *self, const first_order *first,
                                  const mode_set *targets, arena *memory, plunge_error *error);

/* Adds the share of one group of theta to a row of the targets for each part. */
typedef void product_kernel(const sphere_product *self, int group, int node, double *parts);
product_kernel multiply_on_sphere_portable, multiply_on_sphere_avx2, multiply_on_sphere_avx512;

#endif
