#include "chain.h"

#include "kernels.h"

#include <plunge/interpolation.h>

#include <gsl/gsl_sf_legendre.h>

/* The polynomial that acts on a cell's polynomials as a delta function at chi = 1. */
static double lift_at(int p, double chi) {
    double sum = 0;
    for (int j = 0; j < p; j++)
        sum += (j + 0.5) * gsl_sf_legendre_Pl(j, chi);
    return sum;
}

plunge_status chain_init(chain *system, arena *memory, const plunge_resolution *resolution,
                         int modes, plunge_simd simd, plunge_error *error) {
    const kernels *chosen = kernels_for(simd);
    if (!chosen)
        return PLUNGE_REFUSE(error, "this processor lacks the instructions asked for");
    const int p = resolution->nodes;
    *system = (chain){.kernels = chosen,
                      .p = p,
                      .cells = {resolution->outer_cells, resolution->inner_cells},
                      .modes = modes,
                      .blocks = (modes + chosen->lanes - 1) / chosen->lanes};
    system->m = arena_alloc(memory, (size_t)system->blocks * chosen->lanes, sizeof(double));
    system->transport = arena_alloc(memory, (size_t)p * p, sizeof(double));
    system->integral = arena_alloc(memory, (size_t)p * p, sizeof(double));
    system->lift = arena_alloc(memory, p, sizeof(double));
    system->c = arena_alloc(memory, chain_junction(system), sizeof(double));
    system->g = arena_alloc(memory, chain_junction(system), sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);

    plunge_chebyshev_integral(p, system->integral);
    plunge_chebyshev_derivative(p, system->transport);
    for (int i = 0; i < p; i++) {
        system->lift[i] = lift_at(p, plunge_chebyshev_node(p, i));
        for (int j = 0; j < p; j++)
            system->transport[i * p + j] *= -1;
        system->transport[i * p + p - 1] += system->lift[i];
    }
    return PLUNGE_OK;
}

static size_t block_length(const chain *system) {
    return (size_t)(chain_junction(system) + 1) * 2 * system->kernels->lanes;
}

size_t chain_length(const chain *system) {
    return system->blocks * block_length(system);
}

static size_t real_part_index(const chain *system, int mode, int unknown) {
    const int lanes = system->kernels->lanes;
    return mode / lanes * block_length(system) + (size_t)unknown * 2 * lanes + mode % lanes;
}

double complex chain_get(const chain *system, const double *y, int mode, int unknown) {
    const double *real = y + real_part_index(system, mode, unknown);
    return CMPLX(real[0], real[system->kernels->lanes]);
}

void chain_set(const chain *system, double *y, int mode, int unknown, double complex value) {
    double *real = y + real_part_index(system, mode, unknown);
    real[0] = creal(value);
    real[system->kernels->lanes] = cimag(value);
}

void chain_set_all(const chain *system, double *y, int unknown, double factor,
                   const double complex *values) {
    const int lanes = system->kernels->lanes;
    double *real = y + (size_t)unknown * 2 * lanes;
    for (int first = 0; first < system->modes; first += lanes, real += block_length(system))
        for (int lane = 0; lane < lanes && first + lane < system->modes; lane++) {
            real[lane] = factor * creal(values[first + lane]);
            real[lanes + lane] = factor * cimag(values[first + lane]);
        }
}

double complex chain_dot(const chain *system, const double *y, int mode, int cell,
                         const double *weights) {
    const size_t lanes = system->kernels->lanes;
    const double *real = y + real_part_index(system, mode, cell * system->p);
    double complex sum = 0;
    for (int j = 0; j < system->p; j++, real += 2 * lanes)
        sum += weights[j] * CMPLX(real[0], real[lanes]);
    return sum;
}
