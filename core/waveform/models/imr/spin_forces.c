#include "spin_forces.h"

#include "core/common/clones.h"

#include <math.h>
#include <string.h>

enum { REGIONS = INSIDE_ISCO + 1 };

/* Every waveform sums these cells over the spins, so there are no more than nine digits of gravity
 * and the scalar force need. A user's force gets more outside the ISCO. */
enum { OUTER_CELLS = 14, INNER_CELLS = 8 };

static const char *const SLOPE_NAMES[SPIN_SLOPES] = {
    [F_R_PER_MIXED] = "imr_f_r_per_mixed_spin",
    [EXPONENT_PER_MIXED] = "imr_exponent_per_mixed_spin",
    [EXPONENT_PER_SUM] = "imr_exponent_per_spin_sum",
    [EXPONENT_PER_PRODUCT] = "imr_exponent_per_spin_product",
    [F_R_THIRD_PER_MIXED] = "imr_f_r_third_per_mixed_spin",
    [THIRD_PER_MIXED] = "imr_exponent_third_per_mixed_spin",
    [F_R_THIRD_PER_SQUARE] = "imr_f_r_third_per_mixed_square",
    [THIRD_PER_SQUARE] = "imr_exponent_third_per_mixed_square"};

/* A function has an array for each region, along the spin and these. */
static const char *const AXES[REGIONS] = {
    [FAR_AWAY] = "spins_far", [OUTSIDE_ISCO] = "spins_circular", [INSIDE_ISCO] = "spins_T"};
static const char *const PREFIXES[REGIONS] = {
    [FAR_AWAY] = "spins_far_", [OUTSIDE_ISCO] = "spins_circular_", [INSIDE_ISCO] = "spins_"};

/* What the loading of every function shares. */
typedef struct {
    const plunge_variable *axes[REGIONS];
    plunge_stencil *stencils; /* for each node of the profile, in its region's samples */
    double *v[REGIONS];       /* of each sample, spin after spin */
    double *scaled[REGIONS];  /* room for the samples of one spin */
} sample_map;

static double radius_of_sample(const plunge_hole *hole, double outermost, profile_region region,
                               double coordinate) {
    if (region == FAR_AWAY)
        return coordinate;
    if (region == OUTSIDE_ISCO)
        return hole->isco * pow(outermost / hole->isco, coordinate);
    return plunge_hole_radius(hole, plunge_point_at(PLUNGE_CLOCK_T, coordinate));
}

static plunge_stencil stencil_of(const sample_map *map, profile_node node) {
    const plunge_variable *axis = map->axes[node.region];
    if (node.region == OUTSIDE_ISCO)
        return plunge_stencil_at(axis->values, axis->length, node.coordinate);
    if (node.region == INSIDE_ISCO)
        return plunge_stencil_at(axis->values, axis->length,
                                 fmin(atanh(node.coordinate), axis->values[axis->length - 1]));
    double minus_v[PLUNGE_FAR_RADII];
    for (size_t k = 0; k < axis->length; k++)
        minus_v[k] = -map->v[FAR_AWAY][k];
    return plunge_stencil_at(minus_v, axis->length, -node.coordinate);
}

static plunge_status map_samples(const profile *cells, const plunge_results *results,
                                 sample_map *map, arena *memory, plunge_error *error) {
    const plunge_variable *spins = plunge_results_find(results, "spins_spin");
    const size_t node_count = profile_cell_count(cells->cells) * PROFILE_NODES;
    map->stencils = arena_alloc(memory, node_count, sizeof *map->stencils);
    for (int region = 0; region < REGIONS; region++) {
        const plunge_variable *axis = map->axes[region] =
            plunge_results_find(results, AXES[region]);
        if (!axis || axis->length < 2 || (region == FAR_AWAY && axis->length > PLUNGE_FAR_RADII))
            return PLUNGE_REFUSE(error, "%s is missing, or has the wrong shape", AXES[region]);
        map->v[region] = arena_alloc(memory, spins->length * axis->length, sizeof(double));
        map->scaled[region] = arena_alloc(memory, axis->length, sizeof(double));
        if (memory->failed)
            return PLUNGE_NO_MEMORY(error);
        for (size_t spin = 0; spin < spins->length; spin++) {
            plunge_hole hole = PLUNGE_HOLE_INIT;
            PLUNGE_TRY(plunge_hole_with_spin(spins->values[spin], &hole, error));
            for (size_t k = 0; k < axis->length; k++)
                map->v[region][spin * axis->length + k] =
                    sqrt(PLUNGE_FARTHEST_RADIUS /
                         radius_of_sample(&hole, cells->cells.outermost, region, axis->values[k]));
        }
    }
    for (size_t k = 0; k < node_count; k++)
        map->stencils[k] =
            stencil_of(map, profile_node_of(cells, k / PROFILE_NODES, (int)(k % PROFILE_NODES)));
    return PLUNGE_OK;
}

