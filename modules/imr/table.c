/* The fast model's table: direct solves on a grid of binaries, and a check between its nodes. */
#include "imr.h"

#include <plunge/numerics.h>

#include <math.h>
#include <string.h>

enum { NODES = PLUNGE_ORBIT_PANELS * PLUNGE_PANEL_NODES + 1 };
static const double LEAST_MASS_RATIO = 1e-7;

/* The gap is how far the fast model lies from a direct solve, as a share of |h22|. */
static const double GAP_TO_WARN = 1e-3, GAP_TO_REFUSE = 1e-2;

/* Earlier than this, rounding alone spoils the orbital phase. */
static const double EARLIEST_PHASE = -1e6;

typedef struct {
    size_t nu_count, charge_count;
    double largest_charge;
    bool is_signed; /* the charges then run from -largest_charge */
} table_grid;

static table_grid grid_of(const plunge_task *task) {
    table_grid grid = {.nu_count = plunge_option_integer(task, "nu_nodes"), .charge_count = 1};
    if (plunge_results_feel_charge(plunge_inputs(task))) {
        const int count = plunge_option_integer(task, "charge_nodes");
        grid.is_signed = plunge_results_feel_sign(plunge_inputs(task));
        grid.charge_count =
            grid.is_signed ? (size_t)fmin(2 * count - 1, PLUNGE_STENCIL_SIZE - 1) : (size_t)count;
        grid.largest_charge = plunge_option_real(task, "largest_charge");
    }
    return grid;
}

/* From 0 to 1 over `count` Chebyshev nodes, for an index that need not be whole. */
static double share_at(double index, size_t count) {
    return count > 1 ? pow(sin(PLUNGE_PI / 2 * index / (double)(count - 1)), 2) : 0;
}

/* The nodes are Chebyshev's in nu^(1/5), the small parameter of the transition. */
static double nu_at(table_grid grid, double index) {
    const double least = LEAST_MASS_RATIO / pow(1 + LEAST_MASS_RATIO, 2);
    const double share = share_at(index, grid.nu_count);
    if (share == 0 || share == 1)
        return share == 0 ? least : 0.25;
    return pow((1 - share) * pow(least, 0.2) + share * pow(0.25, 0.2), 5);
}

/* The inverse of plunge_charge_share, or of its signed form. */
static double charge_at(table_grid grid, double index) {
    if (grid.is_signed) {
        const double sine = sin(PLUNGE_PI * (index / (double)(grid.charge_count - 1) - 0.5));
        return grid.largest_charge * sine / sqrt(2 - sine * sine);
    }
    const double share = share_at(index, grid.charge_count) / 2;
    return grid.largest_charge * sqrt(share / (1 - share));
}

/* The scalar field's force is smooth, and any other may not be. */
static bool may_be_rough(const plunge_results *inputs) {
    plunge_term term;
    for (size_t k = 0; plunge_results_term(inputs, k, &term); k++)
        if (plunge_term_traits(inputs, &term).self_force_of != PLUNGE_OF_SCALAR_FIELD)
            return true;
    return false;
}

void table_list_orbits(const plunge_task *task, plunge_orbit_settings orbit, orbit_list *orbits) {
    const table_grid grid = grid_of(task);
    for (size_t i = 0; i < grid.nu_count; i++)
        for (size_t j = 0; j < grid.charge_count; j++) {
            orbit.nu = nu_at(grid, (double)i);
            orbit.charge = charge_at(grid, (double)j);
            orbits->settings[orbits->count++] = orbit;
        }
    /* The orbits that check the table lie midway between nodes, where the error is largest. Under a
     * user's force they are finer than the table's, which may miss its detail inside the ISCO. */
    orbit.refinement = may_be_rough(plunge_inputs(task)) ? 2 : 1;
    for (int k = 0; k < TABLE_CHECKS; k++) {
        const double share = (k + 1.0) / TABLE_CHECKS;
        orbit.nu = nu_at(grid, ceil(share * (double)(grid.nu_count - 1)) - 0.5);
        orbit.charge = charge_at(grid, ceil(share * (double)(grid.charge_count - 1)) - 0.5);
        orbits->settings[orbits->count++] = orbit;
    }
}

