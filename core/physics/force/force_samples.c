/* Checks the samples of a force, wherever they come from: how rough they are, whether one stands
 * out, and whether they fix the orbit's start. */
#include "force_samples.h"

#include "isco_fit.h"

#include "core/common/hash.h"
#include "core/framework/run/run.h"

#include <float.h>
#include <math.h>

/* How uncertain the fit near the ISCO may be, as a share of the force's size there. For the scalar
 * force these are about 2% and 0.05% of Omega_1 at the light ring. */
static const double REFUSED_UNCERTAINTY = 1e-3, WARNED_UNCERTAINTY = 3e-5;

/* An uncertainty below this is harmless. Gravity's own f^t at the ISCO is about 2e-3. */
static const double HARMLESS = 1e-10;

/* f^r moves the orbit about a tenth as much as f^t does, and 0.3 as much at a spin of 0.95. */
static const double RADIAL_WEIGHT = 0.1;

/* The fit magnifies errors, so this multiple of those that a force states is no surprise. */
static const double EXPECTED_GAIN = 10;

/* A sample stands out if its roughness is over SPIKE times the force's mean size, while the samples
 * just beyond its stencil have under CALM times that roughness. */
static const double SPIKE = 1e-3, CALM = 0.01;
enum { CALM_DISTANCE = PLUNGE_STENCIL_SIZE / 2 + 2 };

static double prefactor(const plunge_curve *curve, size_t index) {
    return plunge_curve_prefactor(curve, plunge_point_at(PLUNGE_CLOCK_X, curve->times[index]));
}

/* An array of the roughness of each sample, followed by the smooth factor of each. */
static double *roughness_of(plunge_task *task, const plunge_curve *curve) {
    double *roughness = plunge_task_alloc(task, 2 * curve->count, sizeof *roughness);
    for (size_t k = 0; roughness && k < curve->count; k++)
        roughness[curve->count + k] = curve->values[k] / prefactor(curve, k);
    if (roughness)
        plunge_roughness(curve->times, roughness + curve->count, 1, curve->count, roughness);
    return roughness;
}

double *errors_with_roughness(plunge_task *task, const plunge_curve *curve) {
    double *errors = roughness_of(task, curve);
    for (size_t k = 0; errors && k < curve->count; k++)
        errors[k] = errors[k] * prefactor(curve, k) + (curve->errors ? fabs(curve->errors[k]) : 0);
    return errors;
}

double *circular_errors_with_roughness(plunge_task *task, const plunge_circular_curve *curve) {
    const size_t count = curve->count;
    double *errors = plunge_task_alloc(task, 3 * count, sizeof *errors);
    if (!errors)
        return NULL;
    double *logs = errors + count, *levelled = logs + count;
    const double power = plunge_circular_power(curve);
    for (size_t k = 0; k < count; k++) {
        logs[k] = log(curve->radii[k]);
        levelled[k] = curve->values[k] * exp(-power * logs[k]);
    }
    plunge_roughness(logs, levelled, 1, count, errors);
    for (size_t k = 0; k < count; k++)
        errors[k] = errors[k] * exp(power * logs[k]) + (curve->errors ? fabs(curve->errors[k]) : 0);
    return errors;
}

/* How far a sample lies from the straight line through the two nearest to it. */
static double bump(const double *x, const double *values, size_t count, size_t k) {
    size_t left = k - 1, right = k + 1;
    if (k == 0) {
        left = 1;
        right = 2;
    } else if (k + 1 == count) {
        left = k - 2;
        right = k - 1;
    }
    const double share = (x[k] - x[left]) / (x[right] - x[left]);
    return fabs(values[k] - values[left] - share * (values[right] - values[left])) /
           hypot(1, hypot(share, 1 - share));
}

/* The sample that stands out most, or the count if none does by more than its stated error. */
static size_t find_spike(const plunge_curve *curve, const double *roughness) {
    const size_t count = curve->count;
    const double *smooth = roughness + count;
    size_t worst = 0;
    double size = 0, calm = INFINITY;
    for (size_t k = 0; k < count; k++) {
        size += fabs(smooth[k]) / (double)count;
        if (bump(curve->times, smooth, count, k) > bump(curve->times, smooth, count, worst))
            worst = k;
    }
    if (curve->errors && bump(curve->times, smooth, count, worst) * prefactor(curve, worst) <
                             fabs(curve->errors[worst]))
        return count;
    if (worst >= CALM_DISTANCE)
        calm = roughness[worst - CALM_DISTANCE];
    if (worst + CALM_DISTANCE < count)
        calm = fmin(calm, roughness[worst + CALM_DISTANCE]);
    return roughness[worst] > SPIKE * size && calm < CALM * roughness[worst] ? worst : count;
}