/* The samples of one spin, over their power of v. A function without far samples goes on as that
 * power. */
static void scale_samples(const sample_map *map, const double *const *arrays, size_t spin,
                          int power) {
    double *const *scaled = map->scaled;
    for (int region = REGIONS - 1; region >= 0; region--) {
        const size_t count = map->axes[region]->length;
        for (size_t k = 0; k < count; k++) {
            double factor = 1;
            for (int n = 0; n < power; n++)
                factor *= map->v[region][spin * count + k];
            scaled[region][k] = arrays[region]
                                    ? arrays[region][spin * count + k] / factor
                                    : scaled[OUTSIDE_ISCO][map->axes[OUTSIDE_ISCO]->length - 1];
        }
    }
}

static plunge_status fill_function(spin_forces *self, const plunge_results *results,
                                   const sample_map *map, size_t function, const char *name,
                                   plunge_error *error) {
    const profile *cells = &self->blank.functions;
    const double *arrays[REGIONS] = {NULL};
    for (int region = 0; region < REGIONS; region++) {
        const plunge_name whole = plunge_format_name("%s%s", PREFIXES[region], name);
        const plunge_array *array = plunge_results_find_array(results, whole.text);
        if (array && array->axis_count == 2 && !array->is_complex &&
            strcmp(array->axes[0], "spins_spin") == 0 && strcmp(array->axes[1], AXES[region]) == 0)
            arrays[region] = array->values;
        if (!arrays[region] && (array || region != FAR_AWAY))
            return PLUNGE_REFUSE(error, "%s is missing, or has the wrong shape", whole.text);
    }
    for (size_t spin = 0; spin < self->spin_count; spin++) {
        scale_samples(map, arrays, spin, cells->powers[function]);
        for (size_t cell = 0; cell < profile_cell_count(cells->cells); cell++) {
            const double *samples = map->scaled[profile_node_of(cells, cell, 0).region];
            double *values = self->values + spin * self->value_count +
                             (cell * cells->function_count + function) * PROFILE_NODES;
            for (size_t j = 0; j < PROFILE_NODES; j++)
                values[j] =
                    plunge_stencil_apply(&map->stencils[cell * PROFILE_NODES + j], samples, 1);
        }
    }
    return PLUNGE_OK;
}

static plunge_status fill_functions(spin_forces *self, const plunge_results *results,
                                    arena *scratch, plunge_error *error) {
    const force_model *forces = &self->blank;
    int *powers = forces->functions.powers;
    const size_t first_slope = forces_function_count(forces);
    sample_map map = {0};
    PLUNGE_TRY(map_samples(&forces->functions, results, &map, scratch, error));
    for (size_t k = 0; k < first_slope; k++) {
        const plunge_name name = forces_variable(forces, k, &powers[k]);
        if (forces_use(forces, k))
            PLUNGE_TRY(fill_function(self, results, &map, k, name.text, error));
    }
    powers[first_slope + F_R_PER_MIXED] = powers[first_slope + F_R_THIRD_PER_MIXED] =
        powers[first_slope + F_R_THIRD_PER_SQUARE] = powers[FORCE_F_R_SECOND];
    for (size_t k = 0; forces->gr_order == 2 && k < SPIN_SLOPES; k++)
        if (k < F_R_THIRD_PER_MIXED || forces->has_own_second_order)
            PLUNGE_TRY(fill_function(self, results, &map, first_slope + k, SLOPE_NAMES[k], error));
    if (self->has_g_slope)
        PLUNGE_TRY(fill_function(self, results, &map, first_slope + LOG_G_PER_SPIN,
                                 "imr_log_g_per_spin", error));
    return PLUNGE_OK;
}

