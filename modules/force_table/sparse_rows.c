/* Rows that are evenly spaced in r_p lie far apart in x near the ISCO, since x goes as
 * sqrt(isco - r_p). The orbit's start is fitted in x, and needs many. If the force is smooth in
 * r_p, its rows give it at any x. */
#include "rows.h"

#include <math.h>

/* Up to this x, fewer rows than the first number are replaced by the second number of samples. */
static const double REACH = 0.5;
enum { ENOUGH_ROWS = 20, NEW_SAMPLES = 32 };

/* The force counts as smooth if interpolating it errs by under this share of its size. */
static const double LARGEST_ERROR = 1e-7;

enum { ACCEL_T, ACCEL_R, MASS, ACCEL_T_ERROR, ACCEL_R_ERROR, PARTS };

static double **part_of(samples *all, int part) {
    double **const parts[PARTS] = {&all->accel_t, &all->accel_r, &all->mass, &all->accel_t_error,
                                   &all->accel_r_error};
    return parts[part];
}

static double radius_at(const plunge_hole *hole, double x) {
    return plunge_hole_radius(hole, plunge_point_at(PLUNGE_CLOCK_X, x));
}

static double new_x(size_t k) {
    return REACH * (double)k / NEW_SAMPLES;
}

/* The plunge's rows from the horizon outwards, and then the first circular ones. `room` holds twice
 * as many numbers. */
static plunge_circular_curve against_radius(const plunge_hole *hole, force_file *file, int part,
                                            double *room) {
    const size_t inner = file->plunge.count;
    const double *outer = *part_of(&file->circular, part);
    double *radii = room, *values = room + inner + PLUNGE_STENCIL_SIZE;
    size_t count = 0;
    for (; count < inner; count++) {
        radii[count] = radius_at(hole, file->plunge.coordinate[inner - 1 - count]);
        values[count] = (*part_of(&file->plunge, part))[inner - 1 - count];
    }
    for (size_t k = 1; outer && k < file->circular.count && k <= PLUNGE_STENCIL_SIZE;
         k++, count++) {
        radii[count] = file->circular.coordinate[k];
        values[count] = outer[k];
    }
    return (plunge_circular_curve){.count = count, .radii = radii, .values = values};
}

/* False if the part is not smooth enough. A stated error is that of the nearest row outwards. */
static bool interpolate(const plunge_hole *hole, const plunge_circular_curve *curve, int part,
                        double *values) {
    double size = 0, error = 0;
    for (size_t k = 0; k < NEW_SAMPLES; k++) {
        const double r = radius_at(hole, new_x(k));
        size_t nearest = 0;
        while (nearest + 1 < curve->count && curve->radii[nearest] < r)
            nearest++;
        const plunge_estimate found = part > MASS ? (plunge_estimate){.re = curve->values[nearest]}
                                                  : plunge_circular_curve_at(curve, r);
        values[k] = found.re;
        size = fmax(size, fabs(found.re));
        error = fmax(error, found.error);
    }
    return error <= LARGEST_ERROR * size;
}

plunge_status fill_in_near_isco(plunge_task *task, force_file *file, plunge_error *error) {
    const plunge_hole *hole = plunge_task_hole(task);
    samples *old = &file->plunge;
    size_t near = 0;
    while (near < old->count && old->coordinate[near] < REACH)
        near++;
    if (near >= ENOUGH_ROWS || old->count < PLUNGE_STENCIL_SIZE)
        return PLUNGE_OK;
    const size_t count = NEW_SAMPLES + old->count - near;
    samples filled = {.count = count,
                      .rows = plunge_task_alloc(task, count, sizeof *filled.rows),
                      .coordinate = plunge_task_alloc(task, (PARTS + 1) * count, sizeof(double))};
    double *room = plunge_task_alloc(task, 2 * (old->count + PLUNGE_STENCIL_SIZE), sizeof *room);
    if (!filled.rows || !filled.coordinate || !room)
        return PLUNGE_NO_MEMORY(error);
    for (int part = 0; part < PARTS; part++) {
        if (!*part_of(old, part))
            continue;
        double *values = *part_of(&filled, part) = filled.coordinate + (part + 1) * count;
        const plunge_circular_curve across = against_radius(hole, file, part, room);
        plunge_circular_curve inside = across; /* for a force that has a kink at the ISCO */
        inside.count = old->count;
        if (!interpolate(hole, &across, part, values) && !interpolate(hole, &inside, part, values))
            return PLUNGE_OK;
        for (size_t k = NEW_SAMPLES; k < count; k++)
            values[k] = (*part_of(old, part))[k - NEW_SAMPLES + near];
    }
    for (size_t k = 0; k < count; k++) {
        const size_t row = k < NEW_SAMPLES ? 0 : k - NEW_SAMPLES + near;
        filled.coordinate[k] = k < NEW_SAMPLES ? new_x(k) : old->coordinate[row];
        filled.rows[k] = old->rows[row];
    }
    *old = filled;
    return PLUNGE_OK;
}
