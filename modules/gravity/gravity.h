#ifndef MODULES_GRAVITY_GRAVITY_H
#define MODULES_GRAVITY_GRAVITY_H

#include <plunge/field.h>

enum { GRAVITY_HIGHEST_L = 16, GRAVITY_TIMES = 400 };

/* The plunge leaves the ISCO, at x = 0, only after an infinite time. So H1 starts just inside. */
static const double H1_FIRST_X = 2e-4;

/* The retarded time after the light ring at which to end. The last mode to peak does so within
 * 20. */
static const double LAST_DELAY = 170;

/* A resolution or method chosen by hand may be too coarse to converge at its order. */
static const double HAND_SET_MARGIN = 5;

/* The orbit's correction diverges at the ISCO. So H2 starts later than H1, and is given only from
 * the second x on, when the waves that its start sent out have died away. */
static const double H2_START_X = 0.01, H2_FIRST_X = 0.08;

/* H1 as a variable, without its name and values. */
static const plunge_variable GRAVITY_H1 = {.units = "m1",
                                           .description = "amplitude on the geodesic, per epsilon",
                                           .axes = {"T_H1"},
                                           .is_complex = true};

/* How one equation's work is cut into items, and put together again. */
typedef struct {
    plunge_status (*plan)(plunge_task *task, plunge_error *error);
    plunge_status (*compute)(const plunge_task *task, plunge_item *item, plunge_error *error);
    plunge_status (*finish)(plunge_task *task, plunge_error *error);
} gravity_equation;

extern const gravity_equation gravity_by_master, gravity_by_teukolsky;

/* With the master equation, an item is H1, or one force term's H2, for the m of one l and parity.
 * Its result is a row for each time, and then for each time a row of changes from a coarser run. A
 * row holds H for each m. H2 is stored times x^2, which makes it smooth at the ISCO. */
typedef struct {
    int l;
    plunge_parity parity;
    bool is_H2;
    plunge_term term; /* of H2 */
} gravity_item;

/* master_items.c. The term is NULL for H1. The items of one call are a set: two for each l. */
plunge_status gravity_add_items(plunge_task *task, const plunge_term *term, plunge_error *error);
plunge_status gravity_compute(const plunge_task *task, plunge_item *item, plunge_error *error);
const plunge_item *gravity_item_of(const plunge_task *task, size_t set, int l, int m);
void gravity_times(bool for_H2, double T[GRAVITY_TIMES]);
plunge_resolution gravity_resolution(const plunge_task *task, const gravity_item *plan);

/* One mode at one time, and the size of its change from the coarser run. */
double complex gravity_amplitude(const plunge_item *item, int m, size_t time);
double gravity_change(const plunge_item *item, int m, size_t time);

/* orbit_change.c: how one force term moves the particle off the geodesic. H2 follows from that. */
enum { OMEGA_1, RDOT_1, DELTA_E, DELTA_L, MASS_1, CORRECTIONS };

typedef struct {
    const plunge_hole *hole;
    plunge_curve curves[CORRECTIONS]; /* the mass has no samples if it does not change */
} orbit_correction;

plunge_status orbit_correction_load(const plunge_task *task, const plunge_term *term,
                                    orbit_correction *correction, plunge_error *error);

/* The context is an orbit_correction. */
plunge_orbit_change orbit_change_at(plunge_point point, const void *context);

/* The largest of the curves' relative errors. */
double orbit_correction_error(const orbit_correction *correction);

#endif
