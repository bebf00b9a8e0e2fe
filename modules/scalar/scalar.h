#ifndef MODULES_SCALAR_SCALAR_H
#define MODULES_SCALAR_SCALAR_H

#include <plunge/field.h>
#include <plunge/kerr.h>
#include <plunge/text.h>

#define SCALAR_AXIS "x_scalar"
enum { SCALAR_TIMES = 193 };

/* The equations are singular at both ends, but their solution is smooth up to them. An earlier
 * start would put rounding errors into the monopole, where they never decay. */
static const double SCALAR_FIRST_X = 2e-4, SCALAR_LAST_X = 1 - 1e-6;

/* The automatic mesh is the same for every l up to this one, and larger above it. */
enum { LAST_L_OF_SMALL_MESH = 56 };

/* A mode's rows are one for each time, and then for each time a row of changes from a coarser run.
 * A row holds the field and its gradient, and for a single m the complex R at the particle as well.
 */
enum { SINGLE_MODE_ROW = PLUNGE_SCALAR_QUANTITIES + 2 };

static inline size_t scalar_mode_row_size(plunge_lm mode) {
    return mode.m == PLUNGE_EVERY_M ? PLUNGE_SCALAR_QUANTITIES : SINGLE_MODE_ROW;
}

/* An item of the master equation. Its result is its mode's rows. */
typedef struct {
    plunge_lm mode; /* m may be PLUNGE_EVERY_M */
    bool is_spectrum;
    bool estimates_error; /* if not, its changes are zero, and those of a nearby l stand in */
    plunge_resolution resolution;
    double probe_radius;
} scalar_item;

/* settings.c: the field and its gradient as variables without values, and the deck's choices. */
extern const plunge_variable SCALAR_VARIABLES[PLUNGE_SCALAR_QUANTITIES];
plunge_mesh scalar_mesh(const plunge_task *task);
plunge_step_rule scalar_step_rule(const plunge_task *task);
void scalar_times(const plunge_task *task, double x[SCALAR_TIMES]);
plunge_kerr_particle scalar_particle(const plunge_task *task, double x);
double scalar_probe_radius(const plunge_task *task);

/* Fills and returns the tolerance at each time, or gives NULL if the deck sets none. */
const double *scalar_tolerances(const plunge_task *task, const double *x, double *tolerances);

/* The sum of a row's field and gradient, each with its weight. */
static inline double combined(const double *weights, const double *row) {
    double sum = 0;
    for (int j = 0; j < PLUNGE_SCALAR_QUANTITIES; j++)
        sum += weights[j] * row[j];
    return sum;
}

/* All that differs between the two solvers. */
typedef struct {
    /* Refuses the keys that it cannot follow. */
    plunge_status (*check)(const plunge_task *task, plunge_error *error);
    /* Adds the items for these modes, or with none for every l up to l_max. */
    plunge_status (*plan)(plunge_task *task, const plunge_lm *modes, size_t count,
                          plunge_error *error);
    plunge_status (*compute)(const plunge_task *task, plunge_item *item, plunge_error *error);
    void (*fill_rows)(const plunge_task *task, plunge_lm mode, double *rows); /* from the items */
    /* A regularization parameter of the field and its gradient, combined with these weights. */
    double (*parameter)(const plunge_task *task, const double *weights, int order, double x);
    int highest_order; /* of the parameters that are known */
    /* The weights that combine the gradient into f^t and f^r. */
    void (*force_weights)(const plunge_task *task, double x, double *for_t, double *for_r);
} scalar_equation;

extern const scalar_equation scalar_by_master, scalar_by_teukolsky;

static inline const scalar_equation *equation_of(const plunge_task *task) {
    return plunge_deck_solves_teukolsky(task) ? &scalar_by_teukolsky : &scalar_by_master;
}

/* master.c: the item of a mode, or of its spectrum. */
const plunge_item *scalar_master_item(const plunge_task *task, plunge_lm mode, bool is_spectrum);

/* self_force.c: from every l to the regular field and the force. */
plunge_status scalar_give_self_force(plunge_task *task, const double *times, plunge_error *error);

/* chosen_modes.c: the modes that scalar.modes lists, as they are. */
plunge_status scalar_give_chosen_modes(plunge_task *task, plunge_error *error);

#endif