static plunge_status warn_of_spike(plunge_task *task, const plunge_curve *curve, const char *name,
                                   double coupling, const size_t *rows, plunge_error *error) {
    const double *roughness = roughness_of(task, curve);
    if (!roughness)
        return PLUNGE_NO_MEMORY(error);
    const size_t k = curve->count > CALM_DISTANCE ? find_spike(curve, roughness) : curve->count;
    if (k < curve->count && fabs(coupling) * roughness[k] > HARMLESS)
        plunge_warn(task,
                    "%s in %s %zu, at r_p = %.9g, stands out from its neighbours; the errors "
                    "allow for that",
                    name, rows ? "row" : "sample", rows ? rows[k] : k,
                    plunge_hole_radius(plunge_task_hole(task),
                                       plunge_point_at(PLUNGE_CLOCK_X, curve->times[k])));
    return PLUNGE_OK;
}

/* The uncertainty of the fits near the ISCO, beyond what the stated errors explain, as a share of
 * the force's size there. */
static plunge_status uncertainty_at_isco(const plunge_hole *hole, const plunge_curve *accel_t,
                                         const plunge_curve *accel_r, double coupling,
                                         double *share, plunge_error *error) {
    const struct {
        const plunge_curve *curve;
        double weight;
    } components[] = {{.curve = accel_t, .weight = 1}, {.curve = accel_r, .weight = RADIAL_WEIGHT}};
    double uncertainty = 0, explained = 0, size = DBL_MIN;
    for (size_t j = 0; j < sizeof components / sizeof *components; j++) {
        const plunge_curve *curve = components[j].curve;
        const double weight = components[j].weight;
        plunge_isco_fit fit;
        PLUNGE_TRY(fit_near_isco(hole, curve, &fit, error));
        uncertainty += weight * fit.integral_error * fit.reach;
        for (size_t k = 0; k < curve->count && curve->times[k] <= fit.reach; k++) {
            size = fmax(size, weight * fabs(curve->values[k]));
            if (curve->errors)
                explained = fmax(explained, EXPECTED_GAIN * weight * fabs(curve->errors[k]));
        }
    }
    *share = fabs(coupling) * uncertainty < HARMLESS ? 0 : (uncertainty - explained) / size;
    return PLUNGE_OK;
}

plunge_status plunge_check_force_samples(plunge_task *task, const plunge_force *force,
                                         const double *x, size_t count, const size_t *rows,
                                         plunge_error *error) {
    const size_t bytes = count * sizeof *x;
    const uint64_t hash =
        hash_bytes(hash_bytes(HASH_START, force->accel_t, bytes), force->accel_r, bytes);
    if (hash == task->checked_force_hash) /* the module's `check` has given the warnings already */
        return PLUNGE_OK;
    const plunge_curve accel_t = {.clock = PLUNGE_CLOCK_X,
                                  .count = count,
                                  .times = x,
                                  .values = force->accel_t,
                                  .errors = force->accel_t_error,
                                  .horizon_power = -1};
    const plunge_curve accel_r = {.clock = PLUNGE_CLOCK_X,
                                  .count = count,
                                  .times = x,
                                  .values = force->accel_r,
                                  .errors = force->accel_r_error};
    const plunge_curve mass = {
        .clock = PLUNGE_CLOCK_X, .count = count, .times = x, .values = force->mass};
    PLUNGE_TRY(warn_of_spike(task, &accel_t, "accel_t", force->coupling, rows, error));
    PLUNGE_TRY(warn_of_spike(task, &accel_r, "accel_r", force->coupling, rows, error));
    if (mass.values)
        PLUNGE_TRY(warn_of_spike(task, &mass, "the change of mass", force->coupling, rows, error));

    const plunge_hole *hole = plunge_task_hole(task);
    double uncertainty = 0;
    PLUNGE_TRY(uncertainty_at_isco(hole, &accel_t, &accel_r, force->coupling, &uncertainty, error));
    plunge_error_set(error,
                     "too coarse or noisy near the ISCO to fix the orbit%s: its start is uncertain "
                     "by %.1g of the force. Give more digits, and more %s with %.2g < r_p <= %g. "
                     "The force must be smooth in r_p there, with no narrow feature and no term in "
                     "sqrt(%g - r_p)",
                     uncertainty > REFUSED_UNCERTAINTY ? "" : " well", uncertainty,
                     rows ? "rows" : "samples", isco_fit_last_radius(hole), hole->isco, hole->isco);
    if (uncertainty > REFUSED_UNCERTAINTY)
        return PLUNGE_BAD_INPUT;
    if (uncertainty > WARNED_UNCERTAINTY)
        plunge_warn(task, "the force is %s", error->message);
    task->checked_force_hash = hash;
    return PLUNGE_OK;
}

plunge_status plunge_judge_force(plunge_task *task, const plunge_force *force, const double *x,
                                 size_t count, const size_t *rows, plunge_error *error) {
    return plunge_check_force_samples(task, force, x, count, rows, error);
}
