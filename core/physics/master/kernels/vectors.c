/* The chain's operations on whole vectors, and the table of this instruction set's kernels. */
#include "batched.h"

/* Q' of one cell but for the shift. Returns R(+1). */
INLINE complex_lanes apply_cell(const chain *system, int cell, complex_lanes R, complex_lanes F,
                                const complex_lanes *Q, complex_lanes *result) {
    const int p = system->p;
    const double *c = system->c + (size_t)cell * p, *g = system->g + (size_t)cell * p;
    complex_lanes flux[PLUNGE_MAX_NODES], rise[PLUNGE_MAX_NODES];
    for (int i = 0; i < p; i++)
        flux[i] = scaled(c[i], Q[i]);
    multiply(p, system->transport, p, 1, flux, result);
    multiply(p, system->integral, p, 1, Q, rise);
    for (int i = 0; i < p; i++)
        result[i] =
            minus(plus(result[i], scaled(g[i], plus(R, rise[i]))), scaled(system->lift[i], F));
    return plus(R, rise[p - 1]);
}

static void apply_block(const chain *system, lanes m, const complex_lanes *y,
                        complex_lanes *result) {
    const int p = system->p, junction = chain_junction(system);
    result[junction] = real_lanes(0);
    for (int side = 0; side < SIDES; side++) {
        const int first = chain_first_cell(system, side), end = first + system->cells[side];
        complex_lanes R = y[junction];
        for (int cell = first; cell < end; cell++) {
            const int here = cell * p, next = here + p;
            const complex_lanes F =
                cell + 1 < end ? scaled(system->c[next], y[next]) : real_lanes(0);
            R = apply_cell(system, cell, R, F, y + here, result + here);
        }
        const int beside = first * p;
        result[junction] = minus(result[junction], scaled(system->c[beside], y[beside]));
    }
    const lanes shift = system->phi_rate * m;
    for (int i = 0; i <= junction; i++)
        result[i] = (complex_lanes){result[i].re - shift * y[i].im, result[i].im + shift * y[i].re};
}

static void apply(const chain *system, const double *y, double *result) {
    const size_t unknowns = chain_junction(system) + 1;
    for (int block = 0; block < system->blocks; block++)
        apply_block(system, ((const lanes *)system->m)[block],
                    (const complex_lanes *)y + block * unknowns,
                    (complex_lanes *)result + block * unknowns);
}

static void force_block(const chain *system, const chain_forcing *forcing, int modes, double factor,
                        complex_lanes *y) {
    complex_lanes *junction = y + chain_junction(system), offsets[SIDES] = {0};
    bool has_jump = false;
    for (int lane = 0; lane < modes; lane++) {
        junction->re[lane] += factor * creal(forcing[lane].junction);
        junction->im[lane] += factor * cimag(forcing[lane].junction);
        for (int side = 0; side < SIDES; side++) {
            offsets[side].re[lane] = factor * creal(forcing[lane].offset[side]);
            offsets[side].im[lane] = factor * cimag(forcing[lane].offset[side]);
            has_jump |= forcing[lane].offset[side] != 0;
        }
    }
    const double *g = system->g;
    for (int side = 0; has_jump && side < SIDES; side++)
        for (int nodes = system->cells[side] * system->p; nodes > 0; nodes--, y++)
            *y = plus(*y, scaled(*g++, offsets[side]));
}

static void add_forcing(const chain *system, const chain_forcing *forcing, double factor,
                        double *y) {
    const size_t unknowns = chain_junction(system) + 1;
    for (int block = 0, left = system->modes; left > 0; block++, left -= LANES)
        force_block(system, forcing + block * LANES, left < LANES ? left : LANES, factor,
                    (complex_lanes *)y + block * unknowns);
}

/* Moves both sums on to the cell's far edge. */
INLINE void sample_cell(const chain *system, int cell, const complex_lanes *Q,
                        complex_lanes *edge_R, complex_lanes *edge_sum, int modes,
                        plunge_sample *samples, size_t stride) {
    const int p = system->p;
    complex_lanes R[PLUNGE_MAX_NODES], gR[PLUNGE_MAX_NODES], sums[PLUNGE_MAX_NODES];
    multiply(p, system->integral, p, 1, Q, R);
    for (int i = 0; i < p; i++) {
        R[i] = plus(R[i], *edge_R);
        gR[i] = scaled(system->g[cell * p + i], R[i]);
    }
    multiply(p, system->integral, p, 1, gR, sums);
    for (int i = 0; i < p; i++, samples += stride) {
        sums[i] = plus(sums[i], *edge_sum);
        for (int k = 0; k < modes; k++)
            samples[k] = (plunge_sample){.psi = CMPLX(R[i].re[k], R[i].im[k]),
                                         .slope = CMPLX(Q[i].re[k], Q[i].im[k]),
                                         .across = CMPLX(sums[i].re[k], sums[i].im[k])};
    }
    *edge_R = R[p - 1];
    *edge_sum = sums[p - 1];
}

static void sample(const chain *system, const chain_forcing *forcing, const double *y,
                   plunge_sample *samples, size_t stride) {
    const size_t junction = chain_junction(system), p = system->p;
    const complex_lanes *block = (const complex_lanes *)y;
    for (int first = 0; first < system->modes; first += LANES, block += junction + 1)
        for (int side = 0; side < SIDES; side++) {
            const int modes = system->modes - first < LANES ? system->modes - first : LANES;
            complex_lanes R = block[junction], sum = real_lanes(0);
            for (int lane = 0; lane < modes; lane++) {
                R.re[lane] += creal(forcing[first + lane].offset[side]);
                R.im[lane] += cimag(forcing[first + lane].offset[side]);
            }
            for (int k = 0, cell = chain_first_cell(system, side); k < system->cells[side];
                 k++, cell++)
                sample_cell(system, cell, block + cell * p, &R, &sum, modes,
                            samples + cell * p * stride + first, stride);
        }
}

const kernels FOR_VARIANT(kernels) = {
    .name = VARIANT_NAME,
    .lanes = LANES,
    .apply = apply,
    .add_forcing = add_forcing,
    .sample = sample,
    .workspace_size = FOR_VARIANT(batched_workspace_size),
    .prepare = FOR_VARIANT(batched_prepare),
    .solve = FOR_VARIANT(batched_solve),
};
