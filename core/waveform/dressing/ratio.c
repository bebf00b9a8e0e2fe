#include "ratio.h"

#include "core/waveform/engine/orbit_samples.h"

#include <plunge/inspiral.h>

/* In the ringdown a mode's QNM beats with its mirror, and its size may dip to zero. So the ratio
 * comes to rest before that, over this time after the peak, in the model's unit. The baseline then
 * keeps its own ringdown. */
static const double SLOWING_TIME = 2 * EARLY_END;

/* Stationary phase divides by the chirp, which falls to zero in the plunge. So it is used only on
 * the charged orbit's panels that end before this time. */
static const double LAST_CHIRPING_TIME = -50;

static destination destination_of(const ratio_request *wanted, double complex *logs, size_t mode) {
    return interleaved((double *)(logs + mode * wanted->count));
}

/* A mode with l > m is weak, and may pass close to zero well before the merger. So it follows the
 * strong mode of its m, and m = 1 follows (2,2). */
static plunge_lm leader_of(plunge_lm mode) {
    const int m = mode.m > 2 ? mode.m : 2;
    return (plunge_lm){m, m};
}

/* The logarithm of the leader's H over GR's, with the phase scaled to the mode's own m. */
static complex_panel log_amplitudes(plunge_lm mode, const complex_panel *H,
                                    const complex_panel *H_gr) {
    const double share = (double)mode.m / leader_of(mode).m;
    complex_panel logs;
    for (int j = 0; j < NODES; j++) {
        /* Written so, it is exactly 1 without a charge. */
        const double complex gr = node_value(H_gr, j), ratio = 1 + (node_value(H, j) - gr) / gr;
        logs.re[j] = log(creal(ratio) * creal(ratio) + cimag(ratio) * cimag(ratio)) / 2;
        logs.im[j] = share * carg(ratio);
    }
    return logs;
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
    const plunge_lm leader = leader_of(mode);
    const complex_panel H = kind->amplitude(wanted->charged, orbits->charged.panel, leader),
                        H_gr = kind->amplitude(wanted->gr, orbits->gr.panel, leader);
    complex_panel logs = log_amplitudes(mode, &H, &H_gr);
    for (int j = 0; j < NODES; j++)
        logs.im[j] -= mode.m * (orbits->charged.phi[j] - orbits->gr.phi[j]);
    return logs;
}

/* At one time the two orbits have different radii, and a weak mode falls off faster with the radius
 * than its leader does. */
static void add_falloff(const ratio_request *wanted, const orbit_pair *orbits, plunge_lm mode,
                        complex_panel *logs) {
    const plunge_lm leader = leader_of(mode);
    const double power =
        plunge_amplitude_falloff(mode.l, mode.m) - plunge_amplitude_falloff(leader.l, leader.m);
    if (power == 0)
        return;
    const model_kind *kind = wanted->gr->kind;
    const motion_panel charged = kind->motion(wanted->charged, orbits->charged.panel),
                       gr = kind->motion(wanted->gr, orbits->gr.panel);
    for (int j = 0; j < NODES; j++)
        logs->re[j] += power * log(gr.r[j] / charged.r[j]);
}

/* The time at which the ratio is read. It follows the true time until the peak, and then stops
 * smoothly, at half of SLOWING_TIME. */
static double slowed(double time) {
    const double s = fmin(fmax(time / SLOWING_TIME, 0), 1);
    return fmin(time, 0) + SLOWING_TIME * s * (1 - s * s + s * s * s / 2);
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
            complex_panel at_nodes = logs_at_nodes(wanted, &orbits, wanted->modes[mode]);
            add_falloff(wanted, &orbits, wanted->modes[mode], &at_nodes);
            sampler_write(&cursor, &at_nodes, destination_of(wanted, logs, mode));
        }
    }
    arena_free(&memory);
    return PLUNGE_OK;
}

