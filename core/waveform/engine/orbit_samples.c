#include "orbit_samples.h"

#include "core/common/clones.h"

/* Stationary phase serves until this time from the peak, in the model's unit. */
static const double PLUNGE_TIME = -40;

ALSO_WITH_AVX2 static void multiply(const double (*columns)[MOST_POINTS], double scale,
                                    const double *values, double *restrict rates) {
#pragma omp simd
    for (int j = 0; j < NODES; j++)
        rates[j] = scale * weighted_sum_at(j, NODES, columns, values);
}

void differentiate_on_panel(const orbit_samples *self, const sampled_panel *panel,
                            const double *values, double *rates) {
    multiply(self->derivative_columns, 2 / panel->length, values, rates);
}

static sampled_panel sample_panel(binary *pair, size_t index) {
    const orbit_panel orbit =
        pair->kind->inspiral->orbit_between(pair, pair->u[index], pair->u[index + 1]);
    sampled_panel panel = {.length = pair->u[index + 1] - pair->u[index]};
    const motion_panel motion = pair->kind->motion(pair, index);
    for (int j = 0; j < NODES; j++) {
        panel.u[j] = orbit.u[j];
        panel.phi[j] = orbit.phi[j];
        /* du/dt = 1 - rdot/f. After the peak f loses its digits, but nothing needs Omega there. */
        const double f = plunge_hole_f(pair->hole, motion.r[j]);
        panel.Omega[j] = motion.omega[j] * f / (f - motion.rdot[j]);
    }
    return panel;
}

/* The first panel holds the start of the orbit, which has yet to settle. */
static size_t first_usable(const binary *pair) {
    return pair->first_panel + 1;
}

/* No earlier panel can be needed, so no room is made for the many far away. Every fourth is tried.
 * The chirp is about Omega |u|/3, and the margins are ample. */
static size_t first_needed(const binary *pair, size_t end, sample_range range) {
    size_t index = end;
    while (index >= first_usable(pair) + 4) {
        const double u = pair->u[index -= 4];
        if (u > 2 * PLUNGE_TIME)
            continue;
        const double omega = pair->kind->inspiral->omega_at_time(pair, u);
        if (omega < range.Omega / 2 && -omega * u > 100 * range.chirp)
            return index;
    }
    return first_usable(pair);
}

double lowest_sampled_omega(binary *pair) {
    return sample_panel(pair, first_usable(pair)).Omega[0];
}

plunge_status sample_orbit(orbit_samples *self, binary *pair, const bool *is_wanted,
                           sample_range range, plunge_error *error) {
    const loaded_model *model = pair->model;
    size_t end = pair->panel_count;
    while (range.reaches_peak ? pair->u[end] > 0 : pair->u[end - 1] > PLUNGE_TIME / 2)
        end--;
    const size_t most = end - first_needed(pair, end, range);
    *self = (orbit_samples){.rule = model->rule};
    for (size_t k = 0; k < (size_t)NODES * NODES; k++)
        self->derivative_columns[k % NODES][k / NODES] = model->rule->derivative[k];
    sampled_panel *panels = arena_alloc(&self->memory, most, sizeof *panels);
    for (size_t mode = 0; mode < model->mode_count; mode++)
        if (is_wanted[mode])
            self->place_of_mode[mode] = self->wanted_count++;
    complex_panel *amplitudes =
        arena_alloc(&self->memory, most * self->wanted_count, sizeof *amplitudes);
    if (!panels || !amplitudes)
        return PLUNGE_NO_MEMORY(error);
    size_t plunge_panels = 0;
    for (bool is_done = false; !is_done && self->count < most;) {
        const size_t index = end - ++self->count;
        sampled_panel *panel = self->panels = panels + most - self->count;
        *panel = sample_panel(pair, index);
        for (int order = 0; order < 3; order++)
            differentiate_on_panel(self, panel, order ? panel->rates[order - 1] : panel->Omega,
                                   panel->rates[order]);
        panel->H = amplitudes;
        for (size_t mode = 0; mode < model->mode_count; mode++)
            if (is_wanted[mode])
                *amplitudes++ = pair->kind->amplitude(pair, index, model->modes[mode]);
        plunge_panels += panel->u[NODES - 1] > PLUNGE_TIME;
        is_done = plunge_panels < self->count && panel->Omega[0] < range.Omega &&
                  chirp_of(panel) > range.chirp;
    }
    self->first_plunge_panel = self->count - plunge_panels;
    self->first_ringdown_panel = self->count;
    return PLUNGE_OK;
}
