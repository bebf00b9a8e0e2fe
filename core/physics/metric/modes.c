#include "modes.h"

#include <internal/metric.h>

#include <stdlib.h>

/* The orbit is equatorial, so to swap m with m_bar multiplies a coefficient by (-1)^(s + l + m). */
harmonic_at mode_harmonic(const metric_mode *mode, int component, double cosine) {
    if (stored_as(component) >= mode->components)
        return (harmonic_at){0};
    const int s = spin_weight(component);
    const double sign = s < 0 && (s + mode->l + mode->m) % 2 ? -1 : 1;
    const harmonic_at Y = harmonic_by_recurrence(s, mode->l, mode->m, cosine);
    return (harmonic_at){sign * Y.value, sign * Y.slope};
}

int metric_mode_group(int index, int l_max, plunge_lm modes[METRIC_GROUP_SIZE]) {
    int count = 0, passed[2] = {0}; /* modes of each parity */
    for (int l = 0; l <= l_max && count < METRIC_GROUP_SIZE; l++)
        for (int m = 0; m <= l; m++)
            if (passed[(l + m) % 2]++ / (METRIC_GROUP_SIZE / 2) == index)
                modes[count++] = (plunge_lm){l, m};
    return count;
}

static void fill_batches(mode_set *set, int components) {
    const size_t slot = 2 * (size_t)set->lanes;
    int filled = 0;
    for (metric_mode *mode = set->modes; mode < set->modes + set->count; mode++) {
        if (mode->components != components)
            continue;
        mode->lane = filled++ % set->lanes;
        if (mode->lane == 0) {
            set->batches[set->batch_count++] = (metric_batch){components, set->row / slot};
            set->row += components * slot;
        }
        mode->batch = set->batch_count - 1;
        mode->offset = set->row - components * slot + mode->lane;
    }
}

plunge_status mode_set_init(mode_set *set, const plunge_lm *modes, int count, int lanes,
                            arena *memory, plunge_error *error) {
    *set = (mode_set){.lanes = lanes,
                      .count = count,
                      .modes = arena_alloc(memory, count, sizeof *set->modes),
                      .batches = arena_alloc(memory, count, sizeof *set->batches)};
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    for (int k = 0; k < count; k++) {
        metric_mode *mode = &set->modes[k];
        mode->l = modes[k].l;
        mode->m = modes[k].m;
        mode->components = (mode->l + mode->m) % 2 ? ODD_COMPONENTS : EVEN_COMPONENTS;
        for (int component = 0; component < COMPONENTS; component++)
            mode->on_equator[component] = mode_harmonic(mode, component, 0);
    }
    fill_batches(set, EVEN_COMPONENTS);
    fill_batches(set, ODD_COMPONENTS);
    set->m = arena_alloc(memory, set->row / 2, sizeof(double));
    set->Lambda = arena_alloc(memory, set->row / 2, sizeof(double));
    if (memory->failed)
        return PLUNGE_NO_MEMORY(error);
    /* An empty lane, or a component with |s| > l, has no source. Any positive Lambda keeps it 0. */
    for (size_t k = 0; k < set->row / 2; k++)
        set->Lambda[k] = 1;
    for (const metric_mode *mode = set->modes; mode < set->modes + count; mode++)
        for (int component = 0; component < mode->components; component++) {
            const size_t at = place_of_lane(set, mode, component);
            const int s = spin_weight(component);
            set->m[at] = mode->m;
            if (s <= mode->l)
                set->Lambda[at] = mode->l * (mode->l + 1) - s * s;
        }
    return PLUNGE_OK;
}

size_t copy_modes_saved(const mode_set *set, size_t size, const double *from, double *to,
                        bool saves) {
    size_t saved = 0;
    for (size_t row = 0; row < size; row += set->row)
        for (const metric_mode *mode = set->modes; mode < set->modes + set->count; mode++)
            for (size_t half = 0; half < 2 * (size_t)mode->components; half++, saved++) {
                const size_t own = row + mode->offset + half * set->lanes;
                if (to)
                    to[saves ? saved : own] = from[saves ? own : saved];
            }
    return saved;
}
