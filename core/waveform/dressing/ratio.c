#include "ratio.h"

#include "core/waveform/engine/orbit_samples.h"

/* The ratio stops changing between these times after the peak, in the model's unit, so that the
 * baseline keeps its own ringdown. */
static const double SLOWING = 30, AT_REST = 60;

/* In frequency it is constant from the QNM's frequency on, with the value that it has at this time.
 */
static const double RINGING_TIME = 15;

static destination destination_of(const ratio_request *wanted, double complex *logs, size_t mode) {
    return interleaved((double *)(logs + mode * wanted->count));
}

/* Sets a node to the logarithm of `ratio` plus i `phase`, on the branch of the node before. */
static void set_log(complex_panel *logs, int node, double complex ratio, double phase,
                    double *angle) {
    *angle = node ? *angle + remainder(carg(ratio) - *angle, 2 * PLUNGE_PI) : carg(ratio);
    logs->re[node] = log(creal(ratio) * creal(ratio) + cimag(ratio) * cimag(ratio)) / 2;
    logs->im[node] = *angle + phase;
}

typedef struct {
    orbit_panel charged, gr;
} orbit_pair;

static orbit_pair orbits_between(const ratio_request *wanted, double start, double end) {
    const inspiral_operations *inspiral = wanted->gr->kind->inspiral;
    return (orbit_pair){.charged = inspiral->orbit_between(wanted->charged, start, end),
                        .gr = inspiral->orbit_between(wanted->gr, start, end)};
}

/* On the span whose orbits were asked for last. */
static complex_panel logs_at_nodes(const ratio_request *wanted, const orbit_pair *orbits,
                                   plunge_lm mode) {
    const model_kind *kind = wanted->gr->kind;
    const complex_panel H = kind->amplitude(wanted->charged, orbits->charged.panel, mode),
                        H_gr = kind->amplitude(wanted->gr, orbits->gr.panel, mode);
    complex_panel logs;
    double angle = 0;
    for (int j = 0; j < NODES; j++)
        set_log(&logs, j, node_value(&H, j) / node_value(&H_gr, j),
                -mode.m * (orbits->charged.phi[j] - orbits->gr.phi[j]), &angle);
    return logs;
}

/* The time at which the ratio is read. It follows the true time, and then stops smoothly. */
static double slowed(double time) {
    const double s = fmin(fmax((time - SLOWING) / (AT_REST - SLOWING), 0), 1);
    return fmin(time, SLOWING) + (AT_REST - SLOWING) * s * (1 - s * s + s * s * s / 2);
}

plunge_status log_ratios_in_time(const ratio_request *wanted, double complex *logs,
                                 plunge_error *error) {
    arena memory = {0};
    double *times = arena_alloc(&memory, wanted->count, sizeof *times);
    if (!times)
        return PLUNGE_NO_MEMORY(error);
    for (size_t k = 0; k < wanted->count; k++)
        times[k] = slowed(wanted->points[k] / wanted->unit);
    const binary *shorter =
        wanted->charged->earliest > wanted->gr->earliest ? wanted->charged : wanted->gr;
    sampler cursor = {.times = times, .count = wanted->count, .time_unit = 1};
    for (size_t panel = shorter->first_panel;
         cursor.end < cursor.count && panel < shorter->panel_count; panel++) {
        if (times[cursor.end] > shorter->u[panel + 1])
            continue;
        const orbit_pair orbits = orbits_between(wanted, shorter->u[panel], shorter->u[panel + 1]);
        sampler_move_to(&cursor, orbits.gr.u, shorter->u[panel + 1]);
        for (size_t mode = 0; mode < wanted->mode_count; mode++) {
            const complex_panel at_nodes = logs_at_nodes(wanted, &orbits, wanted->modes[mode]);
            sampler_write(&cursor, &at_nodes, destination_of(wanted, logs, mode));
        }
    }
    arena_free(&memory);
    return PLUNGE_OK;
}

/* Where the charged orbit has each frequency of one of GR's panels. */
typedef struct {
    const orbit_samples *charged;
    const sampled_panel *panels[NODES];
    plunge_stencil stencils[NODES];
    double phase[NODES], stretch[NODES]; /* the change of Omega u - phi, and of sqrt(1/Omega') */
    double delay;                        /* the change of u, at the last node */
} match;

static match match_frequencies(const orbit_samples *charged, const sampled_panel *gr) {
    match found;
    found.charged = charged;
    size_t index = 0;
    for (int j = 0; j < NODES; j++) {
        /* Without a charge the two orbits share their edges, so look just inside them. At the very
         * end it may need the first panel of the plunge. */
        const double inside = gr->Omega[j] + (gr->Omega[NODES / 2] - gr->Omega[j]) / 50;
        while (index < charged->first_plunge_panel && charged->panels[index + 1].Omega[0] < inside)
            index++;
        const sampled_panel *own = found.panels[j] = &charged->panels[index];
        const plunge_stencil *at = &found.stencils[j];
        found.stencils[j] = plunge_stencil_at(own->Omega, NODES, gr->Omega[j]);
        found.delay = plunge_stencil_apply(at, own->u, 1) - gr->u[j];
        found.phase[j] =
            gr->Omega[j] * found.delay - (plunge_stencil_apply(at, own->phi, 1) - gr->phi[j]);
        found.stretch[j] = sqrt(gr->rates[0][j] / plunge_stencil_apply(at, own->rates[0], 1));
    }
    return found;
}

