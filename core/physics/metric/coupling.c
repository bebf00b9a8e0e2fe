#include "coupling.h"

#include "core/common/clones.h"
#include "core/numerics/interpolation/lobatto.h"

#include <math.h>
#include <string.h>

/* The matrices are of order 1, so an entry that stays below this is a zero with its rounding. */
static const double NEGLIGIBLE = 1e-11;

/* The grid holds the product of two harmonics exactly, with this much more l for the matrices. */
enum { GRID_MARGIN = 4 };

enum { MOST_LANES = 8 };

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

/* Matrices that have all their entries, until drop_zeros. */
static lane_matrices *new_matrices(int count, size_t entry_size, arena *memory) {
    lane_matrices *all = arena_alloc(memory, count, sizeof *all);
    for (int k = 0; all && k < count; k++) {
        all[k].entries = arena_alloc(memory, MOST_ENTRIES, sizeof *all->entries);
        all[k].values = arena_alloc(memory, MOST_ENTRIES, entry_size * sizeof(double));
    }
    return memory->failed ? NULL : all;
}

static size_t number_of(matrix_entry one) {
    return ((size_t)one.to * COMPONENTS + one.from) * DERIVATIVES + one.by;
}

static matrix_entry entry_numbered(int number) {
    return (matrix_entry){.by = number % DERIVATIVES,
                          .from = number / DERIVATIVES % COMPONENTS,
                          .to = number / DERIVATIVES / COMPONENTS};
}

static void drop_zeros(lane_matrices *matrices, size_t entry_size) {
    for (int number = 0; number < MOST_ENTRIES; number++) {
        const double *values = matrices->values + number * entry_size;
        size_t zeros = 0;
        while (zeros < entry_size && fabs(values[zeros]) < NEGLIGIBLE)
            zeros++;
        if (zeros == entry_size)
            continue;
        memmove(matrices->values + matrices->count * entry_size, values,
                entry_size * sizeof *values);
        matrices->entries[matrices->count++] = entry_numbered(number);
    }
}

/* The request's rows at each group of angles, or NULL if there is no memory for them. */
static const lane_matrices *tabulate_on_grid(const table_radii *radii,
                                             const coupling_request *request, double gauge,
                                             arena *memory) {
    const sphere_grid *grid = request->grid;
    const size_t lanes = request->set->lanes, entry_size = 2 * lanes * radii->count;
    lane_matrices *on_grid = new_matrices(grid->groups, entry_size, memory);
    for (size_t angle = 0; on_grid && angle < grid->groups * lanes; angle++)
        for (int j = 0; grid->weights[angle] != 0 && j < radii->count; j++) {
            frame at;
            frame_at(request->hole->a, 1 / radii->rhos[j], acos(grid->cosines[angle]), &at);
            form rows[COMPONENTS];
            request->rows(&at, gauge, rows);
            double *place = on_grid[angle / lanes].values + 2 * lanes * j + angle % lanes;
            for (int number = 0; number < MOST_ENTRIES; number++, place += entry_size) {
                const matrix_entry one = entry_numbered(number);
                place[0] = creal(rows[one.to].of[one.by][one.from]);
                place[lanes] = cimag(rows[one.to].of[one.by][one.from]);
            }
        }
    for (int group = 0; on_grid && group < grid->groups; group++)
        drop_zeros(&on_grid[group], entry_size);
    return on_grid;
}

/* One mode at one group of angles, and its lane of its batch's matrix. */
typedef struct {
    size_t lanes, radii;
    int m;
    const double *weights, *Y, *Y_theta;
    double *own;
} projection;

/* Adds the integral of one entry between the mode's harmonics. Its values at one radius lie
 * `stride` after those at the last. */
static void project_entry(const projection *at, matrix_entry one, const double *values,
                          size_t stride) {
    const size_t lanes = at->lanes;
    const double *from = (one.by == BY_THETA ? at->Y_theta : at->Y) + one.from * lanes;
    double factors[MOST_LANES];
    for (size_t lane = 0; lane < lanes; lane++)
        factors[lane] =
            at->weights[lane] * share_of(one.to) * at->Y[one.to * lanes + lane] * from[lane];
    const matrix_entry stored = {one.by < BY_THETA ? one.by : BY_VALUE, stored_as(one.from),
                                 stored_as(one.to)};
    double *own = at->own + number_of(stored) * at->radii * 2 * lanes;
    for (size_t j = 0; j < at->radii; j++, values += stride, own += 2 * lanes) {
        double re = 0, im = 0;
        for (size_t lane = 0; lane < lanes; lane++) {
            re += factors[lane] * values[lane];
            im += factors[lane] * values[lanes + lane];
        }
        own[0] += one.by == BY_PHI ? -at->m * im : re;
        own[lanes] += one.by == BY_PHI ? at->m * re : im;
    }
}

