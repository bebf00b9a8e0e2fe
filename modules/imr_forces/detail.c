/* How finely a user's force must be sampled on circular orbits. Its own samples are the judge: the
 * resampled force must pass through every one of them. */
#include "flux.h"
#include "force_function.h"

#include <plunge/force.h>

#include <math.h>

/* A component is measured against what gravity does in its place, which is about r to a power. An
 * error is harmless below a factor times another power. For f^t that is a millionth of gravity's
 * torque. The other two act at the next order in nu, and there it is worth about 1e-3 rad. */
typedef struct {
    const char *name;
    double power, harmless, harmless_power;
} component_kind;

static const component_kind COMPONENTS[] = {
    {.name = "accel_t", .power = -5, .harmless = 1e-6, .harmless_power = -5},
    {.name = "accel_r", .power = -2, .harmless = 1e-2, .harmless_power = -4.5},
    {.name = "mass_1", .harmless = 1e-3}};

/* A sample is met to this multiple of its error, plus this share of gravity and of itself. */
static const double ERROR_MARGIN = 4, TOLERANCE = 1e-9;

/* If the most radii do not do that, these shares will serve. */
static const double LAST_TOLERANCE = 1e-5;

/* A sample's error may be this share of the largest value within a factor of r. It is not compared
 * with the value itself, which may pass through zero. */
static const double LARGEST_ERROR = 1e-2, NEIGHBOURHOOD = 1.15;

typedef struct {
    const component_kind *kind;
    plunge_circular_curve given;
    double coupling, outermost; /* the samples beyond that radius are not used */
} component;

static double gravity_at(const component *part, double r) {
    return pow(r, part->kind->power) / fabs(part->coupling);
}

static double error_of(const component *part, size_t k) {
    return part->given.errors ? part->given.errors[k] : 0;
}

static bool has_value_nearby(const plunge_circular_curve *curve, size_t k, double least) {
    const double *radii = curve->radii;
    for (size_t j = k; j < curve->count && radii[j] <= radii[k] * NEIGHBOURHOOD; j++)
        if (fabs(curve->values[j]) >= least)
            return true;
    for (size_t j = k; j-- > 0 && radii[j] >= radii[k] / NEIGHBOURHOOD;)
        if (fabs(curve->values[j]) >= least)
            return true;
    return false;
}

static bool is_too_rough(const component *part, size_t k) {
    const double r = part->given.radii[k];
    const double excess = error_of(part, k) - part->kind->harmless *
                                                  pow(r, part->kind->harmless_power) /
                                                  fabs(part->coupling);
    return r <= part->outermost && !has_value_nearby(&part->given, k, excess / LARGEST_ERROR);
}

/* Samples that are too few, or that jump, leave the interpolation uncertain. */
static plunge_status check_smoothness(const component *part, plunge_error *error) {
    const plunge_circular_curve *curve = &part->given;
    size_t first = 0;
    while (first < curve->count && !is_too_rough(part, first))
        first++;
    if (first == curve->count)
        return PLUNGE_OK;
    size_t last = first;
    while (last + 1 < curve->count && is_too_rough(part, last + 1))
        last++;
    const size_t outlier = plunge_next_outlier(curve, first);
    if (outlier <= last + PLUNGE_STENCIL_SIZE && outlier < curve->count)
        return PLUNGE_REFUSE(error,
                             "%s at r_p = %.9g stands out from its neighbours, by too much for an "
                             "inspiral; mend that value, or leave it out",
                             part->kind->name, curve->radii[outlier]);
    return PLUNGE_REFUSE(
        error,
        "on circular orbits it is too coarse or rough near r_p = %.4g, in %s; give "
        "more radii there, smooth any step, and meet the plunge's value at r_p = %g",
        curve->radii[(first + last) / 2], part->kind->name, curve->radii[0]);
}

