/* Finds a mistyped sample of a force on circular orbits. It lies off the curve through its
 * neighbours, and once it is put on that curve they are smooth again. A narrow feature or a step
 * stays rough whichever sample is moved. */
#include "core/common/hash.h"
#include "core/framework/run/run.h"

#include <plunge/force.h>

#include <math.h>

/* A sample is compared with the polynomial through so many neighbours. */
enum { NEIGHBOURS = 6, WINDOW = 2 * NEIGHBOURS + 1, MOST_WARNINGS = 5 };

/* It must be off by this share of the values around it, and leave this share of that behind. */
static const double SPIKE = 1e-3, CALM = 0.02;

/* The samples around one, against ln r and over their power of r. */
typedef struct {
    size_t count;
    double logs[WINDOW], values[WINDOW];
} window;

static double predicted(const window *near, size_t left_out) {
    const size_t centred = left_out > NEIGHBOURS / 2 ? left_out - NEIGHBOURS / 2 : 0;
    const size_t first =
        centred + NEIGHBOURS < near->count ? centred : near->count - NEIGHBOURS - 1;
    double logs[NEIGHBOURS], values[NEIGHBOURS];
    for (size_t j = 0; j < NEIGHBOURS; j++) {
        const size_t k = first + j + (first + j >= left_out);
        logs[j] = near->logs[k];
        values[j] = near->values[k];
    }
    const plunge_stencil stencil = plunge_stencil_at(logs, NEIGHBOURS, near->logs[left_out]);
    return plunge_stencil_apply(&stencil, values, 1);
}

static bool stands_out(const plunge_circular_curve *curve, double power, size_t index) {
    const size_t first = index > NEIGHBOURS ? index - NEIGHBOURS : 0, own = index - first;
    window near = {0};
    double size = 0;
    for (size_t k = first; k < curve->count && k <= index + NEIGHBOURS; k++, near.count++) {
        near.logs[k - first] = log(curve->radii[k] / curve->radii[index]);
        near.values[k - first] = curve->values[k] * exp(-power * near.logs[k - first]);
        size = fmax(size, fabs(near.values[k - first]));
    }
    const double mended = predicted(&near, own), miss = fabs(near.values[own] - mended);
    if (!(miss > SPIKE * size))
        return false;
    near.values[own] = mended;
    for (size_t k = 1; k + 1 < near.count; k++)
        if (fabs(near.values[k] - predicted(&near, k)) > CALM * miss)
            return false;
    return true;
}

/* The first sample is at the ISCO, where the plunge checks it. */
size_t plunge_next_outlier(const plunge_circular_curve *curve, size_t first) {
    const double power = curve->count > WINDOW ? plunge_circular_power(curve) : 0;
    for (size_t k = first > 0 ? first : 1; curve->count > WINDOW && k < curve->count; k++)
        if (stands_out(curve, power, k))
            return k;
    return curve->count;
}

static void warn_of_outliers(plunge_task *task, const plunge_circular_curve *curve,
                             const char *name, const size_t *rows) {
    size_t k = 0;
    for (int warnings = 0; warnings < MOST_WARNINGS && curve->values; warnings++) {
        if ((k = plunge_next_outlier(curve, k + 1)) == curve->count)
            return;
        if (!curve->errors || fabs(curve->errors[k]) < SPIKE * fabs(curve->values[k]) ||
            curve->errors[k] == 0)
            plunge_warn(task, "%s in %s %zu, at r_p = %.9g, stands out from its neighbours", name,
                        rows ? "row" : "sample", rows ? rows[k] : k, curve->radii[k]);
    }
}

void plunge_check_circular_samples(plunge_task *task, const plunge_circular_force *force,
                                   const size_t *rows) {
    const size_t bytes = force->count * sizeof *force->radii;
    const uint64_t hash =
        hash_bytes(hash_bytes(HASH_START, force->accel_t, bytes), force->accel_r, bytes);
    if (hash == task->checked_circular_hash) /* the module's `check` has given the warnings */
        return;
    task->checked_circular_hash = hash;
    plunge_circular_curve curve = {.count = force->count,
                                   .radii = force->radii,
                                   .values = force->accel_t,
                                   .errors = force->accel_t_error};
    warn_of_outliers(task, &curve, "accel_t", rows);
    curve.values = force->accel_r;
    curve.errors = force->accel_r_error;
    warn_of_outliers(task, &curve, "accel_r", rows);
    curve.values = force->mass;
    curve.errors = NULL;
    warn_of_outliers(task, &curve, "the change of mass", rows);
}
