/* The table of fluxes for a range of spins (docs/fluxes.md). It stacks what second_order gives at
 * each spin of a sweep. The first order is cheap and needs more digits, so it is solved here, on a
 * finer grid of its own. */
#include <internal/amplitudes.h>
#include <internal/circular_table.h>
#include <plunge/circular.h>
#include <plunge/module.h>

#include <math.h>

#define SPIN_AXIS CIRCULAR_TABLE_PREFIX "spin"
#define V_AXIS CIRCULAR_TABLE_PREFIX "v"
#define SECOND_SPIN_AXIS CIRCULAR_TABLE_PREFIX "spin_second"

enum { MOST_SAMPLES = CIRCULAR_MOST_NODES * CIRCULAR_MOST_NODES };

static const plunge_option OPTIONS[] = {
    {.name = "spins",
     .type = PLUNGE_INTEGER,
     .fallback = "31",
     .min = 3,
     .max = CIRCULAR_MOST_NODES,
     .keeps_work = true,
     .help = "of the first order, at Chebyshev nodes in atanh(a) across the sweep"},
    {.name = "radii",
     .type = PLUNGE_INTEGER,
     .fallback = "26",
     .min = 6,
     .max = CIRCULAR_MOST_NODES,
     .keeps_work = true,
     .help = "of the first order, at Chebyshev nodes in sqrt(r_isco/r)"},
    {0}};

typedef struct {
    size_t spin_count, v_count;
    double spins[CIRCULAR_MOST_NODES], v[CIRCULAR_MOST_NODES];
} orbit_grid;

typedef struct {
    double spin, v;
} orbit;

/* The leading power of r takes the place of the outermost nodes. There the horizon's flux is so
 * small that its error, which is stored in single precision, would underflow. */
