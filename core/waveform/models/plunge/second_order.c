/* Splits H_second into the parts that second_order.h names, and joins them for one binary. */
#include "second_order.h"

#include "core/waveform/engine/phasor.h"

#include <math.h>
#include <stdlib.h>

/* The term slows the merger down, which broadens the peak of |h22|. Simply added, it would turn
 * that peak into a dip from eps = 0.12 on. So before the light ring the delay grows at this rate,
 * with which it accounts for the change of |h22| at r_p = 4. */
static const double MERGER_SLOWING = 7;

/* In m1: the width of each smooth step in time, which the panels must resolve. And the time after
 * the light ring by which the offsets have built up. They soon swamp h22, so the turn is held from
 * then on. */
static const double STEP_WIDTH = 2.5, SETTLING_TIME = 25;

static double smooth_step(double time) {
    return 1 / (1 + exp(-time / STEP_WIDTH));
}

/* The integral of that step: 0 long before, and the time itself long after. */
static double smooth_ramp(double time) {
    return STEP_WIDTH * log1p(exp(time / STEP_WIDTH));
}

/* The remnant has the mass 1 + eps E, and rings that much more slowly. */
static double mass_gained(void) {
    return plunge_schwarzschild()->isco_E;
}

static double delay_at(double time) {
    const double early = smooth_ramp(0) - smooth_ramp(-time);
    return MERGER_SLOWING * early + mass_gained() * (smooth_ramp(time) - smooth_ramp(0));
}

static double time_of_node(const plunge_table *table, size_t panel, int node) {
    return plunge_delay_after_light_ring(node_point(table, panel, node).T);
}

static double u_rate(const geodesic_panel *geodesic, int node) {
    return geodesic->t_rate[node] - geodesic->r_star_rate[node];
}

static void add_at_node(complex_panel *H, int node, double complex more) {
    H->re[node] += creal(more);
    H->im[node] += cimag(more);
}

static const complex_panel *H1_on(const plunge_table *table, size_t panel, plunge_lm mode) {
    return layers_on(table, panel, mode);
}

/* dh/du of h = H exp(-i m phi_p) on the geodesic, without that last factor. */
static complex_panel slope_of(const plunge_table *table, size_t panel, int m,
                              const complex_panel *H) {
    const geodesic_panel *geodesic = &table->geodesic[panel];
    complex_panel slope;
    apply_rule(table->rule->derivative, H->re, slope.re);
    apply_rule(table->rule->derivative, H->im, slope.im);
    for (int j = 0; j < NODES; j++) {
        add_at_node(&slope, j,
                    -I * m * geodesic->omega[j] * geodesic->t_rate[j] * node_value(H, j));
        slope.re[j] /= u_rate(geodesic, j);
        slope.im[j] /= u_rate(geodesic, j);
    }
    return slope;
}

static plunge_name variable_of(plunge_lm mode) {
    return plunge_format_name("H_second_%d_%d", mode.l, mode.m);
}

static plunge_status read_number(const plunge_results *results, const char *name, size_t mode,
                                 double complex *number, plunge_error *error) {
    const plunge_variable *variable = plunge_results_find(results, name);
    if (!variable || !variable->is_complex || plunge_results_size(results, variable) <= mode)
        return PLUNGE_REFUSE(error, "they lack %s, with a complex number for each mode", name);
    *number = CMPLX(variable->values[2 * mode], variable->values[2 * mode + 1]);
    return PLUNGE_OK;
}

/* Narrows the panels to those that the curve covers. */
static plunge_status read_mode(const plunge_table *table, const plunge_results *results, size_t k,
                               plunge_curve *H, plunge_error *error) {
    second_order_table *second = table->second_order;
    const plunge_lm mode = second->modes[k] = plunge_mode_at(PLUNGE_WITHOUT_M0, k);
    PLUNGE_TRY(read_amplitude(results, variable_of(mode).text, H, error));
    if (H->times[0] > BEFORE_MERGER_T || H->times[H->count - 1] < AFTER_MERGER_T)
        return PLUNGE_REFUSE(error, "%s does not cover the merger", variable_of(mode).text);
    while (table->edges[second->first_panel] < H->times[0])
        second->first_panel++;
    while (table->edges[second->end_panel] > H->times[H->count - 1])
        second->end_panel--;

    double complex offset = 0, shift = 0;
    PLUNGE_TRY(read_number(results, "second_offset", k, &offset, error));
    PLUNGE_TRY(read_number(results, "second_qnm_frequency_shift", k, &shift, error));
    const double phi_at_horizon = -sqrt(6);
    second->of_mode[k].offset = offset * cexp(I * mode.m * phi_at_horizon);
    second->of_mode[k].splitting = shift + mass_gained() * table->qnm[mode.l];
    return PLUNGE_OK;
}

