/* The circular orbits that an inspiral passes through: a table of z1, Phi and A_lm at one spin. */
#include "circle.h"

#include <internal/amplitudes.h>
#include <internal/circular_table.h>

#include <math.h>

#define V_AXIS CIRCULAR_TABLE_PREFIX "v_second"

static size_t orbit_count(const plunge_task *task) {
    return plunge_option_integer(task, "radii");
}

/* The orbits lie at Chebyshev's nodes in v = sqrt(r_isco/r), from 0 to a little inside the ISCO.
 * The outermost third of the nodes is left out. There the solver loses digits, and the
 * post-Newtonian series takes their place. No node is so near the ISCO that it lacks the drift. */
static double v_of(const plunge_task *task, size_t orbit) {
    const int left_out = (int)orbit_count(task) / 2, nodes = left_out + (int)orbit_count(task);
    return CIRCULAR_LARGEST_V * (1 + plunge_chebyshev_node(nodes, left_out + (int)orbit)) / 2;
}

static double radius_of(const plunge_task *task, size_t orbit) {
    return plunge_task_hole(task)->isco / pow(v_of(task, orbit), 2);
}

static plunge_status check(plunge_task *task, plunge_error *error) {
    if (!isnan(plunge_announced(task, "circular_radius")) || plunge_option_is_set(task, "steps")) {
        plunge_error_set(error, "a table of circular orbits chooses its own radii, and takes no "
                                "steps; leave out this key, or [circular] and the key steps");
        return plunge_blame_option(task, "radii", error);
    }
    PLUNGE_TRY(check_circles(task, error));
    return plunge_announce(task, "second_order_radii", (double)orbit_count(task), error);
}

static plunge_status plan(plunge_task *task, plunge_error *error) {
    for (size_t orbit = 0; orbit < orbit_count(task); orbit++)
        PLUNGE_TRY(add_circle(task, radius_of(task, orbit), error));
    return PLUNGE_OK;
}

/* The Fourier form of Phi is the one for the torque, but it keeps a weak pole at the ISCO, from the
 * modes that the horizon absorbs. That is taken out, as residue v^12/(1 - v). The power only makes
 * it fade quickly, so the change from twice that power counts as an error. */
static void remove_pole(const plunge_task *task, const double *v, plunge_estimate *Phi) {
    enum { FIRST_POWER = 6, POLE_POWER = 12 }; /* the two forms agree below the first */
    double weights[MOST_ORBITS], residue = 0;
    plunge_polynomial_weights(v, orbit_count(task), 1, weights);
    for (size_t k = 0; k < orbit_count(task); k++)
        residue += weights[k] * (1 - v[k]) / pow(v[k], FIRST_POWER) *
                   (Phi[k].re - circle_Phi(task, k, WITHOUT_DRIFT).re);
    for (size_t k = 0; k < orbit_count(task); k++) {
        const double fading = pow(v[k], POLE_POWER), pole = residue * fading / (1 - v[k]);
        Phi[k].re -= pole;
        Phi[k].error += fabs(pole * (1 - fading));
    }
}

static plunge_estimate sample_of(const plunge_task *task, circular_quantity quantity, size_t k) {
    if (quantity >= CIRCULAR_FIRST_A)
        return circle_A(task, k, WITHOUT_DRIFT, quantity - CIRCULAR_FIRST_A);
    if (quantity == CIRCULAR_Z1)
        return circle_z1(task, k);
    return circle_Phi(task, k, quantity == CIRCULAR_PHI ? IN_FOURIER_DOMAIN : WITHOUT_DRIFT);
}

static plunge_status give_quantity(plunge_task *task, circular_quantity quantity, const double *v,
                                   plunge_error *error) {
    static const char *const DESCRIPTIONS[] = {
        [CIRCULAR_PHI] = "the flux's relative change per nu, in Fourier form and less its pole",
        [CIRCULAR_PHI_WITHOUT_DRIFT] = "the flux's relative change per nu, without the drift",
        [CIRCULAR_Z1] = "change of the redshift at fixed m1 Omega and chi1, per epsilon",
        [CIRCULAR_FIRST_A] = "the relative change of a mode's size per nu, without the drift"};
    plunge_estimate samples[MOST_ORBITS] = {0};
    double values[MOST_ORBITS], errors[MOST_ORBITS];
    for (size_t k = 0; k < orbit_count(task); k++)
        samples[k] = sample_of(task, quantity, k);
    if (quantity == CIRCULAR_PHI)
        remove_pole(task, v, samples);
    for (size_t k = 0; k < orbit_count(task); k++) {
        values[k] = samples[k].re;
        errors[k] = samples[k].error;
    }
    const plunge_name name = circular_quantity_name(quantity);
    const plunge_variable variable = {
        .name = name.text,
        .units = "1",
        .description = DESCRIPTIONS[quantity < CIRCULAR_FIRST_A ? quantity : CIRCULAR_FIRST_A],
        .axes = {V_AXIS},
        .values = values,
        .errors = errors};
    return plunge_give(task, &variable, error);
}

static plunge_status finish(plunge_task *task, plunge_error *error) {
    double v[MOST_ORBITS] = {0};
    for (size_t k = 0; k < orbit_count(task); k++) {
        PLUNGE_TRY(check_gauge_condition(task, k, radius_of(task, k), error));
        v[k] = v_of(task, k);
    }
    PLUNGE_TRY(give_axis(task, V_AXIS, "sqrt(r_isco/r) of the orbits at second order", v,
                         orbit_count(task), error));
    const circular_quantity last = circular_A_of(circle_l_max(task), 1);
    for (circular_quantity quantity = CIRCULAR_PHI; quantity <= last; quantity++)
        PLUNGE_TRY(give_quantity(task, quantity, v, error));
    return PLUNGE_OK;
}

const second_order_orbit second_order_by_inspiral = {
    .check = check, .plan = plan, .compute = solve_circle, .finish = finish};
