/* The modes (l, m) that are solved together, and where their numbers lie.
 *
 * Modes of one parity fill the SIMD lanes of a *batch*. A *slot* is one component of a batch: a
 * real part for each lane, and then as many imaginary ones. A *row* is every slot at one node, and
 * a field is a row for each node. */
#ifndef CORE_PHYSICS_METRIC_MODES_H
#define CORE_PHYSICS_METRIC_MODES_H

#include "core/common/arena.h"
#include "core/physics/hole/harmonics.h"
#include "forms.h"

#include <plunge/text.h>

typedef struct {
    int l, m;
    int components; /* ODD_COMPONENTS or EVEN_COMPONENTS */
    int batch, lane;
    size_t offset; /* in a row, of the first component's real part */
    harmonic_at on_equator[COMPONENTS];
} metric_mode;

typedef struct {
    int components;
    size_t first_slot;
} metric_batch;

typedef struct {
    int lanes, count, batch_count;
    size_t row; /* its length in doubles */
    metric_mode *modes;
    metric_batch *batches;
    double *m, *Lambda; /* for each lane of each slot; Lambda is l (l + 1) - s^2 */
} mode_set;

plunge_status mode_set_init(mode_set *set, const plunge_lm *modes, int count, int lanes,
                            arena *memory, plunge_error *error);

/* A mirror image is stored as the component that it mirrors. */
static inline int stored_as(int component) {
    return component % EVEN_COMPONENTS;
}

/* A component and its mirror image each give half of a stored coefficient. */
static inline double share_of(int component) {
    return spin_weight(component) ? 0.5 : 1;
}

/* The function of theta that the stored coefficient multiplies, in any of the ten components. It is
 * zero if the mode lacks that component. */
harmonic_at mode_harmonic(const metric_mode *mode, int component, double cosine);

static inline size_t place_in_row(const mode_set *set, const metric_mode *mode, int component) {
    return mode->offset + 2 * (size_t)set->lanes * component;
}

/* In an array that has one real number for each lane of each slot. */
static inline size_t place_of_lane(const mode_set *set, const metric_mode *mode, int component) {
    return (set->batches[mode->batch].first_slot + component) * set->lanes + mode->lane;
}

static inline double complex mode_get(const mode_set *set, const metric_mode *mode,
                                      const double *row, int component) {
    const size_t at = place_in_row(set, mode, component);
    return CMPLX(row[at], row[at + set->lanes]);
}

static inline void mode_put(const mode_set *set, const metric_mode *mode, double *row,
                            int component, double complex value) {
    const size_t at = place_in_row(set, mode, component);
    row[at] = creal(value);
    row[at + set->lanes] = cimag(value);
}

static inline void mode_add(const mode_set *set, const metric_mode *mode, double *row,
                            int component, double complex value) {
    const size_t at = place_in_row(set, mode, component);
    row[at] += creal(value);
    row[at + set->lanes] += cimag(value);
}

/* The strain is r h_m_bar_m_bar at infinity, which is a field's first node. */
static inline double complex mode_strain(const mode_set *set, const metric_mode *mode,
                                         const double *psi) {
    return ((mode->l + mode->m) % 2 ? -1 : 1) * mode_get(set, mode, psi, H_MM);
}

/* Copies `size` numbers in rows to a saved form that does not depend on the lanes, or back. Returns
 * how many numbers that form has. `to` may be NULL. */
size_t copy_modes_saved(const mode_set *set, size_t size, const double *from, double *to,
                        bool saves);

#endif