static orbit_grid grid_of(const plunge_task *task) {
    enum { LEFT_OUT = 3 };
    const size_t last = plunge_sweep_count(task) - 1;
    orbit_grid grid = {.spin_count = last ? plunge_option_integer(task, "spins") : 1,
                       .v_count = plunge_option_integer(task, "radii"),
                       .spins = {plunge_sweep_spin(task, 0)}};
    const double low = atanh(grid.spins[0]), high = atanh(plunge_sweep_spin(task, last));
    for (int k = 1; k < (int)grid.spin_count - 1; k++)
        grid.spins[k] =
            tanh((low + high + (high - low) * plunge_chebyshev_node((int)grid.spin_count, k)) / 2);
    grid.spins[grid.spin_count - 1] = plunge_sweep_spin(task, last);
    for (int k = 0; k < (int)grid.v_count; k++)
        grid.v[k] = (1 + plunge_chebyshev_node((int)grid.v_count + LEFT_OUT, k + LEFT_OUT)) / 2;
    return grid;
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    if (isnan(plunge_announced(task, "second_order_radii")))
        return PLUNGE_REFUSE(error, "[fluxes] needs a valid [second_order] with the key radii, as "
                                    "in inputs/fluxes.ini");
    if (plunge_sweep_count(task) <= CIRCULAR_MOST_NODES)
        return PLUNGE_OK;
    plunge_error_set(error, "a table of fluxes takes at most %d spins", CIRCULAR_MOST_NODES);
    return plunge_blame_option(task, "background.spin", error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    const orbit_grid grid = grid_of(task);
    for (size_t k = 0; k < grid.spin_count * grid.v_count; k++) {
        const orbit one = {grid.spins[k / grid.v_count], grid.v[k % grid.v_count]};
        const plunge_name key = plunge_format_name("a=%.17g v=%.17g", one.spin, one.v);
        const plunge_item_plan item = {.key = key.text,
                                       .result_size =
                                           CIRCULAR_PHI * sizeof(plunge_estimate) / sizeof(double),
                                       .reads = "",
                                       .data = &one,
                                       .data_size = sizeof one};
        PLUNGE_TRY(plunge_add_item(task, &item, error));
    }
    return PLUNGE_OK;
}

/* An item's result is an estimate for each of the four fluxes. */
static plunge_status compute(const plunge_task *task, plunge_item *item, plunge_error *error) {
    const orbit *asked = plunge_item_data(item);
    plunge_estimate *fluxes = (plunge_estimate *)plunge_item_result(item);
    plunge_hole hole = PLUNGE_HOLE_INIT;
    PLUNGE_TRY(plunge_hole_with_spin(asked->spin, &hole, error));
    const double r = hole.isco / (asked->v * asked->v);
    for (int is_scalar = 0; is_scalar <= 1; is_scalar++) {
        const plunge_circle circle = {.size = sizeof circle,
                                      .hole = &hole,
                                      .radius = r,
                                      .field = is_scalar ? PLUNGE_CIRCULAR_SCALAR
                                                         : PLUNGE_CIRCULAR_GRAVITY,
                                      .l_max = plunge_circular_flux_l_max(&hole, r),
                                      .solver = plunge_deck_solver(task)};
        plunge_estimate sums[PLUNGE_CIRCULAR_COLUMNS];
        PLUNGE_TRY(plunge_circle_solve(&circle, sums, NULL, error));
        *fluxes++ = sums[PLUNGE_CIRCULAR_FLUX_INFINITY];
        *fluxes++ = sums[PLUNGE_CIRCULAR_FLUX_HORIZON];
    }
    return PLUNGE_OK;
}

static plunge_status give_first_order(plunge_task *task, plunge_error *error) {
    static const char *const DESCRIPTIONS[CIRCULAR_PHI] = {
        "gravitational energy flux through infinity, per epsilon^2",
        "gravitational energy flux through the horizon, per epsilon^2",
        "scalar energy flux through infinity, per (epsilon lambda)^2",
        "scalar energy flux through the horizon, per (epsilon lambda)^2"};
    const orbit_grid grid = grid_of(task);
    PLUNGE_TRY(give_axis(task, SPIN_AXIS, "spins of the orbits at first order", grid.spins,
                         grid.spin_count, error));
    PLUNGE_TRY(give_axis(task, V_AXIS, "sqrt(r_isco/r) of the orbits at first order", grid.v,
                         grid.v_count, error));
    for (circular_quantity flux = 0; flux < CIRCULAR_PHI; flux++) {
        double values[MOST_SAMPLES], errors[MOST_SAMPLES];
        const plunge_item *item = NULL;
        for (size_t k = 0; (item = plunge_task_item(task, k)); k++) {
            values[k] = ((const plunge_estimate *)plunge_item_result(item))[flux].re;
            errors[k] = ((const plunge_estimate *)plunge_item_result(item))[flux].error;
        }
        const plunge_name name = circular_quantity_name(flux);
        const plunge_variable variable = {.name = name.text,
                                          .units = "1",
                                          .description = DESCRIPTIONS[flux],
                                          .axes = {SPIN_AXIS, V_AXIS},
                                          .values = values,
                                          .errors = errors};
        PLUNGE_TRY(plunge_give(task, &variable, error));
    }
    return PLUNGE_OK;
}

/* Gives a variable of every spin as one. */
static plunge_status give_stack(plunge_task *task, const plunge_variable *of_one_spin,
                                plunge_error *error) {
    const size_t count = plunge_results_size(plunge_sweep_results(task, 0), of_one_spin);
    double values[MOST_SAMPLES], errors[MOST_SAMPLES];
    for (size_t k = 0; k < plunge_sweep_count(task) * count; k++) {
        const plunge_variable *own =
            plunge_results_find(plunge_sweep_results(task, k / count), of_one_spin->name);
        values[k] = own->values[k % count];
        errors[k] = own->errors[k % count];
    }
    plunge_variable stack = *of_one_spin;
    stack.axes[0] = SECOND_SPIN_AXIS;
    stack.axes[1] = of_one_spin->axes[0];
    stack.values = values;
    stack.errors = errors;
    return plunge_give(task, &stack, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    PLUNGE_TRY(give_first_order(task, error));
    const plunge_variable *spins = plunge_results_find(plunge_inputs(task), PLUNGE_SWEEP_AXIS);
    PLUNGE_TRY(give_axis(task, SECOND_SPIN_AXIS, "spins of the orbits at second order",
                         spins->values, spins->length, error));
    const plunge_results *first = plunge_sweep_results(task, 0);
    for (circular_quantity quantity = CIRCULAR_PHI; results_have_circular_table(first, quantity);
         quantity++) {
        const plunge_variable *own =
            plunge_results_find(first, circular_quantity_name(quantity).text);
        if (quantity == CIRCULAR_PHI)
            PLUNGE_TRY(plunge_give(task, plunge_results_find(first, own->axes[0]), error));
        PLUNGE_TRY(give_stack(task, own, error));
    }
    return PLUNGE_OK;
}

/* Its traits, in modules/builtin.c, make it gather. */
const plunge_module fluxes_module = {
    .name = "fluxes",
    .summary = "The table of circular orbits' fluxes, at first and second order, across a sweep",
    .revision = 1,
    .options = OPTIONS,
    .gives = "flux_table",
    .check = check,
    .plan = plan,
    .compute = compute,
    .finish = finish};