/* Where GR's orbit has each frequency of one of the charged orbit's panels. */
typedef struct {
    const orbit_samples *gr;
    const sampled_panel *panels[NODES];
    plunge_stencil stencils[NODES];
    double phase[NODES];      /* the change of Omega u - phi */
    double log_height[NODES]; /* the change of ln sqrt(1/Omega'), which sets a spectrum's height */
    double delay;             /* the change of u, at the last node */
} match;

static match match_frequencies(const sampled_panel *charged, const orbit_samples *gr) {
    match found;
    found.gr = gr;
    size_t index = 0;
    for (int j = 0; j < NODES; j++) {
        /* Without a charge the two orbits share their edges, so look just inside them. */
        const double Omega = charged->Omega[j];
        const double inside = Omega + (charged->Omega[NODES / 2] - Omega) / 50;
        while (index + 1 < gr->first_plunge_panel && gr->panels[index + 1].Omega[0] < inside)
            index++;
        const sampled_panel *own = found.panels[j] = &gr->panels[index];
        const plunge_stencil *at = &found.stencils[j];
        found.stencils[j] = plunge_stencil_at(own->Omega, NODES, Omega);
        found.delay = charged->u[j] - plunge_stencil_apply(at, own->u, 1);
        found.phase[j] =
            Omega * found.delay - (charged->phi[j] - plunge_stencil_apply(at, own->phi, 1));
        found.log_height[j] =
            log(plunge_stencil_apply(at, own->rates[0], 1) / charged->rates[0][j]) / 2;
    }
    return found;
}

/* The ratio of the two spectra, each by stationary phase. H is that of the charged leader. */
static complex_panel logs_by_stationary_phase(const match *found, const complex_panel *H,
                                              plunge_lm mode) {
    complex_panel H_gr;
    for (int j = 0; j < NODES; j++) {
        const complex_panel *own = sampled_amplitude(found->gr, found->panels[j], leader_of(mode));
        H_gr.re[j] = plunge_stencil_apply(&found->stencils[j], own->re, 1);
        H_gr.im[j] = plunge_stencil_apply(&found->stencils[j], own->im, 1);
    }
    complex_panel logs = log_amplitudes(mode, H, &H_gr);
    for (int j = 0; j < NODES; j++) {
        logs.re[j] += found->log_height[j];
        logs.im[j] += mode.m * found->phase[j];
    }
    return logs;
}

/* The polynomial of continue_to_rest. As s runs from 0 to 1, it goes from rest + excess, with the
 * given slope, to rest. The slope is imaginary, so the ratio's size stays between those at the two
 * ends. */
typedef struct {
    double per_point, first; /* s is linear in the frequency */
    double complex rest, excess, slope;
} approach;

ALSO_WITH_WIDE_VECTORS static void write_approach(approach to, const double *points, size_t count,
                                                  double *restrict logs) {
    for (size_t k = 0; k < count; k++) {
        const double passed = points[k] * to.per_point - to.first, s = passed < 1 ? passed : 1;
        const double fading = (1 - s) * (1 - s) * (1 - s) * (1 - s);
        const double of_excess = fading * (1 + 4 * s), of_slope = fading * s;
        logs[2 * k] = creal(to.rest) + of_excess * creal(to.excess) + of_slope * creal(to.slope);
        logs[2 * k + 1] =
            cimag(to.rest) + of_excess * cimag(to.excess) + of_slope * cimag(to.slope);
    }
}

/* Past the inspiral, a polynomial takes the logarithm from its last value and slope to rest, which
 * it reaches where the leader rings. */
static void continue_to_rest(const ratio_request *wanted, const orbit_pair *at_rest, size_t mode,
                             const sampler *cursor, double omega, double complex value,
                             double complex slope, double complex *logs) {
    const complex_panel late = logs_at_nodes(wanted, at_rest, wanted->modes[mode]);
    const double complex rest = node_value(&late, NODES - 1);
    const plunge_lm leader = leader_of(wanted->modes[mode]);
    const double ringing = creal(wanted->gr->kind->qnm(wanted->gr, leader));
    const double width = ringing * wanted->modes[mode].m / leader.m - omega;
    write_approach((approach){.per_point = 1 / (wanted->unit * width),
                              .first = omega / width,
                              .rest = rest,
                              .excess = value - rest,
                              .slope = slope * width},
                   cursor->times + cursor->end, cursor->count - cursor->end,
                   destination_of(wanted, logs, mode).re + 2 * cursor->end);
}

