/* The coordinates of the fast model's table, which its makers and its reader share. */
#include <plunge/inspiral.h>

#include <math.h>
#include <string.h>

void plunge_far_radii(double radii[PLUNGE_FAR_RADII]) {
    const double last_v = 0.1; /* v = sqrt(PLUNGE_FARTHEST_RADIUS/r) */
    for (int k = 0; k < PLUNGE_FAR_RADII; k++) {
        const double v = 1 - (1 - last_v) * (plunge_chebyshev_node(PLUNGE_FAR_RADII, k) + 1) / 2;
        radii[k] = PLUNGE_FARTHEST_RADIUS / (v * v);
    }
}

double plunge_signed_charge_share(double charge, double largest) {
    return charge / hypot(charge, largest);
}

double plunge_charge_share(double charge, double largest) {
    return charge == 0 ? 0 : charge * charge / (charge * charge + largest * largest);
}

double plunge_mass_ratio_of(double nu) {
    const double sum = 1 + sqrt(1 - 4 * nu);
    return 4 * nu / (sum * sum);
}

void plunge_spin_weights(const double *nodes, size_t count, double point, double *weights) {
    size_t first = 0, end = count;
    for (size_t k = 1; k + 1 < count; k++)
        if (nodes[k] == 0 && point < 0)
            end = k + 1;
        else if (nodes[k] == 0)
            first = k;
    memset(weights, 0, count * sizeof *weights);
    for (size_t j = first; j < end; j++) {
        double above = 1, below = 1;
        for (size_t k = first; k < end; k++) {
            above *= k == j ? 1 : point - nodes[k];
            below *= k == j ? 1 : nodes[j] - nodes[k];
        }
        weights[j] = above / below;
    }
}

plunge_array plunge_delay_array(const double *delays) {
    static const char *const AXES[] = {"spins_variant", "spins_nu", "spins_charge"};
    return (plunge_array){.size = sizeof(plunge_array),
                          .name = "spins_delay",
                          .units = "M",
                          .description = "time from the light ring to the peak, without spin",
                          .axis_count = 3,
                          .axes = AXES,
                          .values = delays};
}