/* The radius of the first sample that so many radii miss, or 0. `room` holds twice the count. */
static double first_miss(const plunge_hole *hole, const component *part, size_t count,
                         double tolerance, double *room) {
    const plunge_circular_curve *given = &part->given;
    double *radii = room, *values = room + count;
    circular_radii_to(hole, part->outermost, count, radii);
    for (size_t k = 0; k < count; k++)
        values[k] = plunge_circular_curve_at(given, radii[k]).re;
    const plunge_circular_curve resampled = {.count = count, .radii = radii, .values = values};
    for (size_t k = 0; k < given->count && given->radii[k] <= part->outermost; k++) {
        const double r = given->radii[k], value = given->values[k];
        if (r >= hole->isco &&
            fabs(plunge_circular_curve_at(&resampled, r).re - value) >
                ERROR_MARGIN * error_of(part, k) + tolerance * (fabs(value) + gravity_at(part, r)))
            return r;
    }
    return 0;
}

static plunge_status raise_fineness(plunge_task *task, const component *part, size_t *fineness,
                                    plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    double *room = plunge_task_alloc(task, (size_t)2 * MOST_RADII, sizeof *room);
    if (!room)
        return PLUNGE_NO_MEMORY(error);
    const bool is_chosen = plunge_option_is_set(task, "fineness");
    for (; !is_chosen && *fineness < PLUNGE_MOST_FORCE_FINENESS; *fineness *= 2)
        if (first_miss(hole, part, *fineness * PLUNGE_FORCE_RADII, TOLERANCE, room) == 0)
            return PLUNGE_OK;
    const double r = first_miss(hole, part, *fineness * PLUNGE_FORCE_RADII, LAST_TOLERANCE, room);
    if (r == 0)
        return PLUNGE_OK;
    return PLUNGE_REFUSE(
        error, "%s has a feature near r_p = %.4g that is too narrow for %s", part->kind->name, r,
        *fineness < PLUNGE_MOST_FORCE_FINENESS
            ? "this imr_forces.fineness; raise it"
            : "the model, which resolves a width of about 0.2% of the radius. More "
              "rows will not help; widen it, and keep its area");
}

static plunge_status study_term(plunge_task *task, const plunge_term *term, size_t *fineness,
                                plunge_error *error) {
    const plunge_results *inputs = plunge_inputs(task);
    for (size_t k = 0; k < sizeof COMPONENTS / sizeof *COMPONENTS; k++) {
        component part = {.kind = &COMPONENTS[k],
                          .coupling = term->coupling,
                          .outermost = radius_known_to(inputs)};
        const plunge_name name = plunge_term_variable(term, "circular_%s", part.kind->name);
        if (!plunge_results_find(inputs, name.text))
            continue;
        PLUNGE_TRY(plunge_results_circular_curve(inputs, name.text, &part.given, error));
        PLUNGE_TRY(check_smoothness(&part, error));
        PLUNGE_TRY(raise_fineness(task, &part, fineness, error));
    }
    return PLUNGE_OK;
}

/* The scalar force is smooth, but too poor a mesh can spoil it. */
static plunge_status check_scalar(const plunge_task *task, const plunge_term *term,
                                  plunge_error *error) {
    component part = {.kind = &COMPONENTS[0],
                      .coupling = term->coupling,
                      .outermost = radius_known_to(plunge_inputs(task))};
    const plunge_name name = plunge_term_variable(term, "circular_accel_t");
    PLUNGE_TRY(plunge_results_circular_curve(plunge_inputs(task), name.text, &part.given, error));
    for (size_t k = 0; k < part.given.count; k++)
        if (is_too_rough(&part, k))
            return PLUNGE_REFUSE(error,
                                 "on circular orbits it is too uncertain near r_p = %.4g; raise "
                                 "inspiral.cells or inspiral.nodes, or else inspiral.radii",
                                 part.given.radii[k]);
    return PLUNGE_OK;
}

plunge_status count_radii(plunge_task *task, size_t *count, plunge_error *error) {
    size_t fineness =
        plunge_option_is_set(task, "fineness") ? plunge_option_integer(task, "fineness") : 1;
    plunge_term term;
    for (size_t k = 0; plunge_results_term(plunge_inputs(task), k, &term); k++)
        PLUNGE_TRY(plunge_in_context(is_solved_on_circles(plunge_inputs(task), &term)
                                         ? check_scalar(task, &term, error)
                                         : study_term(task, &term, &fineness, error),
                                     error, "the force %s", term.name));
    *count = fineness * PLUNGE_FORCE_RADII;
    return PLUNGE_OK;
}
