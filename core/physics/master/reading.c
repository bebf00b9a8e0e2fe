/* What a module may read off a slice. */
#include "slice.h"

#include <plunge/interpolation.h>

#include <math.h>

const plunge_particle *plunge_slice_particle(const plunge_slice *slice) {
    return &slice->event.particle;
}

size_t plunge_slice_mode_count(const plunge_slice *slice) {
    return slice->mode_count;
}

static double complex unknown(const plunge_slice *slice, const slice_mode *mode, int index) {
    return chain_get(&mode->part->system, slice_solution(slice, mode), mode->index, index);
}

static double complex beside_particle(const plunge_slice *slice, const slice_mode *mode, int side) {
    return unknown(slice, mode, chain_junction(&mode->part->system)) +
           mode->part->forcing[mode->index].offset[side];
}

static double complex slope_beside_particle(const plunge_slice *slice, const slice_mode *mode,
                                            int side) {
    const mesh *grid = &slice->grid;
    const int node = chain_first_cell(grid->system, side) * grid->system->p;
    return unknown(slice, mode, node) / grid->J[node];
}

/* R at a node of a cell, less R(-1). */
static double complex rise(const plunge_slice *slice, const slice_mode *mode, int cell, int node) {
    const chain *system = &mode->part->system;
    return chain_dot(system, slice_solution(slice, mode), mode->index, cell,
                     system->integral + (size_t)node * system->p);
}

static double complex at_edge(const plunge_slice *slice, const slice_mode *mode, int side) {
    const chain *system = &mode->part->system;
    double complex R = beside_particle(slice, mode, side);
    for (int k = 0; k < system->cells[side]; k++)
        R += rise(slice, mode, chain_first_cell(system, side) + k, system->p - 1);
    return R;
}

plunge_reading plunge_slice_read(const plunge_slice *slice, size_t mode) {
    const slice_mode *own = &slice->modes[mode];
    const bool reaches_infinity = slice->grid.kind != PLUNGE_MESH_CAUSAL;
    return (plunge_reading){
        .harmonic = own->harmonic,
        .at_particle =
            (beside_particle(slice, own, OUTER) + beside_particle(slice, own, INNER)) / 2,
        .outer_slope = slope_beside_particle(slice, own, OUTER),
        .inner_slope = slope_beside_particle(slice, own, INNER),
        .at_infinity = reaches_infinity ? at_edge(slice, own, OUTER) : NAN,
        .at_horizon = reaches_infinity ? at_edge(slice, own, INNER) : NAN};
}

/* Returns R(+1). */
static double complex cell_spectrum(const plunge_slice *slice, const slice_mode *mode, int cell,
                                    double complex R, double *moduli) {
    const int p = mode->part->system.p;
    double parts[2][PLUNGE_MAX_NODES] = {{0}}, coefficients[2][PLUNGE_MAX_NODES];
    double complex value = R;
    for (int j = 0; j < p; j++) {
        value = R + rise(slice, mode, cell, j);
        parts[0][j] = creal(value);
        parts[1][j] = cimag(value);
    }
    for (int part = 0; part < 2; part++)
        plunge_chebyshev_coefficients(p, parts[part], coefficients[part]);
    for (int k = 0; k < p; k++)
        moduli[k] = hypot(coefficients[0][k], coefficients[1][k]);
    return value;
}

void plunge_slice_spectrum(const plunge_slice *slice, size_t mode, double *moduli) {
    const chain *system = slice->grid.system;
    for (int side = 0; side < SIDES; side++) {
        double complex R = beside_particle(slice, &slice->modes[mode], side);
        for (int k = 0; k < system->cells[side]; k++) {
            const int cell = chain_first_cell(system, side) + k;
            const size_t place = side == OUTER ? system->cells[OUTER] - 1 - k : cell;
            R = cell_spectrum(slice, &slice->modes[mode], cell, R, moduli + place * system->p);
        }
    }
}
