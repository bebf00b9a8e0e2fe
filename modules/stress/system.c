/* Sets up the fields that one item evolves together, and reads H off them. */
#include "system.h"

#include <stdlib.h>

enum { FREE_WAVE = 2 }; /* among the fields, after the two parities */

static double no_potential(int l, double sigma, const void *context) {
    (void)l, (void)sigma, (void)context;
    return 0;
}

/* Whether this block adds to that part through that field. The flux term obeys the same equation
 * as a free wave that the particle sends out, so the solver takes it as one. */
static bool drives(const stress_system *self, int field, int l, int part) {
    const shell_block *block = &self->pairs.block;
    const int extra = part - block->last_shell - 1; /* negative for a shell */
    if (extra < 0)
        return field != FREE_WAVE && part >= block->first && part <= block->last + l;
    if (self->torque)
        return field != FREE_WAVE && extra == FLUX;
    if (extra == FLUX)
        return field == FREE_WAVE;
    /* The leading pair lies in the first block. */
    return block->first == 0 && (field == FREE_WAVE) == (extra == LEADING_PAIR_FLUX);
}

/* One driven mode for each m of that parity, and each part. */
static void add_driven(stress_system *self, int field, int l) {
    const size_t first = self->driven_count, parts = part_count(&self->pairs.block);
    for (int m = l - (field == PLUNGE_ODD); m > 0; m -= 2)
        for (size_t part = 0; part < parts; part++)
            if (drives(self, field, l, (int)part)) {
                const size_t mode = plunge_mode_index(PLUNGE_WITHOUT_M0, l, m);
                self->pairs.driven[mode][part] = self->driven_count;
                self->m[self->driven_count] = m;
                self->places[self->driven_count++] = mode * parts + part;
            }
    if (self->driven_count > first)
        self->components[self->system.component_count++] =
            (plunge_component){.field = &self->fields[field],
                               .l = l,
                               .m = self->m + first,
                               .m_count = self->driven_count - first};
}

static void add_components(stress_system *self, shell_block block) {
    for (int l = block.first; l <= block.last + block.l_max; l++)
        self->components[self->system.component_count++] =
            (plunge_component){.field = &plunge_scalar_field, .l = l};
    self->system.extended.first_driven = self->system.component_count;
    for (int field = PLUNGE_EVEN; field <= FREE_WAVE; field++) {
        self->fields[field] = field == FREE_WAVE
                                  ? (plunge_field){.name = "flux", .potential = no_potential}
                                  : *plunge_gravity_field(field);
        self->fields[field].source = NULL;
        for (int l = 2; l <= block.l_max; l++)
            add_driven(self, field, l);
    }
}

static void observe(const plunge_slice *slice, double *row, const void *context) {
    const stress_system *self = context;
    const size_t known = plunge_slice_mode_count(slice) - self->driven_count;
    const size_t parts = part_count(&self->pairs.block);
    for (size_t k = 0; k < self->driven_count; k++) {
        const plunge_reading reading = plunge_slice_read(slice, known + k);
        const bool is_flux =
            drives(self, FREE_WAVE, reading.harmonic.l, (int)(self->places[k] % parts));
        ((double complex *)row)[self->places[k]] =
            is_flux ? reading.at_infinity : plunge_strain_amplitude(&reading);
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
    self->system = (plunge_system){
        .components = self->components,
        .solver = solver,
        .row_size = 2 * row_length(&block),
        .observe = observe,
        .context = self,
        .extended = {.fill = torque ? fill_divergence : fill_stress, .context = self}};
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