/* The ratio of the two spectra, each by stationary phase. */
static complex_panel logs_by_stationary_phase(const match *found, const complex_panel *H_gr,
                                              plunge_lm mode) {
    complex_panel logs;
    double angle = 0;
    for (int j = 0; j < NODES; j++) {
        const complex_panel *H = sampled_amplitude(found->charged, found->panels[j], mode);
        const double complex value = CMPLX(plunge_stencil_apply(&found->stencils[j], H->re, 1),
                                           plunge_stencil_apply(&found->stencils[j], H->im, 1));
        set_log(&logs, j, found->stretch[j] * value / node_value(H_gr, j), mode.m * found->phase[j],
                &angle);
    }
    return logs;
}

/* The logarithm, as s runs from 0 to 1. Its slope fades fast, as the two orbits' times draw
 * together. */
typedef struct {
    double per_point, first; /* s is linear in the frequency */
    double complex rest, excess, slope;
} approach;

ALSO_WITH_WIDE_VECTORS static void write_approach(approach to, const double *points, size_t count,
                                                  double *restrict logs) {
    for (size_t k = 0; k < count; k++) {
        const double passed = points[k] * to.per_point - to.first, s = passed < 1 ? passed : 1;
        const double fading = (1 - s) * (1 - s);
        const double of_excess = fading * (1 + 2 * s), of_slope = s * fading * fading * fading;
        logs[2 * k] = creal(to.rest) + of_excess * creal(to.excess) + of_slope * creal(to.slope);
        logs[2 * k + 1] =
            cimag(to.rest) + of_excess * cimag(to.excess) + of_slope * cimag(to.slope);
    }
}

/* Past the inspiral, a polynomial takes the logarithm from its last value and slope to rest. */
static void continue_to_rest(const ratio_request *wanted, size_t mode, const sampler *cursor,
                             double omega, double complex value, double complex slope,
                             double complex *logs) {
    const orbit_pair orbits = orbits_between(wanted, RINGING_TIME - 1, RINGING_TIME);
    const complex_panel late = logs_at_nodes(wanted, &orbits, wanted->modes[mode]);
    const double complex rest = node_value(&late, NODES - 1);
    const double width = creal(wanted->gr->kind->qnm(wanted->gr, wanted->modes[mode])) - omega;
    write_approach((approach){.per_point = 1 / (wanted->unit * width),
                              .first = omega / width,
                              .rest = rest,
                              .excess = value - rest,
                              .slope = slope * width},
                   cursor->times + cursor->end, cursor->count - cursor->end,
                   destination_of(wanted, logs, mode).re + 2 * cursor->end);
}

static void fill_frequencies(const ratio_request *wanted, const orbit_samples *charged,
                             const orbit_samples *gr, double complex *logs) {
    size_t ends[PLUNGE_MAX_MODES] = {0};
    for (size_t index = 0; index < gr->first_plunge_panel; index++) {
        const sampled_panel *panel = &gr->panels[index];
        const match found = match_frequencies(charged, panel);
        for (size_t mode = 0; mode < wanted->mode_count; mode++) {
            const int m = wanted->modes[mode].m;
            sampler cursor = {.times = wanted->points,
                              .count = wanted->count,
                              .time_unit = m * wanted->unit,
                              .end = ends[mode]};
            const bool is_last = index + 1 == gr->first_plunge_panel;
            const bool has_samples =
                sampler_move_to(&cursor, panel->Omega, panel->Omega[NODES - 1]);
            ends[mode] = cursor.end;
            if (!has_samples && !is_last)
                continue;
            const complex_panel at_nodes = logs_by_stationary_phase(
                &found, sampled_amplitude(gr, panel, wanted->modes[mode]), wanted->modes[mode]);
            if (has_samples)
                sampler_write(&cursor, &at_nodes, destination_of(wanted, logs, mode));
            if (is_last)
                continue_to_rest(wanted, mode, &cursor, m * panel->Omega[NODES - 1],
                                 node_value(&at_nodes, NODES - 1), I * found.delay, logs);
        }
    }
}

plunge_status log_ratios_in_frequency(const ratio_request *wanted, double complex *logs,
                                      plunge_error *error) {
    bool is_wanted[MOST_INSPIRAL_MODES] = {false};
    double lowest = INFINITY;
    for (size_t k = 0; k < wanted->mode_count; k++) {
        is_wanted[inspiral_mode_index(wanted->modes[k])] = true;
        lowest = fmin(lowest, wanted->points[0] / wanted->unit / wanted->modes[k].m);
    }
    orbit_samples gr, charged = {0};
    plunge_status status =
        sample_orbit(&gr, wanted->gr, is_wanted, (sample_range){.Omega = lowest}, error);
    if (status == PLUNGE_OK)
        status = sample_orbit(&charged, wanted->charged, is_wanted,
                              (sample_range){.Omega = gr.panels->Omega[0]}, error);
    if (status == PLUNGE_OK)
        fill_frequencies(wanted, &charged, &gr, logs);
    arena_free(&gr.memory);
    arena_free(&charged.memory);
    return status;
}
