#include "ratio.h"

#include "core/waveform/engine/track.h"

/* The ratio comes to rest between these times, so that the baseline keeps its own ringdown. */
static const double SLOWING = 30, AT_REST = 60;

/* In frequency it comes to rest at the QNM, on its value at this time. */
static const double RINGING_TIME = 15;

static destination destination_of(const ratio_order *order, double complex *logs, size_t mode) {
    double *own = (double *)(logs + mode * order->count);
    return (destination){own, own + 1, 2};
}

/* Sets a node to the logarithm of `ratio` plus i `phase`, on the branch of the node before. */
static void set_log(complex_panel *logs, int node, double complex ratio, double phase,
                    double *angle) {
    *angle = node ? *angle + remainder(carg(ratio) - *angle, 2 * PLUNGE_PI) : carg(ratio);
    logs->re[node] = log(creal(ratio) * creal(ratio) + cimag(ratio) * cimag(ratio)) / 2;
    logs->im[node] = *angle + phase;
}

static double complex node_value(const complex_panel *values, int node) {
    return CMPLX(values->re[node], values->im[node]);
}

typedef struct {
    orbit_panel charged, gr;
} orbit_pair;

static orbit_pair orbits_between(const ratio_order *order, double start, double end) {
    return (orbit_pair){imr_orbit_between(order->charged, start, end, 0),
                        imr_orbit_between(order->gr, start, end, 0)};
}

/* On the span whose orbits were asked for last. */
static complex_panel logs_at_nodes(const ratio_order *order, const orbit_pair *orbits,
                                   plunge_lm mode) {
    const complex_panel H = imr_model.amplitude(order->charged, 0, mode),
                        H_gr = imr_model.amplitude(order->gr, 0, mode);
    complex_panel logs;
    double angle = 0;
    for (int j = 0; j < NODES; j++)
        set_log(&logs, j, node_value(&H, j) / node_value(&H_gr, j),
                -mode.m * (orbits->charged.phi[j] - orbits->gr.phi[j]), &angle);
    return logs;
}

static double slowed(double time) {
    const double s = fmin(fmax((time - SLOWING) / (AT_REST - SLOWING), 0), 1);
    return fmin(time, SLOWING) + (AT_REST - SLOWING) * s * (1 - s * s + s * s * s / 2);
}

plunge_status log_ratios_in_time(const ratio_order *order, double complex *logs,
                                 plunge_error *error) {
    arena memory = {0};
    double *times = arena_alloc(&memory, order->count, sizeof *times);
    if (!times)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < order->count; k++)
        times[k] = slowed(order->points[k] / order->unit);
    const binary *shorter =
        order->charged->earliest > order->gr->earliest ? order->charged : order->gr;
    sampler walk = {.times = times, .count = order->count, .time_unit = 1};
    for (size_t panel = shorter->first_panel; walk.end < walk.count && panel < shorter->panel_count;
         panel++) {
        if (times[walk.end] > shorter->u[panel + 1])
            continue;
        const orbit_pair orbits = orbits_between(order, shorter->u[panel], shorter->u[panel + 1]);
        sampler_move_to(&walk, orbits.gr.u, shorter->u[panel + 1]);
        for (size_t mode = 0; mode < order->mode_count; mode++) {
            const complex_panel at_nodes = logs_at_nodes(order, &orbits, order->modes[mode]);
            sampler_write(&walk, &at_nodes, destination_of(order, logs, mode));
        }
    }
    arena_free(&memory);
    return PLUNGE_OK;
}

/* Where the charged orbit has each frequency of one of GR's panels. */
typedef struct {
    const track_panel *panels[NODES];
    plunge_stencil stencils[NODES];
    double phase[NODES], stretch[NODES]; /* the change of Omega u - phi, and of sqrt(1/Omega') */
    double delay;                        /* the change of u, at the last node */
} match;

static match match_frequencies(const track *charged, const track_panel *gr) {
    match found;
    size_t index = 0;
    for (int j = 0; j < NODES; j++) {
        /* Without a charge the two orbits share their edges, so look just inside them. At the very
         * end it may need the first panel of the plunge. */
        const double inside = gr->Omega[j] + (gr->Omega[NODES / 2] - gr->Omega[j]) / 50;
        while (index < charged->plunging && charged->panels[index + 1].Omega[0] < inside)
            index++;
        const track_panel *own = found.panels[j] = &charged->panels[index];
        const plunge_stencil *at = &found.stencils[j];
        found.stencils[j] = plunge_stencil_at(own->Omega, NODES, gr->Omega[j]);
        found.delay = plunge_stencil_apply(at, own->u, 1) - gr->u[j];
        found.phase[j] =
            gr->Omega[j] * found.delay - (plunge_stencil_apply(at, own->phi, 1) - gr->phi[j]);
        found.stretch[j] = sqrt(gr->rates[0][j] / plunge_stencil_apply(at, own->rates[0], 1));
    }
    return found;
}

