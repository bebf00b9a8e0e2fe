/* The paper's model: the geodesic plunge, corrected at first order in each force term, and on
 * request by gravity's second order. Its unit is m1, and it holds only without spin. */
#include "second_order.h"

#include "core/physics/curves/strength.h"

/* The expansion is taken to hold while it changes dr/dt and dphi/dt by no more than this share.
 * Gravity's second order has no orbit, and may change the size and frequency of h22 by as much. */
static const double LARGEST_CORRECTION = 0.25;

/* The expansion must hold from here on, or too little of the merger is left. */
static const double LATEST_START_RADIUS = 4;

typedef struct {
    double phi[MOST_PANELS + 1]; /* at each panel's start */
    double stress_strength;      /* the stress's delta, or 0 without it */
    double second_strength;      /* the mass ratio, or 0 without gravity's second order */
} plunge_state;

static const plunge_table *table_of(const binary *pair) {
    return pair->model->table;
}

static plunge_state *state_of(const binary *pair) {
    return pair->state;
}

static plunge_status load(loaded_model *model, const plunge_results *results, arena *memory,
                          plunge_error *error) {
    plunge_table *table = arena_alloc(memory, 1, sizeof *table);
    if (!table)
        return PLUNGE_NO_MEMORY(error);
    PLUNGE_TRY(load_plunge_table(table, model, results, memory, error));
    PLUNGE_TRY(load_second_order(table, results, memory, error));
    model->second_order_modes = table->second_order->modes;
    model->second_order_mode_count = table->second_order->mode_count;
    return PLUNGE_OK;
}

static plunge_status check(const binary *pair, plunge_error *error) {
    const char *refusal = table_of(pair)->second_order->refusal;
    if (pair->request->gr_order == 2 && refusal)
        return PLUNGE_REFUSE(error, "these results cannot give gr_order = 2: %s", refusal);
    return PLUNGE_OK;
}

/* A force term's delta. */
static double strength(const binary *pair, size_t index) {
    const plunge_term *term = &table_of(pair)->terms[index];
    if (pair->request->strengths)
        return pair->request->strengths[index];
    return term_strength(term, pair->request->mass_ratio, pair->request->charge,
                         pair->is_imaginary);
}

static term_panel total_correction(const binary *pair, size_t panel) {
    const plunge_table *table = table_of(pair);
    term_panel total = {0};
    for (size_t k = 0; k < table->term_count; k++) {
        const term_panel *one = &table->corrections[panel * table->term_count + k];
        const double delta = strength(pair, k);
        for (int j = 0; j < NODES; j++) {
            total.rdot[j] += delta * one->rdot[j];
            total.omega[j] += delta * one->omega[j];
        }
    }
    return total;
}

static void add_multiple(complex_panel *sum, double factor, const complex_panel *part) {
    for (int j = 0; j < NODES; j++) {
        sum->re[j] += factor * part->re[j];
        sum->im[j] += factor * part->im[j];
    }
}

static double complex permanent_part(const binary *pair, plunge_lm mode) {
    const double eps = state_of(pair)->second_strength;
    return state_of(pair)->stress_strength * stress_offset(&pair->model->stress, mode) +
           (eps > 0 ? eps * second_order_of(table_of(pair)->second_order, mode)->offset : 0);
}

/* H1 plus each term's strength times its H2. */
static complex_panel amplitude_on(binary *pair, size_t panel, plunge_lm lm) {
    const plunge_table *table = table_of(pair);
    const complex_panel *layers = layers_on(table, panel, lm);
    complex_panel H = layers[0];
    for (size_t k = 0; k < table->term_count; k++)
        add_multiple(&H, strength(pair, k), &layers[k + 1]);
    const scalar_stress *stress = &pair->model->stress;
    if (pair->with_stress && has_stress(stress, lm))
        add_multiple(&H, state_of(pair)->stress_strength,
                     &table->stress[stress_index(lm) * table->panel_count + panel]);
    if (state_of(pair)->second_strength > 0)
        add_second_order(table->second_order, state_of(pair)->second_strength, panel, lm,
                         permanent_part(pair, lm), &H);
    return H;
}

