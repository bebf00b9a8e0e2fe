#include "track.h"

static const double PLUNGE_TIME = -40;
static const double LAST_TIME = 62; /* one QNM is all that is left */

void track_differentiate(const track *self, const track_panel *panel, const double *values,
                         double *rates) {
    for (size_t i = 0; i < NODES; i++)
        rates[i] =
            2 / panel->length * weighted_sum(NODES, self->rule->derivative + i * NODES, values);
}

static track_panel orbit_panel_of(binary *pair, size_t index) {
    const orbit_panel orbit = imr_orbit_between(pair, pair->u[index], pair->u[index + 1], 0);
    const motion_panel motion = pair->kind->motion(pair, index);
    track_panel panel = {.length = pair->u[index + 1] - pair->u[index]};
    for (int j = 0; j < NODES; j++) {
        panel.u[j] = orbit.u[j];
        panel.phi[j] = orbit.phi[j];
        /* du/dt = 1 - rdot/f. Nothing needs Omega after the peak, where f loses its digits. */
        panel.Omega[j] =
            pair->u[index] < 0 ? motion.omega[j] / (1 - motion.rdot[j] / (1 - 2 / motion.r[j])) : 0;
    }
    return panel;
}

/* The first panel holds the start of the orbit, which has yet to settle. */
static size_t first_usable(const binary *pair) {
    return pair->first_panel + 1;
}

double track_limit(binary *pair) {
    return orbit_panel_of(pair, first_usable(pair)).Omega[0];
}

plunge_status track_init(track *self, binary *pair, const bool *is_wanted, track_reach reach,
                         plunge_error *error) {
    const double last_time = reach.rings ? LAST_TIME : PLUNGE_TIME / 2;
    const imr_table *table = &pair->model->imr;
    size_t end = pair->panel_count;
    while (pair->u[end - 1] > last_time)
        end--;
    const size_t most = end - first_usable(pair);
    *self = (track){.rule = &pair->model->plunge};
    track_panel *panels = arena_alloc(&self->memory, most, sizeof *panels);
    if (!panels)
        return PLUNGE_NO_MEMORY(error);
    size_t plunging = 0, ringing = 0;
    for (bool is_done = false; !is_done && self->count < most;) {
        const size_t index = end - ++self->count;
        track_panel *panel = self->panels = panels + most - self->count;
        *panel = orbit_panel_of(pair, index);
        for (int order = 0; order < 3; order++)
            track_differentiate(self, panel, order ? panel->rates[order - 1] : panel->Omega,
                                panel->rates[order]);
        if (!(panel->H = arena_alloc(&self->memory, table->mode_count, sizeof *panel->H)))
            return PLUNGE_NO_MEMORY(error);
        for (size_t mode = 0; mode < table->mode_count; mode++)
            if (is_wanted[mode])
                panel->H[mode] = pair->kind->amplitude(pair, index, table->modes[mode]);
        plunging += panel->u[NODES - 1] > PLUNGE_TIME;
        ringing += pair->u[index] >= 0;
        is_done = plunging < self->count && panel->Omega[0] < reach.Omega &&
                  chirp_of(panel) > reach.chirp;
    }
    self->plunging = self->count - plunging;
    self->ringing = self->count - ringing;
    return PLUNGE_OK;
}
