#include "profile.h"

#include <plunge/complex.h>

#include <math.h>

double depth_at_radius(const plunge_hole *hole, double r) {
    return r > hole->isco ? -log(r / hole->isco) : plunge_hole_point(hole, r).T;
}

static double v_at(double r) {
    return sqrt(PLUNGE_FARTHEST_RADIUS / r);
}

void profile_move_to(profile *self, const plunge_hole *hole) {
    self->hole = *hole;
    self->outer_cell_depth = -depth_at_radius(hole, self->cells.outermost) / self->cells.outer;
}

plunge_status profile_init_around(profile *self, const plunge_hole *hole, profile_cells cells,
                                  size_t function_count, arena *memory, plunge_error *error) {
    *self = (profile){.cells = cells, .function_count = function_count};
    profile_move_to(self, hole);
    for (int j = 0; j < PROFILE_NODES; j++)
        self->basis.nodes[j] = (plunge_chebyshev_node(PROFILE_NODES, j) + 1) / 2;
    lagrange_init(&self->basis, PROFILE_NODES);
    self->powers = arena_alloc(memory, function_count, sizeof *self->powers);
    self->values = arena_alloc(memory, function_count * profile_cell_count(cells) * PROFILE_NODES,
                               sizeof *self->values);
    return memory->failed ? PLUNGE_NO_MEMORY(error) : PLUNGE_OK;
}

static double inner_span(profile_cells cells) {
    return cells.inner_clock == PLUNGE_CLOCK_T ? LAST_DEPTH : 1;
}

profile_node profile_node_of(const profile *self, size_t cell, int node) {
    const profile_cells cells = self->cells;
    const double past_isco = (double)cell - 1 - cells.outer + self->basis.nodes[node];
    if (cell == 0)
        return (profile_node){.region = FAR_AWAY, .coordinate = self->basis.nodes[node]};
    if (cell <= (size_t)cells.outer)
        return (profile_node){.region = OUTSIDE_ISCO, .coordinate = -past_isco / cells.outer};
    return (profile_node){.region = INSIDE_ISCO,
                          .coordinate = past_isco / cells.inner * inner_span(cells)};
}

/* One function in its three regions. `far` has no samples if the results lack it. */
typedef struct {
    profile_source source;
    plunge_circular_curve far, outside;
    plunge_curve inside;
} curves;

static double complex stored_form(const curves *of, plunge_estimate value, double r) {
    return CMPLX(value.re + of->source.error_factor * value.error, value.im) /
           pow(v_at(r), of->source.power);
}

/* One polynomial in v runs through the far samples, and on to v = 0. */
static double complex far_away(const curves *of, double outermost, double v) {
    if (of->far.count == 0)
        return stored_form(of, plunge_circular_curve_at(&of->outside, outermost), outermost);
    double minus_v[PLUNGE_FAR_RADII];
    for (size_t k = 0; k < PLUNGE_FAR_RADII; k++)
        minus_v[k] = -v_at(of->far.radii[k]);
    const plunge_stencil stencil = plunge_stencil_at(minus_v, PLUNGE_FAR_RADII, -v);
    double complex sum = 0;
    for (size_t k = 0; k < PLUNGE_FAR_RADII; k++) {
        const double *sample = of->far.values + (of->far.is_complex ? 2 * k : k);
        const plunge_estimate value = {.re = sample[0], .im = of->far.is_complex ? sample[1] : 0};
        sum += stencil.weights[k] * stored_form(of, value, of->far.radii[k]);
    }
    return sum;
}

static double complex value_at_node(const profile *self, const curves *of, profile_node node) {
    const plunge_hole *hole = &self->hole;
    if (node.region == FAR_AWAY)
        return far_away(of, self->cells.outermost, node.coordinate);
    if (node.region == OUTSIDE_ISCO) {
        const double r = hole->isco * pow(self->cells.outermost / hole->isco, node.coordinate);
        return stored_form(of, plunge_circular_curve_at(&of->outside, r), r);
    }
    const plunge_point point = plunge_point_at(self->cells.inner_clock, node.coordinate);
    const plunge_estimate value = {
        .re = plunge_curve_real(&of->inside, point),
        .im = plunge_curve_imag(&of->inside, point),
        .error = of->source.error_factor != 0 ? plunge_curve_error(&of->inside, point) : 0};
    return stored_form(of, value, plunge_hole_radius(hole, point));
}