/* du/dchi and dphi/dchi, from dr/dt = F_0 + delta F_1 and dphi/dt = Omega_0 + delta Omega_1. */
static void find_rates(const binary *pair, size_t panel, const term_panel *change, double *u_rate,
                       double *phi_rate) {
    const geodesic_panel *geodesic = &table_of(pair)->geodesic[panel];
    for (int j = 0; j < NODES; j++) {
        const double t_rate = geodesic->t_rate[j] / (1 + change->rdot[j]);
        u_rate[j] = t_rate - geodesic->r_star_rate[j];
        phi_rate[j] = t_rate * geodesic->omega[j] * (1 + change->omega[j]);
    }
    const double eps = state_of(pair)->second_strength;
    for (int j = 0; eps > 0 && j < NODES; j++) {
        const second_order_panel *second = &table_of(pair)->second_order->panels[panel];
        u_rate[j] += eps * second->delay_rate[j];
        phi_rate[j] += eps * second->turn_rate[j];
    }
}

static orbit_panel orbit_on(binary *pair, size_t panel) {
    const term_panel change = total_correction(pair, panel);
    double u_rate[NODES], phi_rate[NODES];
    find_rates(pair, panel, &change, u_rate, phi_rate);
    orbit_panel orbit = {.panel = panel};
    apply_rule(pair->model->rule->integral, u_rate, orbit.u);
    apply_rule(pair->model->rule->integral, phi_rate, orbit.phi);
    for (int j = 0; j < NODES; j++) {
        orbit.u[j] += pair->u[panel];
        orbit.phi[j] += state_of(pair)->phi[panel];
    }
    return orbit;
}

static motion_panel motion_on(const binary *pair, size_t panel) {
    const geodesic_panel *geodesic = &table_of(pair)->geodesic[panel];
    const term_panel change = total_correction(pair, panel);
    motion_panel motion;
    for (int j = 0; j < NODES; j++) {
        motion.r[j] = geodesic->r[j];
        motion.rdot[j] = geodesic->rdot[j] * (1 + change.rdot[j]);
        motion.omega[j] = geodesic->omega[j] * (1 + change.omega[j]);
    }
    return motion;
}

static double change_by_forces(const term_panel *change, int node) {
    const double rdot = fabs(change->rdot[node]), omega = fabs(change->omega[node]);
    return rdot > omega ? rdot : omega;
}

/* To undo the whole rise of the frequency counts as the largest correction. */
static double change_by_gravity(const binary *pair, size_t panel, int node) {
    const double eps = state_of(pair)->second_strength;
    if (eps == 0)
        return 0;
    const second_order_panel *second = &table_of(pair)->second_order->panels[panel];
    return eps * fmax(second->change[node], LARGEST_CORRECTION * second->lost_chirp[node]);
}

/* What LARGEST_CORRECTION limits. */
static double size_of_change(const binary *pair, size_t panel, const term_panel *change, int node) {
    const double forces = change_by_forces(change, node);
    const double gravity = change_by_gravity(pair, panel, node);
    return gravity > forces ? gravity : forces;
}

/* Integrates from the end backwards, for as long as the expansion holds. Returns the first node of
 * the first panel at which it does. */
static int integrate_back(binary *pair, size_t first_with_data) {
    const plunge_table *table = table_of(pair);
    const double *weights = table->rule->integral + (size_t)(NODES - 1) * NODES;
    pair->u[pair->panel_count] = state_of(pair)->phi[pair->panel_count] = 0;
    for (size_t panel = pair->panel_count; panel-- > first_with_data;) {
        const term_panel change = total_correction(pair, panel);
        double u_rate[NODES], phi_rate[NODES];
        find_rates(pair, panel, &change, u_rate, phi_rate);
        pair->first_panel = panel;
        pair->u[panel] = pair->u[panel + 1] - dot(weights, u_rate);
        state_of(pair)->phi[panel] = state_of(pair)->phi[panel + 1] - dot(weights, phi_rate);
        for (int j = NODES - 1; j >= 0; j--)
            if (!(size_of_change(pair, panel, &change, j) <= LARGEST_CORRECTION))
                return j < NODES - 1 ? j + 1 : j;
    }
    return 0;
}

