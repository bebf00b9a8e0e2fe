/* A quantity is its known series plus a remainder, and it is that which is interpolated. */
#include "circular_limits.h"

#include <math.h>

/* Only the Newtonian limit of A_lm is built in, which is too little to bridge the gap from there to
 * the outermost orbit. So its next terms are read off this many of the outermost orbits. Their
 * error is a multiple of the change with one orbit fewer. */
enum { FAR_ORBITS = 3, FAR_MARGIN = 2 };

/* Far out the series have logarithms, which a polynomial misses by a few 1e-10 of the whole. */
static const double LEAST_ERROR = 1e-9;

plunge_name circular_quantity_name(circular_quantity quantity) {
    static const char *const NAMES[CIRCULAR_FIRST_A] = {
        "gw_infinity",         "gw_horizon",  "scalar_infinity", "scalar_horizon",
        "flux_second_fourier", "flux_second", "redshift_z1"};
    if (quantity < CIRCULAR_FIRST_A)
        return plunge_format_name(CIRCULAR_TABLE_PREFIX "%s", NAMES[quantity]);
    const plunge_lm mode = plunge_mode_at(PLUNGE_WITHOUT_M0, quantity - CIRCULAR_FIRST_A);
    return plunge_format_name(CIRCULAR_TABLE_PREFIX "A_second_%d_%d", mode.l, mode.m);
}

bool results_have_circular_table(const plunge_results *results, circular_quantity quantity) {
    return plunge_results_find(results, circular_quantity_name(quantity).text);
}

static polynomial_axis axis_through(const double *points, size_t count) {
    const double half_width = count > 1 ? (points[count - 1] - points[0]) / 2 : 0;
    polynomial_axis axis = {
        .count = count, .middle = points[0] + half_width, .half_width = count > 1 ? half_width : 1};
    for (size_t j = 0; j < count; j++)
        axis.nodes[j] = (points[j] - axis.middle) / axis.half_width;
    for (size_t j = 0; j < count; j++) {
        axis.factors[j] = 1;
        for (size_t k = 0; k < count; k++)
            axis.factors[j] /= k == j ? 1 : axis.nodes[j] - axis.nodes[k];
    }
    return axis;
}

/* The larger error of the two samples beside a point. */
static double error_nearby(const polynomial_axis *axis, const plunge_estimate *samples, double x) {
    size_t above = 0;
    while (above + 1 < axis->count && axis->nodes[above] < x)
        above++;
    return fmax(samples[above].error, samples[above ? above - 1 : 0].error);
}

/* Lagrange's polynomial. Its own error is the product of the distances to all nodes, times the next
 * divided difference. That is unknown, and the last two stand in for it. They show the samples'
 * noise too, and so the samples' errors need count only nearby. */
static plunge_estimate interpolate(const polynomial_axis *axis, const plunge_estimate *samples,
                                   double point) {
    const double x = (point - axis->middle) / axis->half_width;
    double before[CIRCULAR_MOST_NODES + 1] = {1}, after = 1, last = 0, last_but_one = 0;
    for (size_t j = 0; j < axis->count; j++)
        before[j + 1] = before[j] * (x - axis->nodes[j]);
    plunge_estimate sum = {.error = error_nearby(axis, samples, x)};
    for (size_t j = axis->count; j-- > 0; after *= x - axis->nodes[j]) {
        sum.re += axis->factors[j] * before[j] * after * samples[j].re;
        last += axis->factors[j] * samples[j].re;
        last_but_one += axis->factors[j] * axis->nodes[j] * samples[j].re;
    }
    sum.error += fabs(after) * (fabs(last) + fabs(last_but_one));
    return sum;
}

static plunge_estimate scaled(plunge_estimate estimate, double factor) {
    return (plunge_estimate){.re = factor * estimate.re, .error = fabs(factor) * estimate.error};
}

/* The ISCO nears the horizon as a goes to 1, which a logarithm puts far away. The horizon's flux
 * also has a branch point at a = -1. */
static double spin_coordinate(circular_quantity quantity, double a) {
    return quantity < CIRCULAR_PHI ? atanh(a) : -log1p(-a);
}

static plunge_estimate remainder_of(circular_quantity quantity, const plunge_hole *hole, double r,
                                    plunge_estimate value) {
    value.re -= known_series(quantity, hole, r);
    return scaled(value, 1 / next_term(quantity, hole, r));
}

static plunge_estimate value_of(circular_quantity quantity, const plunge_hole *hole, double r,
                                plunge_estimate remainder) {
    plunge_estimate value = scaled(remainder, next_term(quantity, hole, r));
    value.re += known_series(quantity, hole, r);
    value.error += LEAST_ERROR * fabs(value.re);
    return value;
}