static plunge_status give_axes(plunge_task *task, const table_nodes *grid, plunge_error *error) {
    const plunge_variable axes[] = {{.name = "imr_table_nu",
                                     .units = "1",
                                     .description = "m1 m2/M^2",
                                     .axes = {"imr_table_nu"},
                                     .length = grid->nu_count,
                                     .values = grid->nu},
                                    {.name = "imr_table_charge",
                                     .units = "1",
                                     .description = "lambda",
                                     .axes = {"imr_table_charge"},
                                     .length = grid->charge_count,
                                     .values = grid->charges}};
    PLUNGE_TRY(plunge_give(task, &axes[0], error));
    PLUNGE_TRY(plunge_give(task, &axes[1], error));
    PLUNGE_TRY(plunge_give_index(task, "imr_table_orbit", "each charge of each nu", 0,
                                 (int)(grid->nu_count * grid->charge_count) - 1, error));
    return plunge_give_index(task, "imr_table_node", "node of the orbit", 0, NODES - 1, error);
}

static plunge_status give_amplitudes(plunge_task *task, size_t orbits, plunge_error *error) {
    double complex *H = plunge_task_alloc(task, orbits * NODES, sizeof *H);
    if (!H)
        return PLUNGE_NO_MEMORY(error);
    for (int l = 2; l <= direct_l_max(task); l++)
        for (int m = l; m > 0; m--) {
            for (size_t k = 0; k < orbits; k++)
                memcpy(H + k * NODES,
                       direct_mode(plunge_task_item(task, FIRST_TABLE_ORBIT + k), l, m),
                       NODES * sizeof *H);
            const plunge_name name = plunge_format_name("imr_table_%d_%d", l, m);
            const plunge_variable variable = {.name = name.text,
                                              .units = "M",
                                              .description = "amplitude of direct solves, per nu",
                                              .axes = {"imr_table_orbit", "imr_table_node"},
                                              .is_complex = true,
                                              .values = (double *)H};
            PLUNGE_TRY(plunge_give(task, &variable, error));
        }
    return PLUNGE_OK;
}

/* Raises the gap to the largest difference in any mode, at every third node. The difference is
 * divided by |h22| before the origin of time, and after that by its value there. */
static plunge_status widen_gap(const plunge_model *model, const direct_solve *solve, double *gap,
                               plunge_error *error) {
    const double nu = solve->plan->orbit.nu, asymmetry = sqrt(1 - 4 * nu);
    plunge_request request = request_for(nu, solve->plan->orbit.charge, solve->hole->a);
    request.time_count = 1;
    const double mass = 1 + request.mass_ratio;
    for (size_t node = 1; node < solve->node_count; node += 3) {
        const double z = solve->z[node];
        const plunge_orbit_point point = plunge_orbit_at(solve->orbit, z);
        double time = (point.u - solve->u_origin) * mass;
        double complex h[MOST_MODES];
        request.times = &time;
        const double ringing = (double)solve->plan->ringing_count * solve->plan->ringing_step;
        if (point.phi < EARLIEST_PHASE ||
            (ringing > 0 && point.u > solve->light_ring.u + ringing - 1))
            continue;
        PLUNGE_TRY(plunge_modes(model, &request, 1, &time, (double *)h, error));
        const double scale = cabs(direct_amplitude(solve, 2, 2, fmin(z, solve->z_origin)));
        for (int l = 2; l <= solve->plan->l_max; l++)
            for (int m = l; m > 0; m--) {
                const double complex direct =
                    direct_strain(solve, l, m, z) * (m % 2 ? asymmetry : 1);
                *gap = fmax(*gap, cabs(h[plunge_mode_index(PLUNGE_WITHOUT_M0, l, m)] / (nu * mass) -
                                       direct) /
                                      scale);
            }
    }
    return PLUNGE_OK;
}