static plunge_status refuse_strength(const binary *pair, plunge_error *error) {
    const plunge_table *table = table_of(pair);
    double largest = 0, of_gravity = 0;
    for (size_t panel = 0; panel < pair->panel_count; panel++) {
        const term_panel change = total_correction(pair, panel);
        for (int j = 0; j < NODES; j++)
            if (table->geodesic[panel].r[j] <= LATEST_START_RADIUS) {
                largest = fmax(largest, change_by_forces(&change, j));
                of_gravity = fmax(of_gravity, change_by_gravity(pair, panel, j));
            }
    }
    const double eps = pair->request->mass_ratio;
    if (of_gravity > largest)
        return PLUNGE_REFUSE(
            error,
            "mass_ratio = %.4g is too large for gr_order = 2 to hold from r_p = %g "
            "on; the limit is %.4g",
            eps, LATEST_START_RADIUS, 0.9995 * eps * LARGEST_CORRECTION / of_gravity);
    const double delta = eps * pair->request->charge * pair->request->charge;
    if (table->term_count == 1 && table->terms[0].order == 2)
        return PLUNGE_REFUSE(error,
                             "mass_ratio * charge^2 = %.4g is too large for the expansion to hold "
                             "from r_p = %g on; the limit is %.4g",
                             delta, LATEST_START_RADIUS,
                             0.9995 * delta * LARGEST_CORRECTION / largest);
    return PLUNGE_REFUSE(
        error,
        "the forces are too large for the expansion: from r_p = %g on they change "
        "the orbit by up to %.3g of itself, and the limit is %g. Lower mass_ratio, "
        "charge or a coupling",
        LATEST_START_RADIUS, largest, LARGEST_CORRECTION);
}

typedef struct {
    size_t panel;
    plunge_stencil stencil;
} peak_place;

/* The largest |H22|^2 among the nodes, and then Newton's method on its polynomial. */
static peak_place find_peak(binary *pair) {
    const plunge_table *table = table_of(pair);
    peak_place peak = {.panel = table->first_near_peak};
    double highest = -1, chi = 0, power[NODES], slope[NODES], curvature[NODES];
    const size_t first = pair->first_panel > peak.panel ? pair->first_panel : peak.panel;
    for (size_t panel = first; panel <= table->last_near_peak; panel++) {
        const complex_panel H = amplitude_on(pair, panel, (plunge_lm){2, 2});
        for (int j = 0; j < NODES; j++)
            if (H.re[j] * H.re[j] + H.im[j] * H.im[j] > highest) {
                highest = H.re[j] * H.re[j] + H.im[j] * H.im[j];
                peak.panel = panel;
                chi = table->rule->chi[j];
            }
    }
    const complex_panel H = amplitude_on(pair, peak.panel, (plunge_lm){2, 2});
    for (int j = 0; j < NODES; j++)
        power[j] = H.re[j] * H.re[j] + H.im[j] * H.im[j];
    apply_rule(table->rule->derivative, power, slope);
    apply_rule(table->rule->derivative, slope, curvature);
    for (int iteration = 0; iteration < 5; iteration++) {
        peak.stencil = plunge_stencil_at(table->rule->chi, NODES, chi);
        chi -= dot(peak.stencil.weights, slope) / dot(peak.stencil.weights, curvature);
        chi = fmin(fmax(chi, -1.1), 1.1);
    }
    return peak;
}