static void project(const coupling *self, const coupling_request *request, int index, int group,
                    const lane_matrices *on_grid) {
    const metric_mode *mode = &request->set->modes[index];
    const sphere_grid *grid = request->grid;
    const size_t lanes = request->set->lanes, first = grid_place(request->set, group, index, 0);
    const projection at = {.lanes = lanes,
                           .radii = self->radii.count,
                           .m = mode->m,
                           .weights = grid->weights + group * lanes,
                           .Y = grid->Y + first,
                           .Y_theta = grid->Y_theta + first,
                           .own = self->own[mode->batch].values + mode->lane};
    for (int k = 0; k < on_grid->count; k++) {
        const matrix_entry one = on_grid->entries[k];
        if (stored_as(one.to) < mode->components && stored_as(one.from) < mode->components)
            project_entry(&at, one, on_grid->values + k * at.radii * 2 * lanes, 2 * lanes);
    }
    double polar[2 * MOST_LANES] = {0};
    for (size_t lane = 0; lane < lanes; lane++) {
        const double tilted = request->frequency * grid->cosines[group * lanes + lane];
        polar[lane] = -request->polar_inertia * tilted * tilted;
    }
    for (int k = 0; k < COMPONENTS; k++)
        project_entry(&at, (matrix_entry){BY_VALUE, k, k}, polar, 0);
}

ALSO_WITH_AVX2 static const double *
values_at_nodes(const coupling *self, const coupling_request *request, arena *memory) {
    const slice_mesh *mesh = request->still_mesh;
    const size_t slot = 2 * (size_t)request->set->lanes;
    size_t entries = 0;
    for (int group = 0; group < request->grid->groups; group++)
        entries += self->on_grid[group].count;
    double *all = arena_alloc(memory, mesh_nodes(mesh) * entries, slot * sizeof *all), *next = all;
    for (int node = 0; all && node < mesh_nodes(mesh); node++) {
        double weights[MOST_RADII];
        radii_weights(&self->radii, mesh->points[node].rho, weights);
        for (int group = 0; group < request->grid->groups; group++) {
            const double *values = self->on_grid[group].values;
            for (int entry = 0; entry < self->on_grid[group].count; entry++, next += slot)
                for (int j = 0; j < self->radii.count; j++, values += slot)
#pragma omp simd
                    for (size_t k = 0; k < slot; k++)
                        next[k] += weights[j] * values[k];
        }
    }
    return all;
}

plunge_status tabulate_coupling(coupling *self, const coupling_request *request, arena *memory,
                                plunge_error *error) {
    const mode_set *set = request->set;
    const coupling *lender = request->lender;
    *self =
        (coupling){.radii = choose_radii(request->hole), .polar_inertia = request->polar_inertia};
    const size_t entry_size = (size_t)self->radii.count * 2 * set->lanes;
    const lane_matrices *on_grid = lender && lender->on_grid
                                       ? lender->on_grid
                                       : tabulate_on_grid(&self->radii, request, 0, memory);
    self->own = new_matrices(set->batch_count, entry_size, memory);
    for (int k = 0; !memory->failed && k < set->count; k++) {
        const lane_matrices *rows =
            set->modes[k].l == 0 && request->gauge != 0
                ? tabulate_on_grid(&self->radii, request, request->gauge, memory)
                : on_grid;
        for (int group = 0; rows && group < request->grid->groups; group++)
            project(self, request, k, group, &rows[group]);
    }
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (int batch = 0; batch < set->batch_count; batch++)
        drop_zeros(&self->own[batch], entry_size);
    self->on_grid = request->hole->a != 0 ? on_grid : NULL;
    if (self->on_grid && request->still_mesh)
        self->at_nodes = lender ? lender->at_nodes : values_at_nodes(self, request, memory);
    return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}
