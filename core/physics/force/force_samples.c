/* What the samples of a force can and cannot tell, wherever they come from. */
#include "force_samples.h"

#include "core/common/hash.h"
#include "core/framework/run/run.h"

#include <math.h>

/* How uncertain the ISCO may leave the orbit, as a share of the force's size there. For the scalar
 * force these are about 2% and 0.05% of Omega_1 at the light ring. */
static const double USELESS = 1e-3, DOUBTFUL = 3e-5;

/* A sample stands out if it is rougher than this share of the force, and than those some way off.
 */
static const double SPIKE = 1e-3, CALM = 0.01;
enum { CALM_DISTANCE = PLUNGE_STENCIL_SIZE / 2 + 2 };

static double prefactor(const plunge_curve *curve, size_t index) {
    return plunge_curve_prefactor(curve, plunge_point_at(PLUNGE_CLOCK_X, curve->times[index]));
}

/* The smooth factor follows the roughness, in the same array. */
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

/* How far a sample lies from the straight line through the two beside it. */
static double bump(const double *x, const double *values, size_t count, size_t k) {
    const size_t a = k == 0           ? 1
                     : k + 1 == count ? k - 2
                                      : k - 1,
                 b = k == 0           ? 2
                     : k + 1 == count ? k - 1
                                      : k + 1;
    const double share = (x[k] - x[a]) / (x[b] - x[a]);
    return fabs(values[k] - values[a] - share * (values[b] - values[a])) /
           hypot(1, hypot(share, 1 - share));
}

/* The sample that stands out most, or the count if none does. */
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
    if (worst >= CALM_DISTANCE)
        calm = roughness[worst - CALM_DISTANCE];
    if (worst + CALM_DISTANCE < count)
        calm = fmin(calm, roughness[worst + CALM_DISTANCE]);
    return roughness[worst] > SPIKE * size && calm < CALM * roughness[worst] ? worst : count;
}

static plunge_status warn_of_spike(plunge_task *task, const plunge_curve *curve, const char *name,
                                   const size_t *rows, plunge_error *error) {
    const double *roughness = roughness_of(task, curve);
    if (!roughness)
        return PLUNGE_NO_MEMORY(error);
    const size_t k = curve->count > CALM_DISTANCE ? find_spike(curve, roughness) : curve->count;
    if (k < curve->count)
        plunge_warn(task,
                    "%s in %s %zu, at r_p = %.9g, stands out from its neighbours; the errors "
                    "allow for that",
                    name, rows ? "row" : "sample", rows ? rows[k] : k,
                    plunge_geodesic(plunge_point_at(PLUNGE_CLOCK_X, curve->times[k])).r);
    return PLUNGE_OK;
}

/* As a share of the force, beyond what its own errors admit. f^r moves the orbit about a tenth as
 * much as f^t does. */
static plunge_status doubt_at_isco(const plunge_curve parts[2], double *doubt,
                                   plunge_error *error) {
    double uncertainty = 0, admitted = 0, size = 1e-300;
    for (int part = 0; part < 2; part++) {
        const plunge_curve *curve = &parts[part];
        const double weight = part ? 0.1 : 1;
        plunge_isco_fit fit;
        PLUNGE_TRY(plunge_fit_near_isco(curve, &fit, error));
        uncertainty += weight * fit.integral_error * fit.reach;
        for (size_t k = 0; k < curve->count && curve->times[k] <= fit.reach; k++) {
            size = fmax(size, weight * fabs(curve->values[k]));
            admitted = fmax(admitted, curve->errors ? 10 * weight * fabs(curve->errors[k]) : 0);
        }
    }
    *doubt = (uncertainty - admitted) / size;
    return PLUNGE_OK;
}

plunge_status plunge_judge_force(plunge_task *task, const plunge_force *force, const double *x,
                                 size_t count, const size_t *rows, plunge_error *error) {
    const size_t bytes = count * sizeof *x;
    const uint64_t hash =
        hash_bytes(hash_bytes(HASH_START, force->accel_t, bytes), force->accel_r, bytes);
    if (hash == task->judged_force) /* by `check` */
        return PLUNGE_OK;
    const plunge_curve parts[] = {
        {PLUNGE_CLOCK_X, count, x, force->accel_t, force->accel_t_error, .horizon_power = -1},
        {PLUNGE_CLOCK_X, count, x, force->accel_r, force->accel_r_error}};
    const plunge_curve mass = {PLUNGE_CLOCK_X, count, x, force->mass};
    PLUNGE_TRY(warn_of_spike(task, &parts[0], "accel_t", rows, error));
    PLUNGE_TRY(warn_of_spike(task, &parts[1], "accel_r", rows, error));
    if (mass.values)
        PLUNGE_TRY(warn_of_spike(task, &mass, "the change of mass", rows, error));
    double doubt = 0;
    PLUNGE_TRY(doubt_at_isco(parts, &doubt, error));
    plunge_error_set(error,
                     "too coarse or noisy near the ISCO to fix the orbit%s: its start is uncertain "
                     "by %.1g of the force. Give more digits, and more %s with 4.3 < r_p <= 6. The "
                     "force must be smooth in r_p there, with no term in sqrt(6 - r_p)",
                     doubt > USELESS ? "" : " well", doubt, rows ? "rows" : "samples");
    if (doubt > USELESS)
        return PLUNGE_BAD_INPUT;
    if (doubt > DOUBTFUL)
        plunge_warn(task, "the force is %s", error->message);
    task->judged_force = hash;
    return PLUNGE_OK;
}