/* The earliest time lies between the first node at which the expansion holds and the one before.
 * It is interpolated, so that it moves continuously with the parameters. */
static void find_earliest(binary *pair, int node) {
    const orbit_panel orbit = orbit_on(pair, pair->first_panel);
    const term_panel change = total_correction(pair, pair->first_panel);
    const double *radii = table_of(pair)->geodesic[pair->first_panel].r;
    const int before = node > 0 ? node - 1 : 0;
    const double here = size_of_change(pair, pair->first_panel, &change, node),
                 rise = size_of_change(pair, pair->first_panel, &change, before) - here;
    const double share = rise > 0 ? fmax(0, (LARGEST_CORRECTION - here) / rise) : 0;
    pair->earliest_default = orbit.u[node];
    pair->earliest = orbit.u[node] + share * (orbit.u[before] - orbit.u[node]);
    pair->earliest_radius = radii[node] + share * (radii[before] - radii[node]);
}

static plunge_status prepare(binary *pair, plunge_error *error) {
    const plunge_table *table = table_of(pair);
    const bool is_second_order = pair->request->gr_order == 2;
    const size_t first_with_data = is_second_order ? table->second_order->first_panel : 0;
    pair->panel_count = is_second_order ? table->second_order->end_panel : table->panel_count;
    state_of(pair)->second_strength = is_second_order ? pair->request->mass_ratio : 0;
    const int first_node = integrate_back(pair, first_with_data);
    state_of(pair)->stress_strength =
        pair->with_stress ? strength(pair, pair->model->stress.term_index) : 0;
    pair->hole = &pair->model->hole;
    pair->end = end_on_horizon(pair->hole);
    pair->mass_unit = 1;
    pair->strain_scale = pair->request->mass_ratio;
    pair->before_earliest = pair->first_panel == first_with_data && first_node == 0
                                ? "the model has no data"
                            : is_second_order ? "the expansion does not hold"
                                              : "the expansion in the forces does not hold";
    if (is_second_order)
        pair->why_no_trajectory =
            "with gr_order = 2 the orbit depends on the gauge, and only the waves do not";
    const double *radii = table->geodesic[pair->first_panel].r;
    if (first_node > 0 && radii[first_node - 1] <= LATEST_START_RADIUS)
        return refuse_strength(pair, error);

    const peak_place peak = find_peak(pair);
    const complex_panel H = amplitude_on(pair, peak.panel, (plunge_lm){2, 2});
    const orbit_panel orbit = orbit_on(pair, peak.panel);
    const double *at_peak = peak.stencil.weights;
    const double phi_peak = phase_at_peak(CMPLX(dot(at_peak, H.re), dot(at_peak, H.im)));
    const double u_shift = -dot(at_peak, orbit.u), phi_shift = phi_peak - dot(at_peak, orbit.phi);
    if (!isfinite(u_shift + phi_shift))
        return PLUNGE_REFUSE(error, "the correction to the amplitude is too large to find a peak");
    for (size_t panel = pair->first_panel; panel <= pair->panel_count; panel++) {
        pair->u[panel] += u_shift;
        state_of(pair)->phi[panel] += phi_shift;
    }
    find_earliest(pair, first_node);
    return PLUNGE_OK;
}

static double complex qnm(const binary *pair, plunge_lm mode) {
    const plunge_table *table = table_of(pair);
    const double eps = state_of(pair)->second_strength;
    return eps > 0 ? second_order_qnm(table->second_order, eps, mode, table->qnm[mode.l])
                   : table->qnm[mode.l];
}

const model_kind paper_model = {.name = "plunge",
                                .parameters = "strengths gr_order",
                                .default_start = -100,
                                .state_size = sizeof(plunge_state),
                                .load = load,
                                .check = check,
                                .prepare = prepare,
                                .orbit = orbit_on,
                                .motion = motion_on,
                                .amplitude = amplitude_on,
                                .qnm = qnm,
                                .permanent_part = permanent_part};
