#ifndef MODULES_CIRCULAR_CIRCULAR_H
#define MODULES_CIRCULAR_CIRCULAR_H

#include <plunge/circular.h>
#include <plunge/modes.h>

/* The keys, with each "auto" worked out. */
typedef struct {
    const plunge_hole *hole;
    double radius;
    bool has_scalar;
    int l_max, gravity_l_max, gw_flux_l_max;
} circular_orbit;

/* What the module gives. The amplitudes are in the order of plunge_mode_index. */
typedef struct {
    plunge_estimate scalar[PLUNGE_CIRCULAR_COLUMNS], gravity[PLUNGE_CIRCULAR_COLUMNS];
    plunge_estimate amplitudes[PLUNGE_MODE_COUNT(PLUNGE_WITHOUT_M0, PLUNGE_CIRCULAR_HIGHEST_L)];
} circular_results;

/* What one equation can do, and how its work is cut into items and put together again. */
typedef struct {
    double least_radius, most_radius; /* for which its mesh is made */
    int (*usual_l_max)(const plunge_hole *hole, double radius);
    plunge_status (*plan)(plunge_task *task, const circular_orbit *orbit, plunge_error *error);
    plunge_status (*compute)(const plunge_task *task, plunge_item *item, plunge_error *error);
    plunge_status (*gather)(const plunge_task *task, const circular_orbit *orbit,
                            circular_results *results, plunge_error *error);
} circular_equation;

extern const circular_equation circular_by_master, circular_by_teukolsky;

#endif