static plunge_status measure_gap(const plunge_task *task, size_t first_check,
                                 const plunge_model *shipped, double *gap, plunge_error *error) {
    plunge_model *model = NULL;
    plunge_status status = plunge_model_new(plunge_inputs(task), &model, error);
    for (size_t k = 0; status == PLUNGE_OK && k < TABLE_CHECKS; k++) {
        direct_solve solve;
        if ((status = direct_open(task, first_check + k, shipped, &solve, error)) == PLUNGE_OK)
            status = widen_gap(model, &solve, gap, error);
        direct_close(&solve);
    }
    plunge_model_free(model);
    return status;
}

/* The fast model cuts every orbit as finely as any of the table's needed, and so stays smooth. */
static plunge_status give_cuts(plunge_task *task, size_t orbits, plunge_error *error) {
    double cuts = 1;
    for (size_t k = 0; k < orbits; k++) {
        const direct_item *plan = plunge_item_data(plunge_task_item(task, FIRST_TABLE_ORBIT + k));
        plunge_orbit *orbit = NULL;
        PLUNGE_TRY(plunge_orbit_new(plunge_inputs(task), &plan->orbit, &orbit, error));
        cuts = fmax(cuts, (double)plunge_orbit_cuts(orbit));
        plunge_orbit_free(orbit);
    }
    if (cuts == 1)
        return PLUNGE_OK;
    const plunge_variable variable = {.name = "imr_table_cuts",
                                      .units = "1",
                                      .description = "parts of each panel outside the ISCO",
                                      .values = &cuts};
    return plunge_give(task, &variable, error);
}

/* Only what can still be done is advised. */
static void explain_gap(const plunge_task *task, table_grid grid, double gap, plunge_error *error) {
    const bool has_most_nu = grid.nu_count == PLUNGE_MOST_TABLE_NODES;
    plunge_error_set(
        error, "between the table's nodes the fast model is off by %.1e of |h22|; %s%s%s", gap,
        has_most_nu ? "a force is too strong or too narrow for a table that reaches "
                      "equal masses, so weaken it, or set imr.table = no"
                    : "raise imr.nu_nodes",
        grid.charge_count > 1 ? ". Or raise imr.charge_nodes, or lower imr.largest_charge" : "",
        may_be_rough(plunge_inputs(task)) ? ". If a force is strong far out, lower imr.start_radius"
                                          : "");
}

plunge_status give_table(plunge_task *task, const plunge_model *shipped, plunge_error *error) {
    const table_grid grid = grid_of(task);
    table_nodes nodes = {.nu_count = grid.nu_count, .charge_count = grid.charge_count};
    for (size_t k = 0; k < grid.nu_count; k++)
        nodes.nu[k] = nu_at(grid, (double)k);
    for (size_t k = 0; k < grid.charge_count; k++)
        nodes.charges[k] = charge_at(grid, (double)k);
    const size_t orbits = grid.nu_count * grid.charge_count;
    if (direct_equation_of(task)->makes_spin_table) {
        PLUNGE_TRY(give_spin_table(task, &nodes, shipped, error));
    } else {
        PLUNGE_TRY(give_axes(task, &nodes, error));
        PLUNGE_TRY(give_amplitudes(task, orbits, error));
    }
    PLUNGE_TRY(give_cuts(task, orbits, error));
    double gap = 0;
    PLUNGE_TRY(measure_gap(task, FIRST_TABLE_ORBIT + orbits, shipped, &gap, error));
    explain_gap(task, grid, gap, error);
    if (gap > GAP_TO_REFUSE)
        return plunge_blame_option(task, "table", error);
    if (gap > GAP_TO_WARN)
        plunge_warn(task, "%s", error->message);
    return plunge_give_value(task, "imr_table_gap", "1",
                             "the fast model less direct solves off its grid, over |h22|", gap, 0,
                             error);
}