static plunge_status find_curves(const profile *self, const plunge_results *results, curves *found,
                                 plunge_error *error) {
    const char *name = found->source.name;
    const plunge_name far = plunge_format_name("far_%s", name);
    if (plunge_results_find(results, far.text))
        PLUNGE_TRY(plunge_results_circular_curve(results, far.text, &found->far, error));
    PLUNGE_TRY(plunge_results_circular_curve(results, plunge_format_name("circular_%s", name).text,
                                             &found->outside, error));
    PLUNGE_TRY(plunge_results_curve(results, name, &found->inside, error));
    const plunge_circular_curve *outside = &found->outside;
    if ((found->far.count != 0 && found->far.count != PLUNGE_FAR_RADII) ||
        outside->radii[0] > self->hole.isco ||
        outside->radii[outside->count - 1] < self->cells.outermost ||
        !plunge_curve_covers(&found->inside, plunge_point_at(PLUNGE_CLOCK_T, LAST_DEPTH)))
        return PLUNGE_REFUSE(error, "%s does not cover the whole orbit", name);
    return PLUNGE_OK;
}

plunge_status profile_fill(profile *self, size_t function, const plunge_results *results,
                           profile_source source, plunge_error *error) {
    curves of = {.source = source};
    PLUNGE_TRY(find_curves(self, results, &of, error));
    self->powers[function] = self->powers[function + source.is_complex] = source.power;
    for (size_t cell = 0; cell < profile_cell_count(self->cells); cell++)
        for (int j = 0; j < PROFILE_NODES; j++) {
            const double complex value = value_at_node(self, &of, profile_node_of(self, cell, j));
            double *node =
                self->values + (cell * self->function_count + function) * PROFILE_NODES + j;
            node[0] = creal(value);
            if (source.is_complex)
                node[PROFILE_NODES] = cimag(value);
        }
    return PLUNGE_OK;
}

/* The whole part is the cell, and the rest is the share of it. */
INLINE double cells_passed(const profile *self, double depth, double r, double v) {
    const profile_cells cells = self->cells;
    const double outside = 1 + cells.outer + depth / self->outer_cell_depth;
    const double x2 = (self->hole.isco / r - 1) / self->hole.c, x = sqrt(x2 > 0 ? x2 : 0);
    const double by_T = cells.inner_clock == PLUNGE_CLOCK_T; /* 1 or 0 */
    const double inside =
        1 + cells.outer + cells.inner * (by_T * depth / LAST_DEPTH + (1 - by_T) * x);
    return v < 1 ? v : depth >= 0 ? inside : outside > 1 ? outside : 1;
}

ALSO_WITH_AVX2 static void locate(const profile *self, const double *depths, const double *radii,
                                  profile_places *restrict places) {
    const int count = places->count, last_cell = (int)profile_cell_count(self->cells) - 1;
    double shares[MOST_POINTS], (*v_to_the)[MOST_POINTS] = places->v_to_the;
    int cells[MOST_POINTS];
#pragma omp simd
    for (int j = 0; j < count; j++) {
        const double v = sqrt(PLUNGE_FARTHEST_RADIUS / radii[j]);
        const double passed = cells_passed(self, depths[j], radii[j], v);
        cells[j] = (int)(passed < last_cell ? passed : last_cell);
        shares[j] = passed - cells[j];
        v_to_the[0][j] = 1;
        v_to_the[1][j] = v;
#pragma GCC unroll 12
        for (int power = 2; power <= HIGHEST_POWER; power++)
            v_to_the[power][j] = v_to_the[power / 2][j] * v_to_the[(power + 1) / 2][j];
    }
    lagrange_weights_at_points(&self->basis, PROFILE_NODES, count, shares, places->weights);
    for (int j = 0; j < count; j++)
        places->cells[j] = self->values + cells[j] * self->function_count * PROFILE_NODES;
}

void profile_locate(const profile *self, int count, const double *depths, const double *radii,
                    profile_places *places) {
    places->count = count;
    places->powers = self->powers;
    locate(self, depths, radii, places);
}

/* The places come in order, so four of them mostly share a cell, and then make one vector. */
ALSO_WITH_AVX2 static void evaluate(const profile_places *places, size_t function,
                                    double *restrict values) {
    enum { VECTOR = 4 };
    const double *const *cells = places->cells,
                        *factors = places->v_to_the[places->powers[function]];
    for (int first = 0; first < places->count; first += VECTOR) {
        const int end = first + VECTOR;
        if (end <= places->count && cells[first] == cells[end - 1]) {
            const double *cell = cells[first] + function * PROFILE_NODES;
#pragma omp simd
            for (int j = first; j < end; j++)
                values[j] = factors[j] * weighted_sum_at(j, PROFILE_NODES, places->weights, cell);
        } else {
            for (int j = first; j < end && j < places->count; j++)
                values[j] = profile_value(places, j, function);
        }
    }
}

void profile_values(const profile_places *places, size_t function, double *values) {
    evaluate(places, function, values);
}