static bool is_sound_axis(const plunge_variable *axis, size_t fewest) {
    bool rises = axis->length >= fewest && axis->length <= CIRCULAR_MOST_NODES;
    for (size_t k = 1; k < axis->length; k++)
        rises &= axis->values[k] > axis->values[k - 1];
    return rises;
}

static plunge_status take_samples(const plunge_variable *stored, const plunge_variable *spins,
                                  const plunge_variable *v, circular_table *table,
                                  plunge_error *error) {
    double coordinates[CIRCULAR_MOST_NODES] = {0};
    for (size_t i = 0, k = 0; i < spins->length; i++) {
        plunge_hole hole = PLUNGE_HOLE_INIT;
        PLUNGE_TRY(plunge_hole_with_spin(spins->values[i], &hole, error));
        coordinates[i] = spin_coordinate(table->quantity, hole.a);
        for (size_t j = 0; j < v->length; j++, k++) {
            const plunge_estimate value = {.re = stored->values[k], .error = stored->errors[k]};
            const double r = hole.isco / pow(v->values[j], 2);
            table->samples[j][i] = remainder_of(table->quantity, &hole, r, value);
        }
    }
    table->least_spin = spins->values[0];
    table->largest_spin = spins->values[spins->length - 1];
    table->spins = axis_through(coordinates, spins->length);
    table->v = axis_through(v->values, v->length);
    return PLUNGE_OK;
}

plunge_status circular_table_load(const plunge_results *results, circular_quantity quantity,
                                  circular_table *table, plunge_error *error) {
    const plunge_name name = circular_quantity_name(quantity);
    const plunge_variable *stored = plunge_results_find(results, name.text);
    if (!stored || !stored->axes[0] || !stored->errors || stored->is_complex)
        return PLUNGE_REFUSE(error,
                             "these results hold no table of fluxes, since they lack %s; "
                             "inputs/fluxes.ini makes one",
                             name.text);
    const bool has_spins = stored->axes[1];
    const plunge_variable one_spin = {.length = 1,
                                      .values = &(double){plunge_results_spin(results)}};
    const plunge_variable *spins =
        has_spins ? plunge_results_find(results, stored->axes[0]) : &one_spin;
    const plunge_variable *v = plunge_results_find(results, stored->axes[has_spins]);
    if (!is_sound_axis(spins, 1) || !is_sound_axis(v, FAR_ORBITS))
        return PLUNGE_REFUSE(error, "the axes of %s do not rise, or are too long", name.text);
    table->quantity = quantity;
    return take_samples(stored, spins, v, table, error);
}

/* Splits the remainder into a short polynomial for far away, and the next power of v times the
 * rest. */
static void split_off_far_terms(circular_function *function) {
    double v[CIRCULAR_MOST_NODES] = {0};
    for (size_t j = 0; j < function->v.count; j++)
        v[j] = function->v.middle + function->v.half_width * function->v.nodes[j];
    function->far_v = axis_through(v, FAR_ORBITS);
    function->fewer_far_v = axis_through(v, FAR_ORBITS - 1);
    for (size_t j = 0; j < FAR_ORBITS; j++)
        function->far_samples[j] = function->samples[j];
    for (size_t j = 0; j < function->v.count; j++) {
        function->samples[j].re -= interpolate(&function->far_v, function->far_samples, v[j]).re;
        function->samples[j] = scaled(function->samples[j], pow(v[j], -FAR_ORBITS));
    }
}

void circular_table_at_spin(const circular_table *table, const plunge_hole *hole,
                            circular_function *function) {
    *function = (circular_function){.quantity = table->quantity, .hole = *hole, .v = table->v};
    for (size_t j = 0; j < table->v.count; j++)
        function->samples[j] = interpolate(&table->spins, table->samples[j],
                                           spin_coordinate(table->quantity, hole->a));
    if (table->quantity >= CIRCULAR_FIRST_A)
        split_off_far_terms(function);
}

plunge_estimate circular_function_at(const circular_function *function, double r) {
    const double v = sqrt(function->hole.isco / r);
    plunge_estimate remainder = interpolate(&function->v, function->samples, v);
    if (function->far_v.count) {
        const plunge_estimate *samples = function->far_samples;
        const double far = interpolate(&function->far_v, samples, v).re;
        remainder = scaled(remainder, pow(v, FAR_ORBITS));
        remainder.re += far;
        if (v < function->far_v.middle - function->far_v.half_width)
            remainder.error +=
                samples->error +
                FAR_MARGIN * fabs(far - interpolate(&function->fewer_far_v, samples, v).re);
    }
    return value_of(function->quantity, &function->hole, r, remainder);
}
