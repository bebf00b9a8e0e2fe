#include "coupling.h"

#include "core/numerics/interpolation/lobatto.h"

#include <math.h>
#include <string.h>

/* The matrices are of order 1, so an entry that stays below this is a zero with its rounding. */
static const double NEGLIGIBLE = 1e-11;

/* The grid holds the product of two harmonics exactly, with this much more l for the matrices. */
enum { GRID_MARGIN = 4 };

plunge_status sphere_grid_init(sphere_grid *grid, const mode_set *set, arena *memory,
                               plunge_error *error) {
    int l_max = 0;
    for (int k = 0; k < set->count; k++)
        l_max = set->modes[k].l > l_max ? set->modes[k].l : l_max;
    const int lanes = set->lanes, count = (l_max + GRID_MARGIN + 1) / 2;
    grid->groups = (count + lanes - 1) / lanes;
    const size_t size = grid_place(set, grid->groups, 0, 0);
    grid->cosines = arena_alloc(memory, grid->groups, lanes * sizeof(double));
    grid->weights = arena_alloc(memory, grid->groups, lanes * sizeof(double));
    grid->Y = arena_alloc(memory, size, sizeof(double));
    grid->Y_theta = arena_alloc(memory, size, sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    gauss_rule_half(2 * count, grid->cosines, grid->weights);
    for (int j = 0; j < count; j++) {
        grid->weights[j] *= 4 * PLUNGE_PI;
        for (int k = 0; k < set->count; k++)
            for (int component = 0; component < COMPONENTS; component++) {
                const harmonic_at Y = mode_harmonic(&set->modes[k], component, grid->cosines[j]);
                const size_t at = grid_place(set, j / lanes, k, component) + j % lanes;
                grid->Y[at] = Y.value;
                grid->Y_theta[at] = Y.slope;
            }
    }
    return PLUNGE_OK;
}

/* One lane of a matrix that still has all its entries. */
typedef struct {
    double *first;
    size_t lanes, radius_count;
} matrix_lane;

static void add_entry(matrix_lane matrix, int by, int from, int to, double complex value) {
    const size_t entry = ((size_t)to * COMPONENTS + from) * BY_PHI + by;
    double *at = matrix.first + entry * matrix.radius_count * 2 * matrix.lanes;
    at[0] += creal(value);
    at[matrix.lanes] += cimag(value);
}

static matrix_lane lane_of(const coupling *self, const lane_matrices *matrices, size_t lanes,
                           int lane, int radius) {
    return (matrix_lane){matrices->values + 2 * lanes * radius + lane, lanes, self->radii.count};
}

/* Adds one angle's share of the integral of a mode's harmonics against the rows. */
static void project(const coupling_request *request, int mode, int angle, const form *rows,
                    matrix_lane matrix) {
    const mode_set *set = request->set;
    const size_t lanes = set->lanes;
    const size_t first = grid_place(set, angle / set->lanes, mode, 0) + angle % lanes;
    const double *Y = request->grid->Y + first, *Y_theta = request->grid->Y_theta + first;
    const double m = set->modes[mode].m;
    for (int to = 0; to < COMPONENTS; to++) {
        const double test = request->grid->weights[angle] * Y[to * lanes] * share_of(to);
        for (int from = 0; test != 0 && from < COMPONENTS; from++) {
            const double complex(*row)[COMPONENTS] = rows[to].of;
            const double value = test * Y[from * lanes];
            const double complex turning =
                m * CMPLX(-cimag(row[BY_PHI][from]), creal(row[BY_PHI][from]));
            add_entry(matrix, BY_VALUE, stored_as(from), stored_as(to),
                      value * (row[BY_VALUE][from] + turning) +
                          test * Y_theta[from * lanes] * row[BY_THETA][from]);
            for (int by = BY_TAU; by <= BY_RHO; by++)
                add_entry(matrix, by, stored_as(from), stored_as(to), value * row[by][from]);
        }
    }
}

static void keep_on_grid(int m, const form *rows, matrix_lane matrix) {
    for (int to = 0; to < COMPONENTS; to++)
        for (int from = 0; from < COMPONENTS; from++) {
            add_entry(matrix, BY_VALUE, from, to, I * m * rows[to].of[BY_PHI][from]);
            for (int by = 0; by < BY_PHI; by++)
                add_entry(matrix, by, from, to, rows[to].of[by][from]);
        }
}

static void add_point(coupling *self, const coupling_request *request, int radius, int angle) {
    const mode_set *set = request->set;
    const double a = request->hole->a, cosine = request->grid->cosines[angle];
    frame at;
    frame_at(a, 1 / self->radii.rhos[radius], acos(cosine), &at);
    form rows[COMPONENTS], monopole_rows[COMPONENTS];
    request->rows(&at, 0, rows);
    for (int k = 0; k < COMPONENTS; k++)
        rows[k].of[BY_VALUE][k] -= pow(a * cosine * request->frequency, 2);
    for (int k = 0; k < set->count; k++) {
        const metric_mode *mode = &set->modes[k];
        const bool has_gauge = mode->l == 0 && request->gauge != 0;
        if (has_gauge)
            request->rows(&at, request->gauge, monopole_rows);
        project(request, k, angle, has_gauge ? monopole_rows : rows,
                lane_of(self, &self->own[mode->batch], set->lanes, mode->lane, radius));
    }
    if (self->on_grid)
        keep_on_grid(set->modes->m, rows,
                     lane_of(self, &self->on_grid[angle / set->lanes], set->lanes,
                             angle % set->lanes, radius));
}

static void drop_zeros(lane_matrices *matrices, size_t entry_size) {
    for (int entry = 0; entry < MOST_ENTRIES; entry++) {
        const double *values = matrices->values + entry * entry_size;
        bool is_zero = true;
        for (size_t k = 0; k < entry_size; k++)
            is_zero &= fabs(values[k]) < NEGLIGIBLE;
        if (is_zero)
            continue;
        memmove(matrices->values + matrices->count * entry_size, values,
                entry_size * sizeof *values);
        matrices->entries[matrices->count++] = (matrix_entry){.by = entry % BY_PHI,
                                                              .from = entry / BY_PHI % COMPONENTS,
                                                              .to = entry / BY_PHI / COMPONENTS};
    }
}

plunge_status tabulate_coupling(coupling *self, const coupling_request *request, arena *memory,
                                plunge_error *error) {
    const mode_set *set = request->set;
    const bool has_spin = request->hole->a != 0;
    self->radii = choose_radii(request->hole);
    const int count = set->batch_count + (has_spin ? request->grid->groups : 0);
    const size_t entry_size = (size_t)self->radii.count * 2 * set->lanes;
    lane_matrices *all = self->own = arena_alloc(memory, count, sizeof *all);
    if (!all)
        return PLUNGE_NO_MEMORY(error);
    for (int k = 0; k < count; k++) {
        all[k].entries = arena_alloc(memory, MOST_ENTRIES, sizeof *all->entries);
        all[k].values = arena_alloc(memory, MOST_ENTRIES, entry_size * sizeof(double));
    }
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    self->on_grid = has_spin ? all + set->batch_count : NULL;
    for (int radius = 0; radius < self->radii.count; radius++)
        for (int angle = 0; angle < request->grid->groups * set->lanes; angle++)
            if (request->grid->weights[angle] != 0)
                add_point(self, request, radius, angle);
    for (int k = 0; k < count; k++)
        drop_zeros(&all[k], entry_size);
    return PLUNGE_OK;
}