/* The two waveforms by stationary phase. */
static complex_panel logs_by_stationary_phase(const match *found, const track_panel *gr,
                                              plunge_lm mode) {
    complex_panel logs;
    double angle = 0;
    for (int j = 0; j < NODES; j++) {
        const complex_panel *H = &found->panels[j]->H[imr_mode_index(mode)];
        const double complex value = CMPLX(plunge_stencil_apply(&found->stencils[j], H->re, 1),
                                           plunge_stencil_apply(&found->stencils[j], H->im, 1));
        set_log(&logs, j, found->stretch[j] * value / node_value(&gr->H[imr_mode_index(mode)], j),
                mode.m * found->phase[j], &angle);
    }
    return logs;
}

/* Past the inspiral, a cubic takes the logarithm from its last value and slope to rest. */
static void continue_to_rest(const ratio_order *order, size_t mode, const sampler *walk,
                             double omega, double complex value, double complex slope,
                             double complex *logs) {
    const orbit_pair orbits = orbits_between(order, RINGING_TIME - 1, RINGING_TIME);
    const complex_panel late = logs_at_nodes(order, &orbits, order->modes[mode]);
    const double complex rest = node_value(&late, NODES - 1);
    const double width = creal(order->gr->model->ringing[order->modes[mode].l]) - omega;
    const double per_width = 1 / (order->unit * width), start = omega / width;
    for (size_t k = walk->end; k < walk->count; k++) {
        const double s = walk->times[k] * per_width - start, fading = (1 - s) * (1 - s);
        /* The slope fades fast, as the two orbits' times draw together. */
        logs[mode * order->count + k] = s >= 1
                                            ? rest
                                            : rest + fading * ((value - rest) * (1 + 2 * s) +
                                                               slope * width * s * fading * fading);
    }
}

static void fill_frequencies(const ratio_order *order, const track *charged, const track *gr,
                             double complex *logs) {
    size_t ends[PLUNGE_MAX_MODES] = {0};
    for (size_t index = 0; index < gr->plunging; index++) {
        const track_panel *panel = &gr->panels[index];
        const match found = match_frequencies(charged, panel);
        for (size_t mode = 0; mode < order->mode_count; mode++) {
            const int m = order->modes[mode].m;
            sampler walk = {.times = order->points,
                            .count = order->count,
                            .time_unit = m * order->unit,
                            .end = ends[mode]};
            const bool is_last = index + 1 == gr->plunging;
            const bool has_samples = sampler_move_to(&walk, panel->Omega, panel->Omega[NODES - 1]);
            ends[mode] = walk.end;
            if (!has_samples && !is_last)
                continue;
            const complex_panel at_nodes =
                logs_by_stationary_phase(&found, panel, order->modes[mode]);
            if (has_samples)
                sampler_write(&walk, &at_nodes, destination_of(order, logs, mode));
            if (is_last)
                continue_to_rest(order, mode, &walk, m * panel->Omega[NODES - 1],
                                 node_value(&at_nodes, NODES - 1), I * found.delay, logs);
        }
    }
}

plunge_status log_ratios_in_frequency(const ratio_order *order, double complex *logs,
                                      plunge_error *error) {
    bool is_wanted[MOST_IMR_MODES] = {false};
    double lowest = INFINITY;
    for (size_t k = 0; k < order->mode_count; k++) {
        is_wanted[imr_mode_index(order->modes[k])] = true;
        lowest = fmin(lowest, order->points[0] / order->unit / order->modes[k].m);
    }
    track gr, charged = {0};
    plunge_status status = track_init(&gr, order->gr, is_wanted, (track_reach){lowest}, error);
    if (status == PLUNGE_OK)
        status = track_init(&charged, order->charged, is_wanted, (track_reach){gr.panels->Omega[0]},
                            error);
    if (status == PLUNGE_OK)
        fill_frequencies(order, &charged, &gr, logs);
    arena_free(&gr.memory);
    arena_free(&charged.memory);
    return status;
}
