#include "system.h"

#include <stdlib.h>

enum { FREE_WAVE = 2 }; /* among the fields, after the two parities */

static double no_potential(int l, double sigma, const void *context) {
    (void)l, (void)sigma, (void)context;
    return 0;
}

/* One driven mode for each m of that parity and each layer. `starts` takes each target's first. */
static void add_driven(stress_system *self, int field, int l, int parity, int first_layer,
                       int last_layer, size_t *starts) {
    const size_t first = self->driven_count;
    for (int m = l - parity; m > 0; m -= 2) {
        starts[target_index(l, m)] = self->driven_count;
        for (int layer = first_layer; layer <= last_layer; layer++) {
            self->m[self->driven_count] = m;
            self->places[self->driven_count++] =
                target_index(l, m) * layer_count(&self->pairs.block) + layer;
        }
    }
    self->components[self->system.component_count++] =
        (plunge_component){&self->fields[field], l, self->m + first, self->driven_count - first};
}

/* M obeys the equation of a free wave that the particle sends out, so the solver takes it as one.
 */
static void add_components(stress_system *self, shell_block block) {
    for (int l = block.first; l <= block.last + block.l_max; l++)
        self->components[self->system.component_count++] =
            (plunge_component){&plunge_scalar_field, l};
    self->system.extended.first_driven = self->system.component_count;
    self->fields[FREE_WAVE] = (plunge_field){"flux", .potential = no_potential};
    const int extra = block.last_shell + 1;
    for (plunge_parity parity = PLUNGE_EVEN; parity <= PLUNGE_ODD; parity++) {
        self->fields[parity] = *plunge_gravity_field(parity);
        self->fields[parity].source = NULL;
        for (int l = 2; l <= block.l_max; l++) {
            const int top = block.last + l < extra ? block.last + l : block.last_shell;
            add_driven(self, parity, l, parity, block.first, top, self->first_shell);
            if (self->torque || parity == PLUNGE_EVEN)
                add_driven(self, self->torque ? (int)parity : FREE_WAVE, l, parity, extra, extra,
                           self->last_layer);
        }
    }
}

static void observe(const plunge_slice *slice, double *row, const void *context) {
    const stress_system *self = context;
    const size_t known = plunge_slice_mode_count(slice) - self->driven_count;
    const size_t layers = layer_count(&self->pairs.block);
    for (size_t k = 0; k < self->driven_count; k++) {
        const plunge_reading reading = plunge_slice_read(slice, known + k);
        const bool is_M = !self->torque && self->places[k] % layers == layers - 1;
        ((double complex *)row)[self->places[k]] =
            is_M ? reading.at_infinity : plunge_strain_amplitude(&reading);
    }
}

static pair_kernel *kernel_for(plunge_simd simd) {
#ifdef __x86_64__
    if (plunge_simd_lanes(simd) > 2)
        return plunge_simd_lanes(simd) == 8 ? pair_sums_avx512 : pair_sums_avx2;
#endif
    (void)simd;
    return pair_sums_portable;
}

plunge_status system_new(shell_block block, const plunge_curve *torque, plunge_solver solver,
                         stress_system **made, plunge_error *error) {
    stress_system *self = *made = calloc(1, sizeof *self);
    if (!self)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(pairs_init(&self->pairs, block, error));
    self->torque = torque;
    self->kernel = kernel_for(solver.simd);
    self->system = (plunge_system){.components = self->components,
                                   .solver = solver,
                                   .row_size = 2 * row_length(&block),
                                   .observe = observe,
                                   .context = self,
                                   .extended = {0, torque ? fill_divergence : fill_stress, self}};
    add_components(self, block);
    const size_t width = MOST_LANES * sizeof(double complex);
    self->scratch =
        aligned_alloc(width, width * (self->driven_count + QUANTITIES * scalar_count(&block)));
    self->by_scalar = calloc(2 * scalar_count(&block), sizeof(double complex));
    return self->scratch && self->by_scalar ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}

void system_free(stress_system *self) {
    if (!self)
        return;
    pairs_free(&self->pairs);
    free(self->scratch);
    free(self->by_scalar);
    free(self);
}
