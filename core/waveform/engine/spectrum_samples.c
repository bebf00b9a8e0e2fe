/* A spectrum needs the whole ringdown, since a mode holds more than two QNMs to the end. But the
 * late part is weak, and a sum over nodes needs fewer of them than a polynomial does. So after the
 * peak the spectrum has panels of its own, and as many for every binary. */
#include "transform.h"

#include <string.h>

/* Short panels come first, and are this many times as long as the model's. The last is the model's
 * own, so that the same QNMs are fitted to it. The long ones share the time between. */
static const double SHORT_LENGTH = 1.25;
enum { SHORT_PANELS = 8, LONG_PANELS = 7, RINGDOWN_PANELS = SHORT_PANELS + LONG_PANELS + 1 };

plunge_status sample_for_spectrum(orbit_samples *samples, late_ringing *endings, binary *pair,
                                  const bool *is_wanted, sample_range range, plunge_error *error) {
    PLUNGE_TRY(sample_orbit(samples, pair, is_wanted, range, error));
    const loaded_model *model = pair->model;
    sampled_panel *panels =
        arena_alloc(&samples->memory, samples->count + RINGDOWN_PANELS, sizeof *panels);
    complex_panel *H =
        arena_alloc(&samples->memory, RINGDOWN_PANELS * samples->wanted_count, sizeof *H);
    if (!panels || !H)
        return PLUNGE_NO_MEMORY(error);
    samples->panels = memcpy(panels, samples->panels, samples->count * sizeof *panels);
    const double last = pair->u[pair->panel_count];
    const double own_length = last - pair->u[pair->panel_count - 1];
    const double short_length = SHORT_LENGTH * own_length;
    const double long_length = (last - own_length - SHORT_PANELS * short_length) / LONG_PANELS;
    double start = 0;
    for (int k = 0; k < RINGDOWN_PANELS; k++) {
        const bool is_last = k == RINGDOWN_PANELS - 1;
        const double length = is_last ? own_length : k < SHORT_PANELS ? short_length : long_length;
        const orbit_panel orbit =
            pair->kind->inspiral->orbit_between(pair, start, is_last ? last : start + length);
        sampled_panel *panel = &panels[samples->count++];
        *panel = (sampled_panel){.length = length, .H = H};
        memcpy(panel->u, orbit.u, sizeof orbit.u);
        memcpy(panel->phi, orbit.phi, sizeof orbit.phi);
        for (size_t mode = 0; mode < model->mode_count; mode++)
            if (is_wanted[mode]) {
                *H = pair->kind->amplitude(pair, pair->panel_count - 1, model->modes[mode]);
                if (is_last)
                    endings[mode] = match_ringing(pair, &orbit, model->modes[mode], H);
                H++;
            }
        start += length;
    }
    return PLUNGE_OK;
}