plunge_status spin_forces_load(spin_forces *self, const plunge_results *results, int gr_order,
                               arena *memory, plunge_error *error) {
    force_model *forces = &self->blank;
    PLUNGE_TRY(forces_read_terms(forces, results, gr_order, memory, error));
    forces->reaches_far = plunge_results_find_array(results, "spins_far_imr_g") &&
                          forces->start_radius == PLUNGE_FARTHEST_RADIUS;
    forces->has_own_second_order = plunge_results_find_array(results, "spins_imr_g_mended");
    forces->fineness = forces_fineness(results, AXES[OUTSIDE_ISCO]);
    profile_cells cells = forces_cells(results, forces->fineness);
    cells.outer = forces->may_be_rough ? cells.outer : OUTER_CELLS;
    cells.inner = INNER_CELLS;
    cells.inner_clock = PLUNGE_CLOCK_X;
    self->spin_count = plunge_results_find(results, "spins_spin")->length;
    self->has_g_slope = plunge_results_find_array(results, "spins_imr_log_g_per_spin") != NULL;
    PLUNGE_TRY(profile_init_around(&forces->functions, plunge_schwarzschild(), cells,
                                   forces_function_count(forces) + SPIN_SLOPES + self->has_g_slope,
                                   memory, error));
    self->value_count =
        profile_cell_count(cells) * forces->functions.function_count * PROFILE_NODES;
    if (!(self->values = arena_alloc(memory, self->spin_count * self->value_count, sizeof(double))))
        return PLUNGE_NO_MEMORY(error);
    arena scratch = {0};
    const plunge_status status = fill_functions(self, results, &scratch, error);
    arena_free(&scratch);
    return status;
}

ALSO_WITH_WIDE_VECTORS static void sum_spins(const spin_forces *self, const double *weights,
                                             double *restrict sums) {
    const size_t count = self->value_count;
    memset(sums, 0, count * sizeof *sums);
    for (size_t spin = 0; spin < self->spin_count; spin++) {
        const double weight = weights[spin], *values = self->values + spin * count;
        for (size_t k = 0; k < (weight == 0 ? 0 : count); k++)
            sums[k] += weight * values[k];
    }
}

/* The stored functions are for two bodies with the hole's spin. */
void spin_forces_at(const spin_forces *self, binary_spins spins, double *room,
                    force_model *forces) {
    *forces = self->blank;
    profile *functions = &forces->functions;
    profile_move_to(functions, spins.hole);
    sum_spins(self, spins.weights, functions->values = room);
    const double a = spins.hole->a, chi1 = spins.chi1, chi2 = spins.chi2;
    const double mixed = spins.X1 * chi2 + (1 - spins.X1) * chi1 - a, sum = chi1 + chi2 - 2 * a,
                 product = chi1 * chi2 - a * a;
    for (size_t cell = 0; cell < profile_cell_count(functions->cells); cell++) {
        double(*own)[PROFILE_NODES] =
            (double(*)[PROFILE_NODES])room + cell * functions->function_count;
        double(*slopes)[PROFILE_NODES] = own + forces_function_count(forces);
        for (size_t j = 0; j < PROFILE_NODES; j++) {
            const double exponent = mixed * slopes[EXPONENT_PER_MIXED][j] +
                                    sum * slopes[EXPONENT_PER_SUM][j] +
                                    product * slopes[EXPONENT_PER_PRODUCT][j];
            own[FORCE_F_R_SECOND][j] += mixed * slopes[F_R_PER_MIXED][j];
            own[FORCE_SPIN_EXPONENT][j] += exponent;
            own[FORCE_F_R_THIRD][j] +=
                mixed * (slopes[F_R_THIRD_PER_MIXED][j] + mixed * slopes[F_R_THIRD_PER_SQUARE][j]);
            own[FORCE_EXPONENT_THIRD][j] +=
                mixed * (slopes[THIRD_PER_MIXED][j] + mixed * slopes[THIRD_PER_SQUARE][j]);
            if (cell == 1 + (size_t)functions->cells.outer && j == 0)
                forces->unequal_spins_exponent = exponent;
        }
        for (size_t j = 0; spins.beyond_table != 0 && j < PROFILE_NODES; j++) {
            const double factor = exp(spins.beyond_table * slopes[LOG_G_PER_SPIN][j]);
            own[FORCE_G][j] *= factor;
            own[FORCE_G_SECOND][j] *= factor;
        }
    }
}