/* Each `rest` begins as the whole of H_second. */
static plunge_status read_modes(const plunge_table *table, const plunge_results *results,
                                arena *memory, plunge_error *error) {
    second_order_table *second = table->second_order;
    for (int l = 2;
         l <= table->l_max && plunge_results_find(results, variable_of((plunge_lm){l, l}).text);
         l++)
        second->mode_count = plunge_mode_count(PLUNGE_WITHOUT_M0, l);
    if (second->mode_count == 0)
        return PLUNGE_REFUSE(error, "they lack H_second_2_2. Add [second_order] to their deck, as "
                                    "in inputs/gravity.ini, or use the shipped table");
    second->end_panel = table->panel_count;
    for (size_t k = 0; k < second->mode_count; k++) {
        plunge_curve H;
        PLUNGE_TRY(read_mode(table, results, k, &H, error));
        complex_panel *rest = arena_alloc(memory, table->panel_count, sizeof *rest);
        if (!(second->of_mode[k].rest = rest))
            return PLUNGE_NO_MEMORY(error);
        for (size_t panel = second->first_panel; panel < second->end_panel; panel++)
            rest[panel] = sample_amplitude(table, &H, panel);
    }
    second->panels = arena_alloc(memory, table->panel_count, sizeof *second->panels);
    return second->panels ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
}

static void differentiate(const plunge_table *table, size_t panel, const double *values,
                          double *slopes) {
    apply_rule(table->rule->derivative, values, slopes);
    for (int j = 0; j < NODES; j++)
        slopes[j] /= u_rate(&table->geodesic[panel], j);
}

/* How much the whole term changes h22 before the light ring. On the delayed clock the frequency is
 * omega + eps shift/(1 + eps d delay/du), which stops rising where eps lost_chirp is 1. */
static void measure_change(const plunge_table *table, size_t panel) {
    second_order_table *second = table->second_order;
    second_order_panel *shared = &second->panels[panel];
    const complex_panel *H1 = H1_on(table, panel, second->modes[0]);
    const complex_panel *H2 = &second->of_mode[0].rest[panel];
    const complex_panel slope = slope_of(table, panel, 2, H1);
    double omega[NODES], chirp[NODES], size[NODES], phase[NODES], shift[NODES], shift_slope[NODES];
    for (int j = 0; j < NODES; j++) {
        omega[j] = -cimag(node_value(&slope, j) / node_value(H1, j));
        size[j] = creal(node_value(H2, j) / node_value(H1, j));
        phase[j] = -cimag(node_value(H2, j) / node_value(H1, j));
    }
    double omega_change[NODES];
    differentiate(table, panel, omega, chirp);
    differentiate(table, panel, phase, omega_change);
    for (int j = 0; j < NODES; j++)
        shift[j] = omega_change[j] + delay_at(time_of_node(table, panel, j)) * chirp[j];
    differentiate(table, panel, shift, shift_slope);
    for (int j = 0; j < NODES && time_of_node(table, panel, j) < 0; j++) {
        shared->change[j] = fmax(fabs(size[j]), fabs(omega_change[j] / omega[j]));
        shared->lost_chirp[j] = -shift_slope[j] / chirp[j] - MERGER_SLOWING;
    }
}

static void take_out_delay_and_splitting(const plunge_table *table, size_t panel) {
    second_order_table *second = table->second_order;
    second_order_panel *shared = &second->panels[panel];
    double delay[NODES];
    for (int j = 0; j < NODES; j++) {
        delay[j] = delay_at(time_of_node(table, panel, j));
        shared->age[j] = smooth_ramp(time_of_node(table, panel, j));
        shared->settled[j] = smooth_step(time_of_node(table, panel, j) - SETTLING_TIME);
    }
    apply_rule(table->rule->derivative, delay, shared->delay_rate);
    for (size_t k = 0; k < second->mode_count; k++) {
        second_order_mode *own = &second->of_mode[k];
        const complex_panel *H1 = H1_on(table, panel, second->modes[k]);
        const complex_panel slope = slope_of(table, panel, second->modes[k].m, H1);
        for (int j = 0; j < NODES; j++)
            add_at_node(&own->rest[panel], j,
                        delay[j] * node_value(&slope, j) +
                            I * own->splitting * shared->age[j] * node_value(H1, j));
    }
}

/* The turn that would leave no change of phase in the rest of (2,2). */
static double turn_of_22(const plunge_table *table, size_t panel, int node) {
    const second_order_table *second = table->second_order;
    return -cimag(node_value(&second->of_mode[0].rest[panel], node) /
                  node_value(H1_on(table, panel, second->modes[0]), node)) /
           2;
}