/* Counts the charged orbit's panels on which stationary phase holds for both orbits. They must end
 * before the plunge, and GR's orbit must reach their frequencies before its own plunge. Only a
 * user's force that holds the orbit back can break the second condition. */
static size_t count_chirping_panels(const orbit_samples *charged, const orbit_samples *gr) {
    const double highest = gr->panels[gr->first_plunge_panel].Omega[0];
    size_t count = charged->first_plunge_panel;
    while (count > 1 && (charged->panels[count - 1].u[NODES - 1] > LAST_CHIRPING_TIME ||
                         charged->panels[count - 1].Omega[NODES - 1] > highest))
        count--;
    return count;
}

static void fill_frequencies(const ratio_request *wanted, const orbit_samples *charged,
                             const orbit_samples *gr, double complex *logs) {
    size_t ends[PLUNGE_MAX_MODES] = {0};
    const size_t count = count_chirping_panels(charged, gr);
    const orbit_pair at_rest = orbits_between(wanted, EARLY_END - 1, EARLY_END);
    for (size_t index = 0; index < count; index++) {
        const sampled_panel *panel = &charged->panels[index];
        const match found = match_frequencies(panel, gr);
        for (size_t mode = 0; mode < wanted->mode_count; mode++) {
            const plunge_lm lm = wanted->modes[mode];
            sampler cursor = {.times = wanted->points,
                              .count = wanted->count,
                              .time_unit = lm.m * wanted->unit,
                              .end = ends[mode]};
            const bool is_last = index + 1 == count;
            const bool has_samples =
                sampler_move_to(&cursor, panel->Omega, panel->Omega[NODES - 1]);
            ends[mode] = cursor.end;
            if (!has_samples && !is_last)
                continue;
            const complex_panel at_nodes = logs_by_stationary_phase(
                &found, sampled_amplitude(charged, panel, leader_of(lm)), lm);
            if (has_samples)
                sampler_write(&cursor, &at_nodes, destination_of(wanted, logs, mode));
            if (is_last)
                continue_to_rest(wanted, &at_rest, mode, &cursor, lm.m * panel->Omega[NODES - 1],
                                 node_value(&at_nodes, NODES - 1), I * found.delay, logs);
        }
    }
}

/* However high the frequencies asked for, the samples must reach a panel that both orbits chirp
 * through. This frequency lies a few panels earlier. */
static double well_before_plunge(const ratio_request *wanted) {
    const inspiral_operations *inspiral = wanted->gr->kind->inspiral;
    return 0.8 * fmin(inspiral->omega_at_time(wanted->charged, 2 * LAST_CHIRPING_TIME),
                      inspiral->omega_at_time(wanted->gr, 2 * LAST_CHIRPING_TIME));
}

plunge_status log_ratios_in_frequency(const ratio_request *wanted, double complex *logs,
                                      plunge_error *error) {
    bool is_wanted[MOST_INSPIRAL_MODES] = {false};
    double lowest = well_before_plunge(wanted);
    for (size_t k = 0; k < wanted->mode_count; k++) {
        is_wanted[inspiral_mode_index(leader_of(wanted->modes[k]))] = true;
        lowest = fmin(lowest, wanted->points[0] / wanted->unit / wanted->modes[k].m);
    }
    orbit_samples charged, gr = {0};
    plunge_status status =
        sample_orbit(&charged, wanted->charged, is_wanted, (sample_range){.Omega = lowest}, error);
    if (status == PLUNGE_OK)
        status = sample_orbit(&gr, wanted->gr, is_wanted,
                              (sample_range){.Omega = charged.panels->Omega[0]}, error);
    if (status == PLUNGE_OK)
        fill_frequencies(wanted, &charged, &gr, logs);
    arena_free(&gr.memory);
    arena_free(&charged.memory);
    return status;
}
