/* Applies the weak form of slice/weak_form.h, with the whole coupling between l. */
#include "rows.h"

/* v = dpsi/dchi and u = dpsi/dtau on one cell, as rows. */
typedef struct {
    double *v, *u;
} cell_slopes;

/* The coupling reads u up to REACH beyond its ends, with a factor of zero. The margin before it is
 * never written, and v follows it. */
INLINE cell_slopes find_slopes(const kerr_stage *stage, int cell, const double *psi) {
    const int p = stage->mesh->p;
    const size_t width = stage->modes->width, row = 2 * width, first = (size_t)cell * p * row;
    const node_terms *terms = stage->terms + (size_t)cell * p;
    const cell_slopes slopes = {.u = stage->scratch + SCRATCH_MARGIN,
                                .v = stage->scratch + SCRATCH_MARGIN + p * row};
    const complex_lanes sigma = in_all_lanes(stage->sigma);
    const double per_step = stage->per_step, *known = stage->known_psi + first;
    for (size_t block = 0; block < width; block += LANES) {
        complex_lanes values[PLUNGE_MAX_NODES], v[PLUNGE_MAX_NODES];
        for (int i = 0; i < p; i++)
            values[i] = load(psi + first + i * row + block, width);
        multiply(p, stage->mesh->derivative, p, 1, values, v);
        for (int i = 0; i < p; i++) {
            const size_t at = i * row + block;
            const complex_lanes dot =
                plus_product(scaled(-per_step, load(known + at, width)), sigma, values[i]);
            store(slopes.u + at, width, minus(dot, scaled(terms[i].w_per_J, v[i])));
            store(slopes.v + at, width, v[i]);
        }
    }
    return slopes;
}

/* The block's entries of a matrix in l, out to `reach` from the diagonal. */
typedef struct {
    lanes bands[BANDS];
} block_matrix;

INLINE block_matrix block_of(const l_matrix *matrix, size_t block) {
    block_matrix own;
    for (int band = 0; band < BANDS; band++)
        own.bands[band] = lanes_at(matrix->bands[band] + block);
    return own;
}

INLINE complex_lanes plus_coupled(complex_lanes sum, const block_matrix *matrix, int reach,
                                  const double *u, size_t width) {
    for (int d = -reach; d <= reach; d++)
        sum = plus_scaled(sum, matrix->bands[REACH + d], load(u + d, width));
    return sum;
}

/* P = M u + B dpsi/drho. For spin weight 0 the multipoles are two apart, so only neighbours couple.
 */
INLINE complex_lanes P_at(const node_terms *terms, const block_matrix *inertia,
                          bool has_spin_weight, cell_slopes slopes, size_t at, size_t width) {
    const complex_lanes on_equator = plus(scaled(terms->M, load(slopes.u + at, width)),
                                          scaled(terms->B_per_J, load(slopes.v + at, width)));
    return plus_coupled(on_equator, inertia, has_spin_weight ? 2 : 1, slopes.u + at, width);
}

INLINE void damp_ripple(const kerr_stage *stage, int cell, const double *u, complex_lanes *defect) {
    const slice_mesh *mesh = stage->mesh;
    const size_t width = stage->modes->width;
    complex_lanes ripple = real_lanes(0);
    for (int i = 0; i < mesh->p; i++)
        ripple = plus(ripple, scaled(stage->ripple[i], load(u + 2 * width * i, width)));
    ripple = scaled(ripple_damping(stage, cell), ripple);
    for (int i = 0; i < mesh->p; i++)
        defect[i] = minus(defect[i], scaled(stage->ripple[i], ripple));
}

INLINE void defect_of_block(const kerr_stage *stage, bool has_spin_weight, int cell, size_t block,
                            cell_slopes slopes, const double *psi, double *defect) {
    const int p = stage->mesh->p;
    const size_t width = stage->modes->width, row = 2 * width, first = (size_t)cell * p * row;
    const block_matrix inertia = block_of(&stage->modes->inertia, block),
                       twist = block_of(&stage->modes->twist, block);
    const lanes Lambda = lanes_at(stage->modes->Lambda + block);
    const complex_lanes sigma = in_all_lanes(stage->sigma);
    complex_lanes flux[PLUNGE_MAX_NODES], rest[PLUNGE_MAX_NODES], outflow[PLUNGE_MAX_NODES];
    for (int i = 0; i < p; i++) {
        const node_terms *terms = &stage->terms[cell * p + i];
        const size_t at = i * row + block;
        const complex_lanes value = load(psi + first + at, width), W_K = in_all_lanes(terms->W_K);
        const complex_lanes u = load(slopes.u + at, width), v = load(slopes.v + at, width);
        const complex_lanes P = P_at(terms, &inertia, has_spin_weight, slopes, at, width);
        flux[i] = minus_product(
            plus(minus(scaled(terms->W_w, P), scaled(terms->W_B, u)), scaled(terms->W_C_per_J, v)),
            W_K, value);
        complex_lanes unweighted = plus_scaled(times(sigma, P), Lambda, value);
        if (has_spin_weight) {
            const complex_lanes twisted =
                plus_coupled(real_lanes(0), &twist, 1, slopes.u + at, width);
            unweighted = (complex_lanes){unweighted.re - twisted.im, unweighted.im + twisted.re};
        }
        complex_lanes sum = scaled(stage->per_step, load(stage->known_momenta + first + at, width));
        sum = minus_product(minus_product(sum, in_all_lanes(terms->weight_G), u), W_K, v);
        rest[i] = minus(minus_product(sum, in_all_lanes(terms->weight_V), value),
                        scaled(terms->weight, unweighted));
    }
    if (stage->ripple)
        damp_ripple(stage, cell, slopes.u + block, rest);
    multiply(p, stage->mesh->derivative, 1, p, flux, outflow);
    for (int i = 0; i < p; i++)
        store(defect + first + i * row + block, width, minus(rest[i], outflow[i]));
}

static void find_defect(const kerr_stage *stage, const double *psi, double *defect) {
    for (int cell = 0; cell < stage->mesh->cells; cell++) {
        const cell_slopes slopes = find_slopes(stage, cell, psi);
        for (int block = 0; block < stage->modes->width; block += LANES)
            if (stage->modes->s == 0) /* each case is compiled apart */
                defect_of_block(stage, false, cell, block, slopes, psi, defect);
            else
                defect_of_block(stage, true, cell, block, slopes, psi, defect);
    }
}

static void find_momenta(const kerr_stage *stage, const double *psi, double *momenta) {
    const int p = stage->mesh->p;
    const size_t width = stage->modes->width, row = 2 * width;
    for (int cell = 0; cell < stage->mesh->cells; cell++) {
        const cell_slopes slopes = find_slopes(stage, cell, psi);
        const node_terms *terms = stage->terms + (size_t)cell * p;
        for (size_t block = 0; block < width; block += LANES) {
            const block_matrix inertia = block_of(&stage->modes->inertia, block);
            for (int i = 0; i < p; i++) {
                const size_t at = i * row + block;
                const complex_lanes P =
                    P_at(&terms[i], &inertia, stage->modes->s != 0, slopes, at, width);
                store(momenta + (size_t)cell * p * row + at, width, scaled(terms[i].weight, P));
            }
        }
    }
}

const kerr_kernels FOR_VARIANT(kerr_kernels) = {
    .name = VARIANT_NAME,
    .lanes = LANES,
    .find_defect = find_defect,
    .find_momenta = find_momenta,
    .factorize = FOR_VARIANT(kerr_factorize),
    .correct = FOR_VARIANT(kerr_correct),
};