static void take_out_turn(const plunge_table *table) {
    second_order_table *second = table->second_order;
    size_t holding_panel = second->first_panel;
    while (time_of_node(table, holding_panel, 0) < SETTLING_TIME)
        holding_panel++;
    const double held = turn_of_22(table, holding_panel, 0);
    for (size_t panel = second->first_panel; panel < second->end_panel; panel++) {
        double turn[NODES];
        for (int j = 0; j < NODES; j++)
            turn[j] = held +
                      (1 - second->panels[panel].settled[j]) * (turn_of_22(table, panel, j) - held);
        apply_rule(table->rule->derivative, turn, second->panels[panel].turn_rate);
        for (size_t k = 0; k < second->mode_count; k++) {
            const complex_panel *H1 = H1_on(table, panel, second->modes[k]);
            for (int j = 0; j < NODES; j++)
                add_at_node(&second->of_mode[k].rest[panel], j,
                            I * second->modes[k].m * turn[j] * node_value(H1, j));
        }
    }
}

/* Weak modes fall by several eps, and a sum would take them through zero. The gain is a fit by
 * least squares, since such a mode's H1 may come near zero itself. */
static void take_out_gain(const plunge_table *table, size_t k) {
    second_order_table *second = table->second_order;
    second_order_mode *own = &second->of_mode[k];
    double complex overlap = 0, norm = 0;
    for (size_t panel = table->first_near_peak; panel <= table->last_near_peak; panel++)
        for (int j = 0; j < NODES; j++) {
            const double complex H1 = node_value(H1_on(table, panel, second->modes[k]), j);
            overlap += conj(H1) * node_value(&own->rest[panel], j);
            norm += conj(H1) * H1;
        }
    own->gain = overlap / norm;
    for (size_t panel = second->first_panel; panel < second->end_panel; panel++)
        for (int j = 0; j < NODES; j++)
            add_at_node(&own->rest[panel], j,
                        -own->gain * node_value(H1_on(table, panel, second->modes[k]), j));
}

plunge_status load_second_order(plunge_table *table, const plunge_results *results, arena *memory,
                                plunge_error *error) {
    second_order_table *second = table->second_order = arena_alloc(memory, 1, sizeof *second);
    if (!second)
        return PLUNGE_NO_MEMORY(error);
    plunge_error cause = {""};
    const plunge_status status = read_modes(table, results, memory, &cause);
    if (status == PLUNGE_BAD_INPUT) {
        second->mode_count = 0;
        second->refusal = arena_format(memory, "%s", cause.message);
        return second->refusal ? PLUNGE_OK : PLUNGE_NO_MEMORY(error);
    }
    if (status != PLUNGE_OK)
        return PLUNGE_FAIL(error, "%s", cause.message);
    for (size_t panel = second->first_panel; panel < second->end_panel; panel++) {
        measure_change(table, panel);
        take_out_delay_and_splitting(table, panel);
    }
    take_out_turn(table);
    for (size_t k = 0; k < second->mode_count; k++)
        take_out_gain(table, k);
    return PLUNGE_OK;
}

ALSO_WITH_AVX2 static void join_parts(const second_order_mode *own, double eps, size_t panel,
                                      const second_order_panel *shared, double complex permanent,
                                      complex_panel *restrict H) {
    const complex_panel *rest = &own->rest[panel];
    const double complex gain = cexp(eps * own->gain), splitting = eps * own->splitting;
    for (int j = 0; j < NODES; j++) {
        const double complex offset = shared->settled[j] * permanent;
        const double complex waves =
            CMPLX(H->re[j] + eps * rest->re[j], H->im[j] + eps * rest->im[j]) - offset;
        const double complex joined =
            plain_product(waves, plain_product(gain, ringing_after(splitting, shared->age[j])));
        H->re[j] = creal(joined) + creal(offset);
        H->im[j] = cimag(joined) + cimag(offset);
    }
}

void add_second_order(const second_order_table *second, double eps, size_t panel, plunge_lm mode,
                      double complex permanent, complex_panel *H) {
    join_parts(second_order_of(second, mode), eps, panel, &second->panels[panel], permanent, H);
}

double complex second_order_qnm(const second_order_table *second, double eps, plunge_lm mode,
                                double complex omega) {
    const double complex splitting =
        second_order_of(second, (plunge_lm){mode.l, abs(mode.m)})->splitting;
    return (omega + (mode.m > 0 ? eps : -eps) * splitting) / (1 + eps * mass_gained());
}
